"""From a file to its coincident indicator, in the general form and the share-market preset."""

import pandas as pd
from playwright.sync_api import expect

from dutycast.analyses.indicator.demo import indicator_series
from tests.browser.steps import plotted, press, random_walks, run_on_screen, upload


def finish(page, server):
    press(page, "Build the indicator")
    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.locator(".key-figures").first).to_be_visible()
    return run["request"]


def test_a_ragged_file_gives_an_indicator_to_its_last_month(page, server):
    frame = pd.DataFrame({each.name.replace("simulated", "ci"): each.values for each in indicator_series()})
    page.goto(f"{server.url}/#/new/indicator")
    upload(page, frame.to_csv(index_label="month"))
    expect(page.get_by_label("Target: ci_market_loans")).to_be_checked()
    page.locator("summary", has_text="Model").click()
    page.get_by_label("Lagged loadings", exact=True).fill("1")
    page.locator("[name=lagging]").get_by_label("ci_market_values").check()
    request = finish(page, server)
    assert (request["end"], request["loading_lags"], request["lagging"]) == (
        "2023-06",
        1,
        ["ci_market_values"],
    )
    expect(page.locator("[data-section=indicator]")).to_contain_text("'ci_market_approvals' ends in 2023-04")
    assert [len(trace["y"]) for trace in plotted(page.locator(".chart").first)] == [299, 299]


def test_the_preset_takes_its_series_by_role(page, server):
    frame = random_walks("ci_bill", "ci_pe", "ci_payout", "ci_price") / [20, 6, 25, 1]
    page.goto(f"{server.url}/#/new/indicator")
    upload(page, frame.to_csv())
    expect(page.get_by_label("Target: ci_bill")).to_be_checked()
    page.get_by_label("Inputs", exact=True).select_option("financial")
    page.get_by_label("Dividend yield").select_option("ci_payout")
    request = finish(page, server)
    assert [each["name"] for each in request["series"]] == ["ci_price", "ci_payout", "ci_pe", "ci_bill"]
    expect(page.locator("[data-section=inputs]")).to_contain_text("Excess return")
