"""Two API processes and two workers on one Postgres, and the death of each."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pandas as pd
import pytest
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.support.server import eventually
from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.local import run_locally
from dutycast.readers import read_bytes
from dutycast.store.postgres.database import Lock, connect
from dutycast.store.series.importing import import_series
from tests.analyses.markets import market
from tests.deployment.cluster import Cluster, SystemPostgres, kill_outright

pytestmark = pytest.mark.slow

TABLE = pd.DataFrame({name: each.values for name, each in market(144).items()}).to_csv(index_label="month")
DATA = {each.name: each for each in read_bytes(TABLE.encode()).series}
SERIES = [{"name": name, "seasonal": "none"} for name in DATA]
RACE = {
    "series": SERIES,
    "window": 96,
    "horizons": [3],
    "validation": {"start": "2008-12"},
    "test": {"start": "2009-12", "end": "2011-06"},
    "models": [{"family": "MS-VECM", "lags": 1}, {"family": "dVAR", "lags": 1}],
    "draws": 200,
}
QUICK = {"series": SERIES, "model": {"family": "dVAR", "lags": 1}, "draws": 200, "replications": 0}
GATE = """
CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NEW; END';
CREATE TRIGGER gate BEFORE UPDATE ON run_parts FOR EACH ROW EXECUTE FUNCTION gate();
"""
LOCK_WAITERS = "SELECT count(*) FROM pg_locks WHERE NOT granted"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    with SystemPostgres() as postgres:
        made = Cluster(postgres, tmp_path_factory.mktemp("cluster"))
        database = connect(postgres.url)
        # With a series in it, the database is spared the demo.
        with database.begin() as connection:
            import_series(connection, list(DATA.values()), "market.csv")
            connection.exec_driver_sql(GATE)
        database.dispose()
        try:
            yield made
        finally:
            statuses = made.stop()
        assert set(statuses) <= {0}


@pytest.fixture
def cluster(installed):
    installed.scale(api=2, worker=2)
    return installed


@pytest.fixture(scope="module")
def undisturbed():
    """The backtest's result from one process, with no queue."""
    return json.loads(run_locally(BACKTEST, BACKTEST.request.model_validate(RACE), DATA)[1].model_dump_json())


def post_run(api, request, kind="forecast", key=None):
    return api.post(
        "/runs", json={"kind": kind, "request": request}, headers={"Idempotency-Key": key} if key else {}
    )


def post_file(api, text):
    return api.post("/imports", files={"file": ("data.csv", text)})


def result(api, run_id):
    run = eventually(lambda: (found := api.get(f"/runs/{run_id}").json())["finished_at"] and found)
    assert run["status"] == "succeeded", run["error"]
    return api.get(f"/runs/{run_id}/result").json()


@contextmanager
def backtest_under_way(cluster):
    """Each worker has worked out a part, and cannot save it until the block ends."""
    connection = cluster.postgres.connect()
    try:
        connection.execute("SELECT pg_advisory_lock(1)")
        reply = post_run(cluster.apis[0], RACE, "backtest")
        assert reply.status_code == 202, reply.text
        eventually(lambda: cluster.postgres.value(LOCK_WAITERS) >= 2)
        yield reply.json()["id"]
    finally:
        connection.close()


def all_at_once(cluster, lock, calls):
    """Every call has reached the database before any may finish."""
    with ThreadPoolExecutor(len(calls)) as pool:
        with cluster.postgres.connect() as connection, connection.transaction():
            connection.execute(lock)
            replies = [pool.submit(call, cluster.apis[position % 2]) for position, call in enumerate(calls)]
            eventually(lambda: cluster.postgres.value(LOCK_WAITERS) >= len(calls))
        return [reply.result() for reply in replies]


def samples(api):
    page = api.get(api.base_url.join("/metrics"))
    assert page.status_code == 200, page.text
    return [each for family in text_string_to_metric_families(page.text) for each in family.samples]


def total(found, name, **labels):
    return sum(each.value for each in found if each.name == name and labels.items() <= each.labels.items())


def test_two_workers_share_a_backtest_and_every_process_reports_it(cluster, undisturbed):
    def posts(found):
        return total(found, "dutycast_http_requests_total", method="POST", route="/api/v1/runs", status="202")

    before = [samples(api) for api in cluster.apis]
    with backtest_under_way(cluster) as run_id:
        during = [samples(api) for api in cluster.apis]
        waiting = cluster.postgres.value("SELECT count(*) - 2 FROM run_parts")
    assert result(cluster.apis[1], run_id) == undisturbed

    parts = [line for line in cluster.log() if (line.get("run_id"), line.get("task")) == (run_id, "part")]
    assert len({line["pid"] for line in parts}) == 2
    assert [posts(new) - posts(old) for old, new in zip(before, during, strict=True)] == [1, 0]
    for found in during:
        assert total(found, "dutycast_runs", status="running") == 1
        assert total(found, "dutycast_queue_depth", queue="parts") == waiting > 0
        assert total(found, "dutycast_workers", state="ready") == 2


def test_a_worker_passes_the_compose_files_health_check(cluster):
    eventually(cluster.passes_worker_health_check)
    assert not cluster.passes_worker_health_check("untouched")


def test_two_imports_of_one_series_at_once_both_count(cluster):
    series_id = post_file(cluster.apis[0], "month,both\n2020-01,1\n2020-02,2\n2020-03,3\n").json()["series"][
        0
    ]["id"]
    files = (
        "month,both\n2020-02,2\n2020-03,3\n2020-04,4\n",
        "month,both\n2019-12,0.5\n2020-01,1\n2020-02,2\n",
    )
    calls = [lambda api, text=text: post_file(api, text) for text in files]
    replies = all_at_once(cluster, f"SELECT pg_advisory_xact_lock({Lock.IMPORT.value})", calls)
    assert sorted(reply.json()["series"][0]["vintage"] for reply in replies) == [2, 3]
    assert cluster.apis[1].get(f"/series/{series_id}").json()["values"] == [0.5, 1, 2, 3, 4]


def test_retries_with_one_key_make_one_run(cluster):
    api, count = cluster.apis[0], "SELECT count(*) FROM runs"
    before = cluster.postgres.value(count)
    assert post_run(api, {"series": [{"name": "absent"}]}, key="one").json()["code"] != "key_reused"

    calls = [lambda api: post_run(api, QUICK, key="one")] * 4
    replies = all_at_once(cluster, "LOCK TABLE idempotency_keys IN SHARE MODE", calls)
    assert {reply.status_code for reply in replies} == {202}
    (run_id,) = {reply.json()["id"] for reply in replies}
    result(api, run_id)
    late = post_run(api, dict(reversed(QUICK.items())), key="one")
    assert (late.json()["status"], late.headers["location"]) == ("succeeded", f"/api/v1/runs/{run_id}")

    other = post_run(api, {**QUICK, "seed": 5}, key="one")
    assert (other.status_code, other.json()["code"]) == (422, "key_reused")
    assert post_run(api, QUICK, key="k" * 201).status_code == 422
    assert cluster.postgres.value(count) == before + 1


def test_a_killed_workers_backtest_finishes_on_the_other(cluster, undisturbed):
    with backtest_under_way(cluster) as run_id:
        kill_outright(cluster.running["worker"][0].pid)
    assert result(cluster.apis[0], run_id) == undisturbed
    assert run_id in [line["run_id"] for line in cluster.log() if line["message"] == "A job lost its worker"]


def test_nothing_accepted_is_lost_or_doubled_when_postgres_restarts_under_load(cluster, undisturbed):
    postgres, rounds = cluster.postgres, 4
    under_way, down, refusals = threading.Barrier(3, timeout=300), threading.Event(), {}

    def insist(api, send):
        while (reply := send()).status_code == 503:
            refusals[api] = (reply.headers["content-type"], reply.json()["code"])
            time.sleep(0.1)
        assert reply.is_success, reply.text
        return reply.json()

    def client(api, name):
        accepted = []
        for step in range(rounds):
            # One round precedes the crash, the last follows it, and the others race it.
            if step == 1:
                under_way.wait()
            if step == rounds - 1:
                down.wait(300)
            text = f"month,{name}\n" + "".join(f"2020-{month:02},{month}\n" for month in range(1, step + 4))
            insist(api, lambda text=text: post_file(api, text))
            accepted.append(insist(api, lambda step=step: post_run(api, QUICK, key=f"{name}-{step}"))["id"])
        return accepted

    before = postgres.value("SELECT coalesce(max(id), 0) FROM runs")
    with ThreadPoolExecutor(2) as pool, backtest_under_way(cluster) as backtest:
        clients = [pool.submit(client, api, f"load{position}") for position, api in enumerate(cluster.apis)]
        under_way.wait()
        postgres.crash()
        down.set()
        try:
            eventually(lambda: len(refusals) == 2 or any(each.done() for each in clients))
            assert cluster.apis[0].get("/health").status_code == 503
        finally:
            postgres.start()
        accepted = [run_id for each in clients for run_id in each.result()]

    api = cluster.apis[0]
    assert list(refusals.values()) == [("application/problem+json", "database_unavailable")] * 2
    assert postgres.value(f"SELECT array_agg(id ORDER BY id) FROM runs WHERE id > {before}") == sorted(
        [backtest, *accepted]
    )
    first, *rest = (result(api, run_id) for run_id in accepted)
    assert rest == [first] * (2 * rounds - 1)
    assert result(api, backtest) == undisturbed
    loaded = api.get("/series", params={"q": "load"}).json()["items"]
    assert [(each["vintage"], each["end"]) for each in loaded] == [(rounds, "2020-06")] * 2
    eventually(lambda: postgres.value("SELECT count(*) = 0 FROM procrastinate_jobs"))
    eventually(lambda: cluster.ready_workers() == 2)
    assert not any(secret in json.dumps(cluster.log()) for secret in (postgres.password, cluster.token))


def test_the_whole_stack_is_killed_outright_and_carries_on(cluster, undisturbed):
    with backtest_under_way(cluster) as run_id:
        post_file(cluster.apis[0], "month,last\n2020-01,1\n2020-02,2\n2020-03,3\n").raise_for_status()
        kill_outright(cluster.postgres.process.pid, *(process.pid for process in cluster.processes()))
    cluster.postgres.start()
    cluster.scale(api=1, worker=1)
    assert result(cluster.apis[0], run_id) == undisturbed
    assert cluster.apis[0].get("/series", params={"q": "last"}).json()["total"] == 1
