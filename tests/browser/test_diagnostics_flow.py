"""From a file to its diagnostics, on to the suggested forecast, and through the forecast's options."""

import pandas as pd
from playwright.sync_api import expect

from dutycast.analyses.demo import demo_series
from tests.browser.steps import plotted, press, random_walks, run_on_screen, upload


def finish(page, server, button):
    before = page.url
    press(page, button)
    page.wait_for_url(lambda url: url != before)
    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.locator(".key-figures").first).to_be_visible()
    return run["request"]


def test_diagnostics_lead_to_a_forecast_and_back(page, server):
    frame = pd.DataFrame({each.name.replace("simulated", "diagnosed"): each.values for each in demo_series()})
    page.goto(f"{server.url}/#/runs")
    page.get_by_role("link", name="Other analyses").first.click()
    page.get_by_role("link", name="Which model do my series suggest?").click()
    upload(page, frame.to_csv(index_label="date"))
    expect(page.get_by_label("Target: diagnosed_duty")).to_be_checked()
    page.get_by_label("Fiscal year starts in").select_option("April")
    diagnosed = finish(page, server, "Run the diagnostics")
    assert len(plotted(page.locator("[data-section=series] .chart").first)[0]["y"]) == len(frame)
    expect(page.locator("[data-section=rank]")).to_contain_text("The trace test finds 1 long-run relation")

    forecast = finish(page, server, "Forecast with MS-VECM(1)")
    assert (forecast["fiscal_year_start"], forecast["years"], forecast["model"]["rank"]) == (4, 4, 1)
    page.get_by_role("link", name="Diagnose these series").click()
    assert finish(page, server, "Run the diagnostics") == diagnosed


def test_every_option_reaches_the_request_and_comes_back(page, server):
    page.goto(f"{server.url}/#/new/forecast")
    upload(page, random_walks("opt_duty", "opt_sales", "opt_rate").to_csv())
    press(page, "Remove opt_rate")
    for fold in ("Model", "Policy events", "Exogenous series", "Simulation"):
        page.locator("summary", has_text=fold).click()
    page.get_by_label("Bootstrap fits").fill("0")
    page.get_by_label("Family").select_option("MS-VECM")
    page.get_by_role("combobox", name="Lags", exact=True).select_option("Chosen by AIC")
    page.get_by_label("Most lags to try").fill("2")
    page.get_by_role("checkbox", name="Covariance").check()
    page.get_by_label("Fixed relations").fill("1 x")
    expect(page.locator("input:invalid")).to_have_count(1)
    page.get_by_label("Fixed relations").fill("1, -0.5")
    press(page, "Add an event")
    page.get_by_label("When").fill("2016-03")
    page.get_by_label("Kind").select_option("brought_forward")
    page.get_by_role("checkbox", name="opt_sales").check()
    page.get_by_label("Add an exogenous series").fill("opt_rate")
    page.locator("details").get_by_role("button", name="opt_rate").click()
    page.get_by_label("Enters as").select_option("Its change")
    page.get_by_label("Future values").fill("2020-02: 101.5; 2020-06: 99")
    request = finish(page, server, "Run the forecast")

    expected = {"lags": "aic", "max_lags": 2, "switching": ["covariance"], "beta": [[1], [-0.5]], "rank": 1}
    assert expected.items() <= request["model"].items()
    expected = {"period": "2016-03", "kind": "brought_forward", "series": ["opt_sales"], "size": None}
    assert expected.items() <= request["events"][0].items()
    future = {"2020-02": 101.5, "2020-06": 99}
    assert request["exogenous"] == [
        {"name": "opt_rate", "transform": "none", "difference": True, "future": future}
    ]
    page.get_by_role("link", name="Change settings and run again").click()
    assert finish(page, server, "Run the forecast") == request
