"""Bad input, running again, long lists and a lost connection."""

from playwright.sync_api import expect

from tests.browser.steps import plotted, press, random_walks, run_on_screen, upload


def test_bad_input_is_explained_and_the_form_is_kept(page, server):
    page.goto(f"{server.url}/#/new/forecast")
    upload(page, "no dates here\n", "notes.csv")
    expect(page.get_by_role("alert")).to_contain_text("notes.csv was not imported")

    frame = random_walks("refunds", "refund_claims")
    frame.loc["2015-06", "refunds"] = -5
    upload(page, frame.to_csv())
    expect(page.get_by_text("Imported 2 series: 2 new.")).to_be_visible()
    page.get_by_label("Periods ahead").fill("9")
    page.get_by_label("Transform of refunds").select_option("Logarithm")
    press(page, "Run the forecast")
    expect(page.get_by_role("alert")).to_contain_text("refunds")
    expect(page.get_by_role("alert")).to_contain_text("2015-06")
    expect(page.locator("[aria-invalid=true]")).to_contain_text("refunds")

    page.get_by_label("Transform of refunds").select_option("Automatic")
    press(page, "Run the forecast")
    request = run_on_screen(page, server)["request"]
    assert (request["horizon"], request["series"][0]["transform"]) == (9, "none")


def test_running_again_keeps_hidden_settings_and_points_out_newer_data(page, server):
    frame = random_walks("growing")
    server.import_file(frame[:-3].to_csv())
    events = [{"period": "2016-03"}]
    first = server.submit({"series": [{"name": "growing"}], "events": events, "seed": 5, "end": "2019-09"})
    before = server.api.get(f"/runs/{first}").json()["request"]
    server.import_file(frame.to_csv())
    page.goto(f"{server.url}/#/new/forecast?from={first}")
    expect(page.get_by_text("The sample ends in Sep 2019, but the data run to Dec 2019")).to_be_visible()
    press(page, "Run the forecast")
    assert run_on_screen(page, server)["request"] == before


def test_series_can_be_paged_searched_and_opened(page, server):
    frame = random_walks(*(f"district_{number:02d}" for number in range(30)))
    server.import_file(frame.to_csv())
    page.goto(f"{server.url}/#/series?q=district")
    expect(page.locator("tbody tr")).to_have_count(25)
    press(page, "Next")
    expect(page.get_by_text("26–30 of 30")).to_be_visible()
    page.get_by_label("Search series").fill("district_x")
    expect(page.get_by_text("Nothing matches")).to_be_visible()
    page.get_by_label("Search series").fill("district_07")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("link", name="district_07").click()
    assert plotted(page.locator(".chart"))[0]["y"] == frame["district_07"].tolist()
    page.go_back()
    expect(page.get_by_label("Search series")).to_have_value("district_07")


def test_adding_a_driver_drops_inherited_defaults_but_keeps_choices(page, server):
    frame = random_walks("alone", "late_driver")
    server.import_file(frame[["alone"]].to_csv())
    first = server.submit({"series": [{"name": "alone"}], "start": "2011-01"})
    server.import_file(frame[["late_driver"]][:-2].to_csv())
    page.goto(f"{server.url}/#/new/forecast?from={first}")
    page.get_by_label("Add a stored series").fill("late_driver")
    press(page, "late_driver")
    press(page, "Run the forecast")
    request = run_on_screen(page, server)["request"]
    assert (request["start"], request["end"], request["model"]["family"]) == (
        "2011-01",
        "2019-10",
        "recommended",
    )


def test_a_page_recovers_once_the_server_answers_again(page, server):
    page.route("**/api/v1/**", lambda route: route.abort())
    page.goto(server.url)
    expect(page.get_by_role("alert")).to_contain_text("The server cannot be reached")
    page.unroute("**/api/v1/**")
    press(page, "Try again")
    expect(page.get_by_role("heading", name="Forecast your own revenue")).to_be_visible()
