"""The API over a real database with no worker, so that runs stay queued."""

import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient

from dutycast.analyses.registry import KINDS
from dutycast.api.app import create_app
from dutycast.settings import Settings


@pytest.fixture
def api(database):
    with TestClient(create_app(database, Settings()), base_url="http://127.0.0.1:8000/api/v1") as client:
        yield client


def upload(api, text, **options):
    return api.post("/imports", files={"file": ("C:\\data\\duty.csv", text)}, **options)


def walks():
    steps = np.random.default_rng(0).normal(0, 0.05, (180, 2))
    months = pd.period_range("2000-01", periods=180, freq="M", name="month")
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), months, ["duty", "prices"])


FORECAST = {"kind": "forecast", "request": {"series": [{"name": "duty"}, {"name": "prices"}]}}


def problem(reply, status):
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
    assert reply.json()["status"] == status
    return reply.json()


def test_imports_make_vintages_that_can_be_read_as_of_a_time(api):
    text = "month,duty,sales\n2020-01,1,7\n2020-02,2,8\n2020-03,3,9\n"
    preview = upload(api, text, params={"preview": True}).json()["series"]
    assert [(each["id"], each["count"]) for each in preview] == [(None, 3), (None, 3)]
    assert api.get("/series").json()["total"] == 0

    (first,) = upload(api, text, data={"series": ["duty"]}).json()["series"]
    (second,) = upload(api, "month,duty\n2020-03,3.5\n2020-04,4\n2020-05,5\n").json()["series"]
    assert (second["change"], second["added"], second["revised"]) == ("updated", 2, 1)
    path = f"/series/{first['id']}"
    latest = api.get(path).json()
    assert (latest["values"], latest["start"], latest["end"]) == ([1, 2, 3.5, 4, 5], "2020-01", "2020-05")
    assert [(each["vintage"], each["filename"]) for each in latest["vintages"]] == [
        (2, "duty.csv"),
        (1, "duty.csv"),
    ]
    assert api.get(path, params={"as_of": first["updated_at"]}).json()["values"] == [1, 2, 3]
    assert api.get(path, params={"as_of": second["updated_at"][:10]}).json()["vintage"] == 2
    assert problem(api.get(path, params={"as_of": "1999-01-01"}), 404)["code"] == "no_vintage"
    assert problem(api.get(path, params={"as_of": "yesterday"}), 422)["field"] == "as_of"


def test_a_run_is_queued_listed_and_cancelled(api):
    upload(api, walks().to_csv())
    reply = api.post("/runs", json=FORECAST)
    run = reply.json()
    assert (reply.status_code, run["status"], run["request"]["seed"]) == (202, "queued", 0)
    assert reply.headers["location"] == f"/api/v1/runs/{run['id']}"
    assert [(each["name"], each["vintage"]) for each in run["inputs"]] == [("duty", 1), ("prices", 1)]
    assert problem(api.get(f"/runs/{run['id']}/result"), 409)["code"] == "not_finished"
    newer = api.post("/runs", json=FORECAST).json()

    for _ in range(2):
        assert api.post(f"/runs/{run['id']}/cancel").json()["status"] == "cancelled"
    assert problem(api.get(f"/runs/{run['id']}/view"), 409)["code"] == "no_result"
    assert api.get("/runs", params={"status": "queued"}).json()["items"] == [newer]
    page = api.get("/runs", params={"limit": 1, "offset": 1, "kind": "forecast"}).json()
    assert (page["total"], [each["id"] for each in page["items"]]) == (2, [run["id"]])


def test_bad_input_is_refused_at_once_and_names_its_cause(api):
    frame = walks()
    frame.loc["2010-04", "prices"] = 0
    upload(api, frame.to_csv())
    logged = {"series": [{"name": "duty"}, {"name": "prices", "transform": "log"}]}
    refused = problem(api.post("/runs", json=FORECAST | {"request": logged}), 422)
    assert (refused["series"], refused["period"], bool(refused["remedy"])) == ("prices", "2010-04", True)

    for body, field in [
        ({"kind": "horoscope"}, "kind"),
        ({"request": {}}, "kind"),
        ({"kind": "forecast", "request": {"horizn": 3}}, "horizn"),
        ({"kind": "forecast", "request": {"model": {"lags": -1}}}, "model.lags"),
        ({"kind": "forecast", "request": {"start": "April"}}, "start"),
        ({"kind": "forecast", "request": {"series": [{"name": "absent"}]}}, "series"),
        ({"kind": "forecast"}, "series"),
    ]:
        assert problem(api.post("/runs", json=body), 422)["field"] == field
    for text in ["{", "[]", '{"kind": "forecast", "request": {"series": [{"name": "\\ud800\\u0000"}]}}']:
        problem(api.post("/runs", content=text, headers={"Content-Type": "application/json"}), 422)
    assert api.get("/runs").json()["total"] == 0

    problem(upload(api, ""), 422)
    problem(api.post("/imports"), 422)
    problem(api.get("/series", params={"q": "\0"}), 422)
    problem(api.get("/runs", params={"limit": 0}), 422)
    problem(api.get(f"/runs/{10**30}"), 422)
    for path in ("/runs/99", "/runs/99/result", "/series/99", "/nothing"):
        problem(api.get(path), 404)


def test_foreign_and_oversized_requests_are_refused(api, monkeypatch):
    for host in ("example.test", "localhost.example.test", "127.0.0.1:8000@example.test"):
        assert problem(api.get("/health", headers={"Host": host}), 403)["code"] == "foreign_host"
    for origin in ("http://example.test", "null", "http://127.0.0.1:8001"):
        assert problem(upload(api, "", headers={"Origin": origin}), 403)["code"] == "foreign_origin"
    own = api.get("/health", headers={"Host": "localhost:8000", "Origin": "http://localhost:8000"})
    assert own.json()["workers"] == {"alive": 0, "ready": 0}

    monkeypatch.setattr("dutycast.api.middleware.guard.LARGEST_BODY", 100)
    problem(upload(api, "x" * 101), 413)
    problem(api.post("/runs", content=iter([b" " * 101]), headers={"Content-Type": "application/json"}), 413)


@pytest.mark.slow
def test_openapi_types_every_kind(api):
    schemas = api.get("/openapi.json").json()["components"]["schemas"]
    for kind in KINDS.values():
        for model in (kind.request, kind.result):
            assert set(schemas[model.__name__]["properties"]) == set(model.model_fields)
