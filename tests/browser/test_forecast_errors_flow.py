"""From a question to a design's errors, and from a forecast to its own."""

from playwright.sync_api import expect

from tests.browser.steps import plotted, press, random_walks, run_on_screen


def simulate(page, server):
    page.get_by_label("Simulated samples").fill("4")
    page.get_by_label("Periods ahead").fill("3")
    press(page, "Run the simulation")
    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.get_by_text("Knowing today's regime would")).to_be_visible()
    return run["request"]


def test_a_design_needs_no_series_and_is_labelled_simulated(page, server):
    page.goto(server.url)
    page.get_by_role("link", name="New analysis").click()
    page.get_by_role("link", name="Why does it miss").click()
    page.get_by_label("What switches").select_option("MSMH")
    request = simulate(page, server)
    assert (request["series"], request["design"]["sigma"]) == ([], [0.3, 0.5])
    expect(page.locator(".page-header .simulated")).to_be_visible()
    assert len(plotted(page.locator("[data-section=parts] .chart").first)) == 4
    page.get_by_role("link", name="Change settings and run again").click()
    assert simulate(page, server) == request


def test_a_forecast_opens_it_with_the_same_series_and_model(page, server):
    server.import_file(random_walks("missed_duty", "missed_sales").to_csv())
    series, model = [{"name": "missed_duty"}, {"name": "missed_sales"}], {"family": "MS-dVAR", "lags": 0}
    forecast = server.submit({"series": series, "model": model, "draws": 100, "replications": 0})
    page.goto(f"{server.url}/#/runs/{forecast}")
    page.get_by_role("link", name="Split the forecast error").click()
    request = simulate(page, server)
    assert [choice["name"] for choice in request["series"]] == ["missed_duty", "missed_sales"]
    assert model.items() <= request["model"].items()
    assert request["design"] is None
