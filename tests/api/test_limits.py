"""What is beyond a limit is refused at once, and leaves nothing behind."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient

from dutycast.api.app import create_app
from dutycast.settings import Settings
from tests.outlooks.desk import REQUEST, Desk, months

JSON = {"Content-Type": "application/json"}
FORECAST = {"kind": "forecast", "request": REQUEST}
TEN = [{"name": f"s{number}"} for number in range(10)]
EIGHT = [{"name": name} for name in "abcdefgh"]
LARGEST = {"family": "MS-VECM", "lags": 24, "regimes": 4, "rank": 1}
LINEAR = {"family": "dVAR", "lags": 1}


@pytest.fixture
def desk(database):
    app = create_app(database, Settings(queue_limit=2))
    with TestClient(app, base_url="http://127.0.0.1:8000/api/v1") as api:
        yield Desk(api, database)


def walks(periods, series=10):
    steps = np.random.default_rng(0).normal(0, 0.03, (periods, series))
    index = pd.period_range(end="2299-12", periods=periods, freq="M", name="month")
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), index).add_prefix("s").round(4)


def refusal(reply):
    assert reply.headers["content-type"] == "application/problem+json", reply.text[:200]
    assert reply.json()["remedy"]
    return reply.status_code, reply.json()["code"]


@pytest.mark.slow
def test_sizes_that_multiply_beyond_a_workers_means_are_refused(desk):
    desk.upload(walks(3001))
    late = {"series": TEN, "start": "2060-01"}
    twelve = {"family": "combination", "members": [LINEAR] * 12}
    many_lags = {"family": "combination", "members": [{"family": "dVAR", "lags": 24}] * 2}
    cases = [
        ("forecast", {"series": TEN[:1]}, "too_many_periods"),
        ("diagnostics", {"series": TEN[:1]}, "too_many_periods"),
        ("forecast", {**late, "model": LARGEST, "replications": 2000}, "too_much_work"),
        ("forecast", {**late, "model": twelve, "horizon": 120, "draws": 20_000}, "too_much_work"),
        (
            "forecast",
            {**late, "model": many_lags, "horizon": 120, "draws": 20_000, "scenarios": EIGHT},
            "too_much_work",
        ),
        ("backtest", {**late, "models": [LINEAR]}, "too_many_origins"),
        ("backtest", {**late, "models": [LARGEST], "window": 2000, "thorough": True}, "too_much_work"),
        ("forecast-errors", {**late, "model": LARGEST, "replications": 5000}, "too_much_work"),
    ]
    for kind, request, code in cases:
        reply = desk.api.post("/runs", json={"kind": kind, "request": request})
        assert refusal(reply) == (422, code), request
    assert desk.get("/runs")["total"] == 0


def test_the_largest_real_uses_are_accepted(desk):
    desk.upload(walks(600))
    for kind, request in [
        ("forecast", {"series": TEN, "horizon": 120, "scenarios": EIGHT}),
        ("forecast", {"series": TEN[:6], "model": {"lags": 12}, "draws": 20_000, "replications": 2000}),
        ("backtest", {"series": TEN[:3], "thorough": True}),
        ("backtest", {"series": TEN}),
        ("forecast-errors", {"replications": 5000}),
        ("equilibrium-power", {"replications": 10_000, "hansen_replications": 2500}),
        ("unsmoothing", {"series": TEN[:1], "indicators": TEN[1:], "replications": 5000}),
        ("indicator", {"series": TEN, "starts": 200}),
    ]:
        run = desk.send("POST", "/runs", {"kind": kind, "request": request})
        desk.send("POST", f"/runs/{run['id']}/cancel")


def test_a_series_cannot_grow_beyond_its_limit(desk):
    frame = walks(6001, series=1)
    desk.upload(frame.iloc[:-1])
    reply = desk.api.post("/imports", files={"file": ("more.csv", frame.iloc[-24:].to_csv())})
    assert refusal(reply) == (422, "too_many_periods")
    assert desk.get("/series")["items"][0]["count"] == 6000


@pytest.mark.slow
def test_a_full_queue_refuses_callers_but_not_refreshes(desk):
    desk.upload(months("2019-12"))
    outlook = desk.create()
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda _: desk.api.post("/runs", json=FORECAST), range(6)))
    assert sorted(reply.status_code for reply in replies) == [202, 202, 429, 429, 429, 429]
    for path, body in [
        ("/runs", FORECAST),
        ("/runs/1/reproduce", None),
        ("/outlooks", {"name": "B", "request": REQUEST}),
    ]:
        reply = desk.api.post(path, json=body)
        assert (*refusal(reply), reply.headers["Retry-After"]) == (429, "queue_full", "30")
    assert desk.get("/outlooks")["total"] == 1

    desk.upload(months("2020-01"))
    desk.tick()
    assert [run["status"] for run in desk.runs(outlook)] == ["succeeded", "queued"]
    desk.work()
    desk.send("POST", "/runs", FORECAST)


def test_a_full_queue_still_answers_a_retry_with_its_run(desk):
    desk.upload(months("2019-12"))
    ids = [
        desk.api.post("/runs", json=FORECAST, headers={"Idempotency-Key": key}).json()["id"] for key in "aba"
    ]
    assert ids == [1, 2, 1]


def test_bodies_that_could_not_be_stored_or_parsed_are_refused(desk):
    desk.upload(months("2019-12"))

    def post(content):
        return refusal(desk.api.post("/runs", content=content, headers=JSON))

    padded = json.dumps(FORECAST).encode() + b" " * 2**21
    assert post(padded) == post(iter([padded])) == (413, "too_large")
    for depth in (33, 100_000):
        assert post("[" * depth + "1" + "]" * depth) == (422, "too_deep")
    for text in ("a\x00", "\ud800"):
        for more in ({"currency": text}, {"scenarios": [{"paths": {text: {}}}]}):
            assert post(json.dumps({**FORECAST, "request": REQUEST | more})) == (422, "unstorable")
    assert desk.get("/runs")["total"] == 0
    # A whole pair is one character.
    whole = json.dumps({**FORECAST, "request": REQUEST | {"currency": "💷"}})
    assert desk.api.post("/runs", content=whole, headers=JSON).json()["request"]["currency"] == "💷"


def test_extreme_values_in_an_address_are_never_a_fault(desk):
    desk.upload(months("2019-12"))
    paths = [f"/{name}?q=%00" for name in ("series", "runs", "outlooks")]
    paths += [
        f"/series/1?as_of={time}" for time in ("0001-01-01T00:00:00%2B23:59", "9999-12-31T23:59:59-23:59")
    ]
    paths += [f"/runs/{2**63}", f"/runs?offset={2**63}", f"/series/1?vintage={2**31}", "/runs?kind=%ED%A0%80"]
    paths += [f"/schedules/preview?cron=0 0 * * *&time_zone={zone}" for zone in ("%00", "Europe", "x" * 100)]
    assert {path: status for path in paths if (status := desk.api.get(path).status_code) >= 500} == {}
