"""From a file to a forecast's charts, through Postgres and the worker."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from dutycast.analyses.demo import demo_series
from tests.browser.steps import drop, plotted, press, random_walks, run_on_screen, upload
from tests.reference import reference_path


def finish(page, server):
    press(page, "Run the forecast")
    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.locator(".key-figures").first).to_be_visible()
    return run, server.api.get(f"/runs/{run['id']}/result").json()


def trace(page, section, name):
    traces = plotted(page.locator(f"[data-section={section}] .chart").first)
    (found,) = (each for each in traces if each.get("name", "").startswith(name))
    return pd.Series(found["y"], index=[day[:7] for day in found["x"]])


def check_charts(page, result, target):
    central = trace(page, "forecast", "Central")[result["forecast"]["periods"]]
    assert central.tolist() == pytest.approx(result["forecast"]["central"][target], rel=1e-3)
    responses = plotted(page.locator("[data-section=responses] .chart").first)
    assert len({each.get("xaxis") for each in responses}) == 9
    assert any(each.get("fill") for each in responses)


def test_uk_data_show_the_turbulent_regime_in_spring_2020(page, server):
    path = reference_path("revenue/uk_1998_2022.csv")
    page.goto(server.url)
    page.locator("input[type=file]").set_input_files(path)
    page.get_by_label("Fiscal year starts in").select_option("April")
    _, result = finish(page, server)

    expect(page.locator(".key-figures").first).to_contain_text("2022-23")
    expect(page.locator(".badge.simulated")).to_have_count(0)
    check_charts(page, result, "stamp_duty_land_tax_gbp_m")
    for name in ("Smoothed", "Filtered"):
        turbulent = trace(page, "regimes", name)
        assert turbulent[["2020-04", "2020-05"]].min() > 0.9
        assert turbulent.mean() < 0.5


def test_simulated_data_from_a_dropped_file_to_a_second_run(page, server):
    frame = pd.DataFrame({each.name.replace("simulated", "dropped"): each.values for each in demo_series()})
    page.goto(f"{server.url}/#/new/forecast")
    drop(page, frame.iloc[:, ::-1].to_csv(index_label="date"))
    page.get_by_label("Target: dropped_duty").check()
    page.get_by_label("Seasonal adjustment of dropped_duty").select_option("None")
    run, result = finish(page, server)

    assert run["request"]["series"][0] == {
        "name": "dropped_duty",
        "transform": "log",
        "seasonal": "none",
        "elasticity": None,
    }
    check_charts(page, result, "dropped_duty")
    turbulent = trace(page, "regimes", "Smoothed")
    assert turbulent.tolist() == pytest.approx(np.array(result["probabilities"]["smoothed"])[:, 1], abs=1e-3)

    page.get_by_role("link", name="Change settings and run again").click()
    page.get_by_label("Periods ahead").fill("7")
    page.locator("summary", has_text="Model").click()
    page.get_by_label("Family").select_option("dVAR")
    again, _ = finish(page, server)
    assert again["request"]["series"] == run["request"]["series"]
    assert (again["request"]["horizon"], again["request"]["model"]["family"]) == (7, "dVAR")

    page.get_by_role("link", name="Overview", exact=True).click()
    expect(page.locator(".key-figures")).to_be_visible()
    assert plotted(page.locator(".chart"))


def test_markup_in_a_series_name_stays_text(page, server):
    name = "<b>duty</b> &amp; <img src=x>"
    page.goto(f"{server.url}/#/new/forecast")
    upload(page, random_walks(name).to_csv())
    expect(page.locator(".chosen-series strong")).to_have_text(name)
    finish(page, server)

    expect(page.get_by_role("heading", level=1)).to_contain_text(name)
    chart = page.locator("[data-section=regimes] .chart").first
    plotted(chart)
    expect(chart.locator(".legend")).to_contain_text(name)
    for link in (name, "Series", "Runs"):
        expect(page.locator("main :is(b, img)")).to_have_count(0)
        page.get_by_role("link", name=link, exact=True).click()
        expect(page.locator("main")).to_contain_text(name)
    expect(page.locator("main :is(b, img)")).to_have_count(0)
