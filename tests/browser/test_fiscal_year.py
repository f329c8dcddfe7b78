"""The fiscal year is asked for, and then remembered."""

from playwright.sync_api import expect

from tests.browser.steps import press, random_walks, run_on_screen


def test_a_new_user_must_choose_the_fiscal_year_once(page, server):
    server.import_file(random_walks("fiscal_duty").to_csv())
    (series,) = server.api.get("/series", params={"q": "fiscal_duty"}).json()["items"]
    page.goto(server.url)
    page.evaluate("localStorage.clear()")
    page.goto(f"{server.url}/#/new/diagnostics?series={series['id']}")
    month = page.get_by_label("Fiscal year starts in")
    press(page, "Run the diagnostics")
    expect(month).to_be_focused()
    month.select_option("April")
    expect(page.get_by_text("from April to March")).to_be_visible()
    press(page, "Run the diagnostics")
    assert run_on_screen(page, server)["request"]["fiscal_year_start"] == 4

    page.goto(f"{server.url}/#/new/forecast")
    page.reload()
    expect(month).to_have_value("4")

    by_default = server.submit({"series": [{"name": "fiscal_duty"}]}, "diagnostics")
    page.goto(f"{server.url}/#/new/backtest?from={by_default}")
    expect(month).to_have_value("7")
