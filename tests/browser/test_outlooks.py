"""An outlook's life in the dashboard."""

from playwright.sync_api import expect

from tests.browser.steps import press, run_on_screen
from tests.outlooks.desk import QUICK, months

NAMES = ["saved_duty", "saved_prices"]
NAME = "<b>Budget</b> outlook"


def test_a_forecast_is_saved_follows_its_data_fails_and_is_deleted(page, server):
    server.import_file(months("2019-03", NAMES).to_csv())
    first = server.submit({"series": [{"name": name} for name in NAMES], **QUICK})
    server.wait_for_run(first)
    page.goto(f"{server.url}/#/runs/{first}")
    page.get_by_role("link", name="Save as outlook").click()
    page.get_by_label("Name", exact=True).fill(NAME)
    press(page, "Save the outlook")
    expect(page.get_by_role("heading", name=NAME, level=1)).to_be_visible()
    expect(page.locator(".key-figures")).to_be_visible()

    server.import_file(months("2019-04", NAMES).to_csv())
    page.get_by_role("link", name="Edit", exact=True).click()
    expect(page.get_by_label("Periods ahead")).to_have_value("")
    page.get_by_label("Periods ahead").fill("14")
    press(page, "Save the changes")
    newest = page.get_by_role("table", name="Runs").locator("tbody tr").first
    expect(newest).to_contain_text("Settings changed")
    expect(newest).to_contain_text("Apr 2019")

    page.get_by_role("link", name="Overview", exact=True).click()
    row = page.get_by_role("row").filter(has_text=NAME)
    expect(row.locator("strong")).to_have_count(2)
    server.import_file(months("2019-06", NAMES).drop(index="2019-05").to_csv())
    expect(row).to_contain_text("Not updated")
    notice = page.locator(".notice").filter(has_text=NAME)
    expect(notice).to_contain_text("could not be updated")
    expect(page.locator("main b")).to_have_count(0)
    notice.get_by_role("button", name="Dismiss").click()
    expect(notice).to_have_count(0)

    row.get_by_role("link", name=NAME).click()
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete")
    page.wait_for_url("**/#/outlooks")
    assert server.api.get("/outlooks", params={"q": NAME}).json()["total"] == 0

    page.goto(f"{server.url}/#/runs/{first}")
    press(page, "Reproduce this run from the same data")
    expect(page).not_to_have_url(f"{server.url}/#/runs/{first}")
    assert [each["vintage"] for each in run_on_screen(page, server)["inputs"]] == [1, 1]
