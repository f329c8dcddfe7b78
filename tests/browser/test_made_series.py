"""From a run to a saved series that keeps up with its inputs, through a real worker."""

from playwright.sync_api import expect

from tests.browser.steps import press
from tests.outlooks.desk import months

NAMES = ["valuations_to_save", "duty_beside_it"]


def test_an_output_is_saved_refreshed_and_backtested(page, server):
    server.import_file(months("2017-12", NAMES).to_csv())
    request = {"series": [{"name": NAMES[0]}], "families": ["AR"], "replications": 0}
    run = server.wait_for_run(server.submit(request, "unsmoothing"))
    page.goto(f"{server.url}/#/runs/{run['id']}")
    page.get_by_role("link", name="Save as series").click()
    page.get_by_role("combobox", name="Series").select_option("index")
    page.get_by_label("Name").fill(NAMES[1])
    press(page, "Save the series")
    expect(page.get_by_role("alert")).to_contain_text("already named")
    page.get_by_label("Name").fill("true_values")
    press(page, "Save the series")
    expect(page.get_by_text("Made by")).to_contain_text(f"run {run['id']} (Unsmoothing")

    server.import_file(months("2018-02", NAMES).to_csv())
    page.reload()
    expect(page.get_by_role("link", name="Vintage 1")).to_be_visible()
    expect(page.locator(".page-header")).to_contain_text("2018")

    race = {
        "series": [{"name": NAMES[1]}, {"name": "true_values"}],
        "models": [{"family": "dVAR", "lags": 1}],
        "test": {"start": "2016-09"},
    }
    backtest = server.wait_for_run(server.submit(race, "backtest"))
    assert backtest["status"] == "succeeded", backtest["error"]
    page.goto(f"{server.url}/#/runs/{backtest['id']}?section=settings")
    expect(page.get_by_text("Rebuilt at each origin: true_values")).to_be_visible()
