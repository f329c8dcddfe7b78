"""Taxes as they come: five years, odd periods, stale or quarterly drivers, and annual data. All are simulated."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.steps import plotted, press, random_walks, run_on_screen, upload

FAST = {"years": 4, "draws": 500, "replications": 0}


def steady(name, months=72):
    """About 100 a month, to June 2024."""
    index = pd.period_range(end="2024-06", periods=months, freq="M", name="month")
    return pd.DataFrame({name: np.random.default_rng(1).normal(100, 2, months).round(1)}, index)


def open_forecast(page, server, frame, **fields):
    server.import_file(frame.to_csv())
    run = server.wait_for_run(server.submit({"series": [{"name": name} for name in frame], **FAST, **fields}))
    page.goto(f"{server.url}/#/runs/{run['id']}")
    expect(page.locator(".key-figures").first).to_be_visible()
    return run


def start(page, server, button):
    """Presses a button that starts a run, and gives that run and its result."""
    before = page.url
    press(page, button)
    page.wait_for_url(lambda url: url != before)
    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.locator(".report")).to_be_visible()
    return run, server.api.get(f"/runs/{run['id']}/result").json()


def first_total(result):
    return result["fiscal_years"][0]["central"]


def marks(page, name):
    traces = plotted(page.locator("[data-section=forecast] .chart").first)
    return [day[:7] for trace in traces if trace.get("name") == name for day in trace["x"]]


def warnings(page):
    return page.locator("[data-section=headline] .callout.warning")


def left_open(request):
    filled = [request[key] for key in ("start", "end", "horizon")]
    return not any([*filled, *(one["transform"] for one in request["series"])])


def test_a_dropped_file_gets_five_years_in_one_row(page, server):
    page.goto(server.url)
    upload(page, (170 * steady("five_years_gbp_m") / 12).round().to_csv())
    run, result = start(page, server, "Run the forecast")
    assert (run["submitted_request"]["years"], len(result["fiscal_years"])) == (4, 5)
    assert left_open(run["submitted_request"])
    cards = page.locator(".key-figures").first.locator("> div")
    for width in (1280, 1024, 768):
        page.set_viewport_size({"width": width, "height": 800})
        assert len({card.bounding_box()["y"] for card in cards.all()}) == 1
        assert cards.evaluate_all("all => all.map((one) => one.scrollWidth <= one.clientWidth)") == [True] * 5
        assert page.evaluate("document.documentElement.scrollWidth") <= width

    members = page.locator("[data-section=members]")
    expect(members).to_contain_text("has no weight, and serves only to show the regimes")
    expect(members.locator("table, .chart")).to_have_count(0)
    expect(page.locator("[data-section=record]")).to_contain_text("too few years to judge by")

    page.get_by_role("link", name="Backtest the models").click()
    expect(page.get_by_role("heading", name="New backtest")).to_be_visible()
    expect(page.get_by_label("Transform of five_years_gbp_m")).to_have_value("")


def test_a_horizon_is_kept_until_years_take_its_place(page, server):
    run = open_forecast(page, server, steady("by_periods"), years=None, horizon=7)
    outlook = server.api.post("/outlooks", json={"name": "By periods", "run_id": run["id"]}).json()["id"]
    page.goto(f"{server.url}/#/outlooks/{outlook}/edit")
    page.get_by_label("Fiscal year starts in").select_option("April")
    press(page, "Save the changes")
    page.wait_for_url(f"**/#/outlooks/{outlook}")
    saved = server.api.get(f"/outlooks/{outlook}").json()["request"]
    assert server.api.delete(f"/outlooks/{outlook}").is_success
    assert (saved["horizon"], saved["years"], saved["series"][0]["transform"]) == (7, None, None)

    page.goto(f"{server.url}/#/new/forecast?from={run['id']}")
    expect(page.get_by_label("Periods ahead")).to_have_value("7")
    page.get_by_label("Years after this one").fill("0")
    again, _ = start(page, server, "Run the forecast")
    assert (again["submitted_request"]["horizon"], again["request"]["horizon"]) == (None, 12)


def test_an_event_shows_and_sends_only_the_fields_of_its_kind(page, server):
    run = open_forecast(page, server, steady("with_events"))
    page.goto(f"{server.url}/#/new/forecast?from={run['id']}")
    for summary in ("Policy events", "Calendar effects"):
        page.locator("summary", has_text=summary).click()
    press(page, "Add an event")
    event = page.get_by_role("group", name="Event", exact=True)
    for kind, own in {
        "pulse": ["Size", "Series that it moves"],
        "ordinary": [],
        "units": ["Times larger", "Series to correct"],
        "year_to_date": ["Series to correct"],
        "temporary": ["Until", "Size", "Rush before it ends", "Periods of payback", "Series that it moves"],
    }.items():
        event.get_by_label("Kind").select_option(kind)
        expect(event.locator(".field:visible > :first-child")).to_have_text(["When", "Kind", "Name", *own])
    event.get_by_label("Rush before it ends").fill("20")
    event.get_by_label("Kind").select_option("deferred")
    for label, text in {"When": "2024-08", "Paid in": "2025-08", "Per cent put off": "100"}.items():
        event.get_by_label(label).fill(text)
    page.get_by_label("Allow for").select_option("Working days and Easter")
    run, result = start(page, server, "Run the forecast")
    assert [year["central"] for year in result["fiscal_years"][:2]] == pytest.approx([1100, 1300], rel=0.05)
    assert (run["request"]["events"][0]["rush"], run["request"]["calendar"]) == (
        None,
        ["working_days", "easter"],
    )
    expect(page.locator("[data-section=unusual]")).to_contain_text("is paid in August 2025")

    page.get_by_role("link", name="Diagnose these series").click()
    expect(page.get_by_label("Allow for")).to_have_value("working_days,easter")
    expect(page.get_by_label("Paid in")).to_have_value("2025-08")
    page.goto(f"{server.url}/#/new/forecast?from={run['id']}")
    expect(page.get_by_role("heading", name="New forecast")).to_be_visible()
    page.get_by_label("Allow for").select_option("None")
    assert start(page, server, "Run the forecast")[0]["request"]["calendar"] == []


def test_a_one_off_is_marked_and_can_be_made_an_event_or_overruled(page, server):
    frame = steady("one_off")
    frame.loc["2024-05"] = 300
    first = open_forecast(page, server, frame)
    assert marks(page, "One-off") == ["2024-05"]
    expect(warnings(page)).to_have_count(1)

    path = f"/runs/{first['id']}"
    workbook = io.BytesIO(server.api.get(f"{path}/export.xlsx").content)
    book = openpyxl.load_workbook(workbook)
    briefing = server.api.get(f"{path}/report.html").text
    assert {"Record", "Unusual"} <= set(book.sheetnames)
    assert all(title in briefing for title in ("Track record", "Unusual periods"))
    # Marks must not cost the workbook its own fan chart.
    assert '<c:symbol val="circle"/>' in zipfile.ZipFile(workbook).read("xl/charts/chart1.xml").decode()

    run, result = start(page, server, "Make May 2024 a one-off event")
    assert first_total(result) == pytest.approx(1200, rel=0.06)
    assert run["submitted_request"]["years"] == 4
    assert left_open(run["submitted_request"])
    assert (marks(page, "One-off"), marks(page, "Event")) == ([], ["2024-05"])

    page.goto(f"{server.url}/#{path}")
    _, overruled = start(page, server, "Overrule: take May 2024 at face value")
    assert first_total(overruled) > first_total(result)
    expect(warnings(page)).to_have_count(0)


def test_a_shift_is_marked_and_can_be_kept_or_overruled(page, server):
    frame = steady("shifted")
    frame.loc["2024-02":] *= 0.5
    first = open_forecast(page, server, frame)
    assert marks(page, "Shift in level") == ["2024-02"]
    for button, total in {
        "Make February 2024 a lasting change": 600,
        "Overrule: back to normal from July 2024": 1200,
    }.items():
        page.goto(f"{server.url}/#/runs/{first['id']}")
        assert first_total(start(page, server, button)[1]) == pytest.approx(total, rel=0.06)


@pytest.mark.parametrize(
    ("name", "button"),
    [
        ("rescaled", "Put 'rescaled' back into its earlier units"),
        ("running", "Read 'running' as year-to-date totals"),
    ],
)
def test_a_suspect_series_gets_one_warning_and_a_repair(page, server, name, button):
    frame = steady(name)
    if name == "rescaled":
        frame.loc["2024-01":] *= 1000
    else:
        frame = frame.groupby(np.arange(len(frame)) // 12).cumsum()
    open_forecast(page, server, frame)
    expect(warnings(page)).to_have_count(1)
    expect(page.get_by_role("button", name="lasting change")).to_have_count(0)
    assert first_total(start(page, server, button)[1]) == pytest.approx(1200, rel=0.06)
    expect(warnings(page)).to_have_count(0)
    expect(page.locator("[data-section=unusual]")).to_contain_text(f"values of '{name}'")


def test_a_stale_driver_is_named_and_nothing_stops_with_it(page, server):
    frame = random_walks("fresh_duty", "stale_prices")
    frame.loc["2018-03":, "stale_prices"] = np.nan
    run = open_forecast(page, server, frame)
    expect(warnings(page).filter(has_text="2018")).to_contain_text(["'stale_prices' stops in February 2018"])
    expect(page.locator("[data-section=headline]")).not_to_contain_text("common span")
    expect(page.locator(".page-header")).to_contain_text("to December 2019")

    frozen = server.api.post("/rounds", json={"name": "Stale", "run_id": run["id"]}).json()
    page.goto(f"{server.url}/#/rounds")
    row = page.get_by_role("row").filter(has_text="Stale")
    expect(row).to_contain_text("Dec 2019")
    expect(row.locator(".outlook-years > div")).to_contain_text([f"20{y}-{y + 1}" for y in range(19, 24)])
    page.goto(server.url)
    expect(page.get_by_role("table", name="Outlooks")).to_contain_text("stale_prices stops in Feb 2018")
    page.goto(f"{server.url}/#/runs/{run['id']}/assumptions")
    expect(page.get_by_role("table", name="Official figures").locator("tbody th").first).to_have_text(
        "2019-20"
    )
    for path in (f"/rounds/{frozen['id']}", f"/outlooks/{frozen['outlook_id']}"):
        assert server.api.delete(path).is_success

    page.goto(f"{server.url}/#/runs/{run['id']}")
    start(page, server, "Backtest it against the benchmarks")
    label = page.locator("[data-section=forecast] .actions button").first.inner_text()
    chosen, result = start(page, server, label)
    assert (chosen["submitted_request"]["years"], chosen["submitted_request"]["end"]) == (4, None)
    assert max(result["history"]["series"][0]["newer"]) == "2019-12"


def test_the_picker_takes_a_quarterly_driver_and_leaves_the_files_forecasts(page, server):
    frame = steady("monthly_tax", 36)
    gdp = (500 + np.random.default_rng(2).normal(3, 2, 12).cumsum()).round(1)
    frame.insert(0, "quarterly_gdp", pd.Series(gdp, frame.index[2::3]))
    page.goto(f"{server.url}/#/new/forecast")
    upload(page, frame.to_csv() + "2024-07 (forecast),,99\n2024-08 (forecast),,98\n")
    expect(page.locator(".chosen-series strong")).to_have_text(["monthly_tax", "quarterly_gdp"])
    expect(page.get_by_text("Stored, but not chosen: monthly_tax (forecast)")).to_be_visible()
    _, result = start(page, server, "Run the forecast")
    assert first_total(result) == pytest.approx(1200, rel=0.06)

    page.get_by_role("link", name="Set scenarios").click()
    press(page, "Add a scenario")
    page.get_by_label("Scenario name").fill("Slump")
    page.get_by_label("quarterly_gdp, 2028-29").fill("-2")
    assert len(start(page, server, "Run the forecast")[1]["scenarios"][0]["fiscal_years"]) == 5


def test_annual_data_need_no_fiscal_year(page, server):
    values = 100 * np.exp(np.random.default_rng(3).normal(0.03, 0.01, 20).cumsum())
    frame = pd.DataFrame({"annual_tax": values.round(1)}, pd.RangeIndex(2005, 2025, name="year"))
    page.goto(server.url)
    page.evaluate("localStorage.clear()")
    upload(page, frame.to_csv())
    expect(page.locator(".chosen-series strong")).to_have_text("annual_tax")
    expect(page.get_by_label("Fiscal year starts in")).to_be_hidden()
    run, result = start(page, server, "Run the forecast")
    workbook = zipfile.ZipFile(io.BytesIO(server.api.get(f"/runs/{run['id']}/export.xlsx").content))
    assert b"mmm yyyy" not in workbook.read("xl/charts/chart1.xml")
    assert [year["label"] for year in result["fiscal_years"]] == [str(year) for year in range(2025, 2030)]
    expect(page.locator(".report")).not_to_contain_text("January")

    page.get_by_role("link", name="Set adjustments").click()
    press(page, "Add a scenario")
    expect(page.get_by_role("radiogroup")).to_be_hidden()
    page.get_by_label("Scenario name").fill("Lower")
    cell = page.get_by_role("textbox", name="annual_tax, 2027")
    expect(cell).to_have_attribute("placeholder", f"baseline {result['fiscal_years'][2]['central']:.1f}")
    cell.fill("-5")
    press(page, "Add an adjustment")
    page.get_by_label("Adjustment name").fill("Relief")
    page.get_by_label("Size").fill("-12")
    expect(page.get_by_label("From", exact=True)).to_have_value("2025")
    _, adjusted = start(page, server, "Run the forecast")
    assert adjusted["adjustments"][0]["fiscal_years"] == pytest.approx([-12] * 5)
    assert adjusted["scenarios"][0]["differences"][2]["fraction"] == pytest.approx(-0.05)
