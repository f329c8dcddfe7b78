"""From a file to its equilibrium test, and on to a power study of a design."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from benchmarks.support.equilibrium_systems import CASES
from tests.browser.steps import plotted, press, run_on_screen, upload


def finish(page, server, button):
    press(page, button)
    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.locator(".key-figures").first).to_be_visible()
    return run["request"]


def test_annual_series_are_tested_and_a_design_is_studied(page, server):
    levels = CASES["Paper, phi0 = 0, (0.5, 0.5)"][1](1, 200, np.random.default_rng(0))[0]
    frame = pd.DataFrame(np.exp(levels / 20), index=range(1820, 2020), columns=["mec_duty", "mec_prices"])
    page.goto(f"{server.url}/#/new/equilibrium")
    upload(page, frame.to_csv(index_label="year"))
    expect(page.get_by_label("Target: mec_duty")).to_be_checked()
    for fold in ("Relation", "Simulation"):
        page.locator("summary", has_text=fold).click()
    page.get_by_role("combobox", name="Lags", exact=True).select_option("1")
    page.get_by_label("Bootstrap fits").fill("39")
    request = finish(page, server, "Run the tests")
    assert (request["lags"], request["replications"], request["start"]) == (1, 39, "1820")
    expect(page.locator("[data-section=conclusion]")).to_contain_text("gaps from it close switches")
    assert len(plotted(page.locator(".chart").first)[0]["y"]) == 200

    page.get_by_role("link", name="Design a power study").click()
    expect(page.get_by_label("Target: mec_duty")).to_be_visible()
    page.get_by_label("Simulate from").select_option("design")
    expect(page.get_by_label("Target: mec_duty")).to_be_hidden()
    page.get_by_label("Periods", exact=True).fill("50")
    page.get_by_label("Replications").fill("60")
    page.get_by_label("Of which with Hansen's test").fill("1")
    request = finish(page, server, "Run the study")
    assert (request["series"], request["design"]["periods"]) == ([], 50)
    expect(page.locator("[data-section=power]")).to_contain_text("With 50 periods")
