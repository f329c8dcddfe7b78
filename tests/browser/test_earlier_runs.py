"""An earlier run's page, and what follows from running it again."""

from playwright.sync_api import expect

from tests.browser.steps import press, random_walks, run_on_screen
from tests.outlooks.desk import QUICK


def forecast_of(server, *names, **fields):
    server.import_file(random_walks(*names).to_csv())
    return server.wait_for_run(
        server.submit({"series": [{"name": name} for name in names], **QUICK, **fields})
    )


def test_sections_fill_the_width_beside_their_menu(page, server):
    run = forecast_of(server, "laid_out")
    for path in (f"runs/{run['id']}", f"series/{run['inputs'][0]['series_id']}"):
        page.goto(f"{server.url}/#/{path}")
        page.reload()
        menu = page.get_by_role("navigation", name="Sections").bounding_box()
        section = page.locator(".section").first.bounding_box()
        assert section["x"] > menu["x"] + menu["width"]
        assert section["y"] == menu["y"]
        assert section["width"] > 900


def test_running_again_follows_a_renamed_series_and_reports_a_deleted_one(page, server):
    events = [{"period": "2016-03", "series": ["old_name"]}, {"period": "2017-03", "series": ["doomed"]}]
    run = forecast_of(server, "old_name", "kept", "doomed", events=events)
    renamed, _, doomed = (each["series_id"] for each in run["inputs"])
    assert server.api.patch(f"/series/{renamed}", json={"name": "new_name"}).is_success
    assert server.api.delete(f"/series/{doomed}").is_success
    page.goto(f"{server.url}/#/new/forecast?from={run['id']}")
    expect(page.get_by_text("The series doomed has been deleted")).to_be_visible()
    press(page, "Run the forecast")
    request = run_on_screen(page, server)["request"]
    assert [each["name"] for each in request["series"]] == ["new_name", "kept"]
    assert [each["series"] for each in request["events"]] == [["new_name"]]


def test_a_reproduction_is_not_the_latest_forecast(page, server):
    old, new = forecast_of(server, "last_spring"), forecast_of(server, "this_autumn")
    server.wait_for_run(server.api.post(f"/runs/{old['id']}/reproduce").json()["id"])
    page.goto(server.url)
    expect(page.get_by_role("link", name="Open the full forecast")).to_have_attribute(
        "href", f"#/runs/{new['id']}"
    )
