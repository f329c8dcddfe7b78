"""Scenarios, adjustments and the official figure in the dashboard."""

from playwright.sync_api import expect

from tests.browser.steps import press, random_walks, run_on_screen
from tests.outlooks.desk import QUICK

NAMES = ["pasted_duty", "pasted_prices", "pasted_sales"]


def paste(cell, text):
    cell.focus()
    cell.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    cell.press("ControlOrMeta+V")


def test_a_pasted_scenario_an_adjustment_and_a_figure_reach_a_run_and_an_outlook(page, server):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"], origin=server.url)
    server.import_file((10 * random_walks(*NAMES)).to_csv())
    first = server.submit({"series": [{"name": name} for name in NAMES], **QUICK})
    server.wait_for_run(first)
    page.goto(f"{server.url}/#/runs/{first}")
    page.get_by_role("link", name="Set scenarios").click()
    press(page, "Add a scenario")
    page.get_by_label("Scenario name").fill("<b>Slump</b>")
    paste(page.get_by_label("pasted_prices, 2020-21"), "(2.5%)\t−10%\r\n\t-5\r\n")
    page.get_by_role("radio", name="By month").check()
    cell = page.get_by_label("pasted_sales, Jan 2020")
    baseline = server.api.get(f"/runs/{first}/result").json()["forecast"]["central"]["pasted_sales"][0]
    assert abs(float(cell.get_attribute("placeholder").replace(",", "")) - baseline) < 1
    paste(cell, "1,234.5\n\n£1 200\n1,5\n")
    expect(page.get_by_text("Values pasted: 3. Marked in red, to correct: 1.")).to_be_visible()
    for key in ("ArrowDown", "Enter", "ArrowDown", "Delete"):
        page.keyboard.press(key)
    press(page, "Add an adjustment")
    page.get_by_label("Adjustment name").fill("Relief")
    page.get_by_label("Size").fill("(1,200)")
    page.get_by_label("Official figure, 2020-21").fill("12,000")
    press(page, "Run the forecast")
    expect(page.get_by_role("heading", name="Against the budget")).to_be_visible()
    run = run_on_screen(page, server)
    stated = [
        (one["series"], one["measure"], one["fiscal_years"] | one["periods"])
        for one in run["request"]["scenarios"][0]["assumptions"]
    ]
    assert stated == [
        ("pasted_prices", "off_baseline", {"2020-21": -2.5}),
        ("pasted_sales", "off_baseline", {"2020-21": -10, "2021-22": -5}),
        ("pasted_sales", "level", {"2020-01": 1234.5, "2020-03": 1200}),
    ]
    assert (run["request"]["adjustments"][0]["amount"], run["request"]["budget"]) == (
        -1200,
        {"2020-21": 12000},
    )
    expect(page.locator("main b")).to_have_count(0)

    outlook = server.api.post("/outlooks", json={"name": "Pasted", "run_id": run["id"]}).json()
    page.goto(f"{server.url}/#/outlooks/{outlook['id']}")
    expect(page.get_by_role("heading", name="Pasted", exact=True, level=1)).to_be_visible()
    page.get_by_role("link", name="Set adjustments").click()
    page.get_by_label("Size").fill("600")
    press(page, "Save and run")
    expect(page.get_by_text("Adjustments +600;")).to_have_count(2)
    saved = server.api.get(f"/outlooks/{outlook['id']}").json()["request"]
    assert saved["scenarios"] == run["submitted_request"]["scenarios"]
    server.api.delete(f"/outlooks/{outlook['id']}")


def test_a_fixed_elasticity_costs_a_scenario_and_the_question_can_be_changed(page, server):
    names = ["costed_duty", "costed_prices"]
    server.import_file((10 * random_walks(*names)).to_csv())
    first = server.submit({"series": [{"name": name} for name in names], "draws": 200, "replications": 0})
    server.wait_for_run(first)
    page.goto(f"{server.url}/#/new/forecast?from={first}")
    expect(page.get_by_label("Elasticity to costed_duty")).to_be_hidden()
    page.get_by_label("Elasticity to costed_prices").fill("2")
    press(page, "Run the forecast")
    expect(page.get_by_text("revenue changes by +21.0% (as you fixed it)")).to_be_visible()
    page.get_by_role("link", name="Set scenarios").click()
    press(page, "Add a scenario")
    page.get_by_label("Scenario name").fill("Fall")
    for year in ("2020-21", "2021-22"):
        page.get_by_label(f"costed_prices, {year}").fill("-10")
    press(page, "Run the forecast")
    expect(page.get_by_text("This is what the change costs")).to_be_visible()
    expect(page.get_by_role("cell", name="−19.0%")).to_be_visible()
    page.get_by_role("link", name="Set scenarios").click()
    page.get_by_label("Question").select_option("conditional")
    press(page, "Run the forecast")
    expect(page.get_by_text("This is what to expect if you see")).to_be_visible()
