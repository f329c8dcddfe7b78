"""Sources through the dashboard and the API, with a real worker and a mock agency."""

import pytest
from playwright.sync_api import expect

from benchmarks.support.server import Server, eventually
from tests.agencies import FRED_KEY, FRED_PATH, Agency, Answer
from tests.browser.steps import press, random_walks


@pytest.fixture(scope="module")
def agency():
    with Agency() as running:
        yield running


@pytest.fixture(scope="module")
def server(agency, tmp_path_factory):
    environment = agency.environment(DUTYCAST_WARM_UP="false")
    with Server(tmp_path_factory.mktemp("sources") / "home", "--no-demo", **environment) as running:
        yield running


def test_a_source_is_added_scheduled_refreshed_and_deleted(page, server, agency):
    path, data = "/statistics/tables/csv/f5-data.csv", random_walks("<b>rate</b>", "unwanted")
    page.goto(f"{server.url}/#/sources/new")
    page.get_by_label("Name", exact=True).fill("Lending rates")
    page.get_by_label("Kind").select_option("rba")
    page.get_by_label("Table").fill("F5")
    press(page, "Show its series")
    expect(page.get_by_role("alert")).to_contain_text("status 404")
    agency.publish(path, data[:-1].to_csv())
    press(page, "Show its series")
    page.get_by_label("Name for <b>rate</b>").fill("mortgage rate")
    page.get_by_label("Repeat").select_option("last")
    expect(page.get_by_role("list", name="Next times")).to_be_visible()
    expect(page.get_by_label("Minutes between checks")).to_be_visible()
    page.get_by_label("Time zone").select_option("Australia/Melbourne")
    page.get_by_label("Time", exact=True).fill("16:30")
    times = page.get_by_role("list", name="Next times").get_by_role("listitem")
    expect(times.filter(has_text="Wed").filter(has_text="16:30")).to_have_count(5)
    press(page, "Save and refresh")
    expect(page.get_by_text("'mortgage rate' has 119 new values")).to_be_visible()
    assert server.api.get("/series?q=unwanted").json()["total"] == 0

    agency.publish(path, data.to_csv())
    press(page, "Refresh now")
    expect(page.get_by_text("1 new value, to 2019-12")).to_be_visible()

    address = page.url.partition("#")[2]
    before = server.api.get(address).json()
    assert before["schedule"]["cron"] == "30 16 * * 3L"
    page.get_by_role("link", name="Edit").click()
    expect(page.get_by_label("Repeat")).to_have_value("last")
    press(page, "Save and refresh")
    expect(page.get_by_text("The data still end in 2019-12")).to_be_visible()
    after = server.api.get(address).json()
    assert all(after[part] == before[part] for part in ("location", "series", "options", "schedule"))

    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete")
    page.wait_for_url("**/#/sources")
    assert server.api.get(address).status_code == 404
    assert server.api.get("/series?q=mortgage").json()["total"] == 1


def test_a_schedule_brings_in_a_release_unasked_and_shows_no_key(server, agency):
    rows = [{"date": f"2025-{month:02}-01", "value": str(100 + month)} for month in range(1, 8)]
    agency.publish_fred(rows[:-1], page=4)
    agency.answer_first(FRED_PATH, Answer(f'{{"error_message": "Bad key {FRED_KEY}"}}', 400))
    schedule = {"cron": "* * * * * *", "time_zone": "America/Chicago"}
    body = {"name": "Prices", "location": {"kind": "fred", "series_id": "HPI"}, "schedule": schedule}
    address = f"/sources/{server.api.post('/sources', json=body).json()['id']}"
    (series,) = eventually(lambda: server.api.get(address).json()["stored_series"])
    agency.publish_fred(rows, page=4)
    eventually(lambda: server.api.get(f"/series/{series['id']}").json()["end"] == "2025-07")
    replies = "".join(server.api.get(each).text for each in ("/sources", f"{address}/checks", "/notices"))
    assert "Bad key [key]" in replies
    assert FRED_KEY not in replies
    assert server.api.post("/sources", json=body).status_code == 409
    assert server.api.delete(address).status_code == 204


def test_bad_sources_are_refused_and_reach_nobody(server, agency):
    good = {"name": "Refused", "location": {"kind": "rba", "table": "F5"}}
    with Agency() as other:
        outside = {"location": {"kind": "url", "address": other.publish("/a.csv", "1")}}
        for change, code in [
            (outside, "host_not_allowed"),
            ({"location": {"kind": "url", "address": f"{agency.url}/a?api_key=1"}}, "key_in_address"),
            ({"location": {"kind": "folder"}}, "no_folder_root"),
            ({"location": {"kind": "pigeon"}}, "invalid_request"),
            ({"schedule": {"cron": "daily", "time_zone": "UTC"}}, "bad_schedule"),
            ({"series": [{"name": "a"}, {"name": "b", "store_as": "a"}]}, "duplicate_name"),
            ({"name": "a\0"}, "unstorable"),
        ]:
            reply = server.api.post("/sources", json=good | change)
            assert (reply.status_code, reply.json()["code"]) == (422, code)
        assert server.api.post("/sources/preview", json=outside).json()["code"] == "host_not_allowed"
        assert other.requests == []
