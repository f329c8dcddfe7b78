"""A release from end to end: a mock agency, a real server and its worker, and no action by the user."""

from datetime import timedelta

import pytest
import sqlalchemy as sa

from benchmarks.support.server import Server, eventually
from dutycast.store.tables.source_tables import sources
from tests.agencies import Agency, Answer
from tests.outlooks.desk import REQUEST, months

pytestmark = pytest.mark.slow

SCHEDULE = {"cron": "30 11 1 1 *", "time_zone": "Australia/Melbourne", "recheck_minutes": 0.005}


def fall_due(database):
    """Stands in for the calendar."""
    with database.begin() as connection:
        connection.execute(sources.update().values(due_at=sa.func.now() - timedelta(days=3)))


def test_a_new_month_gives_a_new_run_and_the_old_one_still_reproduces(tmp_path, database, database_url):
    with Agency() as agency:
        environment = agency.environment(
            DUTYCAST_DATABASE_URL=database_url,
            DUTYCAST_WARM_UP="false",
            DUTYCAST_WEBHOOK_URL=agency.publish("/hook", "ok"),
            DUTYCAST_WEBHOOK_BACKOFF="0",
        )
        with Server(tmp_path / "home", "--no-demo", **environment) as server:

            def get(path):
                return server.api.get(path).raise_for_status().json()

            def post(path, body=None):
                return server.api.post(path, json=body).raise_for_status().json()

            def origin():
                latest = get(path)["latest"]
                return latest and latest["headline"]["origin"]

            address = agency.publish("/release.csv", months("2019-05").to_csv())
            location = {"kind": "url", "address": address}
            source = post("/sources", {"name": "Agency", "location": location, "schedule": SCHEDULE})
            post(f"/sources/{source['id']}/refresh")
            eventually(lambda: get("/series")["total"] == 3)
            outlook = post("/outlooks", {"name": "Budget", "request": REQUEST})
            path, old = f"/outlooks/{outlook['id']}", outlook["active_run_id"]
            assert outlook["next_refresh_at"] == source["next_refresh_at"]
            eventually(lambda: origin() == "2019-05")
            result = server.api.get(f"/runs/{old}/result").content

            # The release is late, and revises May as well as adding June.
            fall_due(database)
            eventually(lambda: agency.requests.count("/release.csv") >= 3)
            release = months("2019-06")
            release.loc["2019-05", "duty"] += 2
            agency.publish("/release.csv", release.to_csv())
            eventually(lambda: origin() == "2019-06")
            new = get(path)["latest"]
            assert (new["cause"], new["headline"]["compared_with"]) == ("data", old)
            assert [each["vintage"] for each in get(f"/runs/{new['id']}")["inputs"]] == [2, 2, 2]

            copy = server.wait_for_run(post(f"/runs/{old}/reproduce")["id"])
            assert [each["vintage"] for each in copy["inputs"]] == [1, 1, 1]
            assert server.api.get(f"/runs/{copy['id']}/result").content == result

            # The next refresh fails, and the webhook's first answer does too.
            agency.publish("/release.csv", Answer("Gone", 404))
            agency.answer_first("/hook", Answer(status=503))
            fall_due(database)
            eventually(lambda: [each["delivery"] for each in get("/notices")["items"]] == ["delivered"])
            assert [body["kind"] for body in agency.posts] == ["refresh_failed"] * 2
            assert "404" in get(path)["series"][0]["sources"][0]["failure"]
            assert [run["id"] for run in get(f"{path}/runs")["items"]] == [new["id"], old]
