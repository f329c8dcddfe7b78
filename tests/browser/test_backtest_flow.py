"""From a file to a backtest's page and on to a forecast, through Postgres and the worker."""

import json

import pytest
from playwright.sync_api import expect

from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.local import run_locally
from dutycast.readers import read_bytes
from tests.browser.steps import plotted, press, random_walks, run_on_screen, upload


def test_a_race_runs_in_parts_and_leads_to_a_forecast(page, server):
    content = random_walks("race_duty", "race_sales", periods=144).to_csv()
    page.goto(f"{server.url}/#/new/backtest")
    upload(page, content)
    expect(page.get_by_label("Target: race_duty")).to_be_checked()
    page.get_by_label("Models that race").select_option("own")
    page.get_by_label("The paper's combinations").select_option("true")
    mine = page.get_by_role("group", name="Model 3")
    mine.get_by_label("Family").select_option("MS-dAR")
    mine.get_by_label("Name").fill("<b>Mine</b>")
    page.get_by_text("Episodes", exact=True).click()
    press(page, "Add an episode")
    episode = page.get_by_role("group", name="Episode 1")
    episode.get_by_label("First origin").fill("2011-01")
    episode.get_by_label("Last origin").fill("2011-06")
    press(page, "Run the backtest")
    expect(page.get_by_role("alert")).to_contain_text("holds none of the test origins")
    expect(episode.get_by_label("First origin")).to_have_attribute("aria-invalid", "true")
    episode.get_by_label("Last origin").fill("2020-06")
    press(page, "Run the backtest")

    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.locator("[data-section=verdict] .lead")).to_have_text(run["summary"])
    expect(page.locator("[data-table=test-losses] tbody tr")).to_have_count(9)
    expect(page.locator("[data-table=test-losses]")).to_contain_text("Recommended")
    expect(page.locator("[data-table=test-losses]")).to_contain_text("<b>Mine</b>")
    expect(page.locator("[data-table=episode-1-losses]")).to_contain_text("too few to tell")
    for name in ("accuracy", "past-forecasts", "regimes"):
        assert plotted(page.locator(f"[data-section={name}] .chart").first)

    data = {each.name: each for each in read_bytes(content.encode()).series}
    _, local = run_locally(BACKTEST, BACKTEST.request.model_validate(run["request"]), data)
    assert server.api.get(f"/runs/{run['id']}/result").json() == json.loads(local.model_dump_json())

    page.locator("[data-section=forecast]").get_by_role("button", name="VECM(4)", exact=True).click()
    page.wait_for_url(lambda url: not url.endswith(f"/runs/{run['id']}"))
    started = server.wait_for_run(run_on_screen(page, server)["id"])
    assert (started["kind"], started["status"]) == ("forecast", "succeeded")
    assert (started["request"]["model"]["lags"], started["request"]["start"]) == (4, "2015-01")


@pytest.mark.parametrize(
    ("model", "first"),
    [
        ({}, ["Recommended"]),
        ({"family": "dAR", "lags": 2, "deterministic": "none"}, ["dAR(2)", "Recommended"]),
    ],
)
def test_a_forecast_s_link_races_the_model_in_use(page, server, model, first):
    name = f"linked_duty_{len(first)}"
    file = ("data.csv", random_walks(name, periods=84).to_csv())
    server.api.post("/imports", files={"file": file}).raise_for_status()
    forecast = server.wait_for_run(server.submit({"series": [{"name": name}], "model": model}, "forecast"))
    page.goto(f"{server.url}/#/runs/{forecast['id']}")
    page.get_by_role("link", name="Backtest the models").click()
    press(page, "Run the backtest")

    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    assert run["request"]["models"][0] == forecast["request"]["model"]
    result = server.api.get(f"/runs/{run['id']}/result").json()
    assert [one["model"] for one in result["models"]] == [*first, "Past growth", "Flat level", "Last year"]
    assert first[0] in run["summary"]
    expect(page.locator("[data-table=years-ahead-misses]")).to_contain_text(f"{first[0]}, benchmark")


def test_time_left_follows_the_pace_of_progress(page, server):
    page.goto(server.url)
    phrases = page.evaluate(
        """async () => {
            const { timeLeft } = await import("/static/js/components/time-left.js");
            const left = timeLeft();
            return [[0, 0], [0.1, 60], [0.2, 64], [0.2, 69], [0.2, 900], [0.3, 960]].map(
                ([fraction, seconds]) => left(fraction, 1000 * seconds),
            );
        }"""
    )
    assert phrases == [
        "",
        "",
        *(f"about {wait} left" for wait in ("30 seconds", "25 seconds", "25 seconds", "53 minutes")),
    ]
