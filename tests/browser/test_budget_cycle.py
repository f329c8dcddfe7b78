"""The cycle of docs/tutorial.md, click by click, on its simulated files."""

import openpyxl
import pytest
from playwright.sync_api import expect

from scripts.tutorial_files import tutorial_files
from tests.browser.steps import plotted, press, run_on_screen, upload

ROUND = "2022-23 Update"


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def import_file(page, name):
    follow(page, "Series")
    follow(page, "Import data")
    expect(page).to_have_url(f"{page.url.partition('#')[0]}#/series/import")
    page.get_by_role("heading", name="Import", level=1).wait_for()
    upload(page, tutorial_files()[name], name)
    press(page, "Import 3 series")
    expect(page.get_by_text("Imported 3 series")).to_be_visible()


def figures(page, table):
    """Each row's numbers as the page prints them."""
    rows = page.locator(f"[data-table={table}] tbody tr")
    rows.first.wait_for()
    cells = rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")
    return {label: [text.replace("−", "-") for text in texts] for label, *texts in cells}


def check_workbook(page, table, folder):
    """Every number of the table is a number in its sheet, and prints as it does on the page."""
    with page.expect_download() as started:
        follow(page, "Excel")
    started.value.save_as(folder / "download.xlsx")
    sheet = openpyxl.load_workbook(folder / "download.xlsx")[table.replace("-", " ").capitalize()]
    stored = {label: values for label, *values in sheet.iter_rows(values_only=True)}
    for label, texts in figures(page, table).items():
        decimals = len(texts[0].partition(".")[2])
        assert [f"{value:z,.{decimals}f}" for value in stored[label][: len(texts)]] == texts
    return stored


def test_a_budget_cycle(page, server, tmp_path):
    page.goto(server.url)
    import_file(page, "history.csv")
    press(page, "Start a forecast")
    page.get_by_label("Target: simulated_state_duty_aud_m").check()
    page.get_by_label("Fiscal year starts in").select_option("July")
    press(page, "Run the forecast")

    follow(page, "Set scenarios")
    press(page, "Add a scenario")
    page.get_by_label("Scenario name").fill("Slump")
    page.get_by_label("simulated_state_prices, 2023-24").fill("-5")
    page.get_by_label("simulated_state_sales, 2023-24").fill("-15")
    press(page, "Add an adjustment")
    entries = {"Adjustment name": "First-home relief", "Size": "-120", "From": "2023-07"}
    for label, text in (entries | {"Author": "Tax policy", "Reason": "A higher threshold"}).items():
        page.get_by_label(label, exact=True).last.fill(text)
    press(page, "Run the forecast")
    check_workbook(page, "adjusted-totals", tmp_path)
    submitted = server.api.get(f"/runs/{run_on_screen(page, server)['id']}/result").json()
    assert submitted["adjustments"][0]["fiscal_years"] == [0, -120, -120, -120, -120]
    assert submitted["scenarios"][0]["differences"][1]["central"] < 0

    follow(page, "Freeze as round")
    page.get_by_label("Name", exact=True).fill(ROUND)
    press(page, "Freeze the round")
    frozen, round_page = figures(page, "round-totals"), page.url
    assert "Scenario: Slump" in frozen

    import_file(page, "update.csv")
    follow(page, "Overview")
    outlook = page.get_by_role("row").filter(has_text="simulated_state_duty")
    outlook.get_by_role("link", name="Why it changed").click()
    expect(page.get_by_text(f"since {ROUND}")).to_be_visible()
    expect(page.get_by_text("The steps are taken in this order")).to_be_visible()
    (waterfall,) = plotted(page.locator(".chart:visible"))
    assert sum(waterfall["x"][:-1]) == pytest.approx(waterfall["x"][-1], rel=1e-14)
    steps = figures(page, "steps")
    assert steps[ROUND] == frozen["Total"]
    idle = [label for label, texts in steps.items() if not any(float(one.replace(",", "")) for one in texts)]
    assert idle == ["6. Settings and assumptions", "7. Adjustments"]
    stored = check_workbook(page, "steps", tmp_path)
    later = run_on_screen(page, server)["request"]["later"]["run_id"]
    published = server.api.get(f"/runs/{later}/result").json()["adjusted_years"]
    assert stored[f"Run {later}"][:5] == pytest.approx([year["central"] for year in published], rel=1e-15)

    page.goto(round_page)
    expect(page.locator("[data-table=round-scores]")).to_contain_text("2022-23 to Mar 2023")
    assert figures(page, "round-totals") == frozen
    page.locator(".subtitle a").click()
    outlook_id = page.url.rpartition("/")[2]
    follow(page, "Freeze as round")
    page.get_by_label("Name", exact=True).fill("2023-24 Budget")
    press(page, "Freeze the round")
    follow(page, "Compare")
    assert figures(page, "compare-2023-24")["Total"][2] == steps["Whole change"][1]
    press(page, "Why it changed")
    assert figures(page, "steps")["2023-24 Budget"] == steps[f"Run {later}"]
    follow(page, "Change settings and run again")
    page.get_by_label("From", exact=True).select_option(f"run_id {later}")
    press(page, "Explain the change")
    expect(page.get_by_text(f"is unchanged since run {later}")).to_be_visible()
    server.api.delete(f"/outlooks/{outlook_id}")
