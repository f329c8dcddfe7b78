"""The forms take their bounds, defaults, choices and families from the OpenAPI document."""

import pytest
from playwright.sync_api import expect

from dutycast.analyses.registry import KINDS
from tests.browser.steps import press, random_walks, run_on_screen, upload

DOCUMENT = "**/api/v1/openapi.json"
FAMILIES = [
    {"name": "steady", "title": "Steady state", "options": []},
    {"name": "MS-plain-VECM", "title": "Not what its name suggests", "options": ["lags"]},
    {"name": "wavy", "title": "Waves", "options": ["lags", "regimes", "rank", "errors"]},
]


@pytest.fixture
def fields(page, server):
    """Gives the properties of a named schema. The page receives whatever a test makes of them."""
    document = server.api.get("/openapi.json").json()
    page.route(DOCUMENT, lambda route: route.fulfill(json=document))
    schemas = document["components"]["schemas"]
    return lambda name: (schemas.get(f"{name}-Input") or schemas[name])["properties"]


def unfold(page, *summaries):
    for summary in summaries:
        page.locator("summary", has_text=summary).first.click()


def offered(select):
    return select.locator("option")


def sent(page, button):
    """The request that a button submits, which the server never sees."""
    page.route("**/api/v1/runs", lambda route: route.abort(), times=1)
    with page.expect_request("**/api/v1/runs") as caught:
        press(page, button)
    expect(page.get_by_role("alert")).to_be_visible()
    return caught.value.post_data_json["request"]


def test_bounds_defaults_and_choices_follow_the_document(page, server, fields):
    fields("ForecastRequest")["draws"].update(minimum=7, maximum=70, default=42)
    fields("ForecastRequest")["currency"]["anyOf"][0]["maxLength"] = 3
    fields("ForecastRequest")["events"]["maxItems"] = 1
    fields("EventChoice")["kind"].update(enum=["slow_ramp", "step"], default="slow_ramp")
    page.goto(f"{server.url}/#/new/forecast")
    unfold(page, "Simulation", "Policy events")
    draws = page.get_by_label("Simulated paths")
    assert [draws.get_attribute(name) for name in ("min", "max", "placeholder")] == ["7", "70", "42"]
    expect(page.get_by_label("Unit of amounts")).to_have_attribute("maxlength", "3")

    press(page, "Add an event")
    expect(offered(page.get_by_label("Kind"))).to_have_text(["Step: lasting", "Slow ramp"])
    press(page, "Add an event")
    expect(page.get_by_text("This list takes at most 1.")).to_be_visible()
    page.get_by_label("When").fill(" 2016-03 ")
    assert sent(page, "Run the forecast")["events"] == [{"period": "2016-03", "kind": "slow_ramp"}]
    press(page, "Remove")
    expect(page.get_by_text("This list takes at most 1.")).to_be_hidden()


def test_exclusive_bounds_and_lists_of_numbers_are_checked(page, server, fields):
    fields("ErrorDesign")["alpha"].update(exclusiveMaximum=0.5, default=0.25)
    fields("ErrorDesign")["levels"]["items"].update(minimum=-3, maximum=3)
    page.goto(f"{server.url}/#/new/forecast-errors")
    expect(page.get_by_label("Weight of the lag")).to_have_value("0.25")
    for label, text, fault in [
        ("Weight of the lag", "0.5", "Enter a number above -1 and below 0.5."),
        ("Weight of the lag", "0.49", ""),
        ("Intercepts or means", "1", "Enter 2 values, each a number from -3 to 3."),
        ("Intercepts or means", "1 4", "Enter 2 values, each a number from -3 to 3."),
        ("Intercepts or means", "1, 3", ""),
    ]:
        page.get_by_label(label).fill(text)
        assert page.get_by_label(label).evaluate("input => input.validationMessage") == fault


def test_a_forecast_offers_the_documents_families_with_their_options(page, server, fields):
    fields("ModelChoice")["family"]["x-families"] = FAMILIES
    page.goto(f"{server.url}/#/new/forecast")
    upload(page, random_walks("followed_duty", "followed_sales").to_csv())
    expect(page.get_by_label("Target: followed_duty")).to_be_checked()
    unfold(page, "Model")
    family = page.get_by_label("Family")
    expect(offered(family)).to_have_text([each["title"] for each in FAMILIES])
    assert sent(page, "Run the forecast")["model"] == {"family": "steady"}
    family.select_option("wavy")
    page.get_by_label("Regimes", exact=True).fill("3")
    expected = {"family": "wavy", "lags": "sic", "regimes": 3, "rank": "trace", "errors": "gaussian"}
    assert sent(page, "Run the forecast")["model"] == expected
    family.select_option("MS-plain-VECM")
    assert sent(page, "Run the forecast")["model"] == {"family": "MS-plain-VECM", "lags": "sic"}

    page.goto(f"{server.url}/#/new/forecast-errors")
    expect(offered(family)).to_have_text(["Chosen to suit the series", "Waves"])


def test_a_race_offers_them_too(page, server, fields):
    fields("RaceModel")["family"]["x-families"] = FAMILIES
    fields("BacktestRequest")["models"]["examples"] = [[{"family": "wavy", "lags": 2}]]
    page.goto(f"{server.url}/#/new/backtest")
    page.get_by_label("Models that race").select_option("own")
    press(page, "Add a model")
    added = page.get_by_role("group", name="Model 2")
    expect(offered(added.get_by_label("Family"))).to_have_text([each["title"] for each in FAMILIES])
    expect(added.get_by_label("Lags", exact=True)).to_be_disabled()
    expected = [{"family": "wavy", "lags": 2, "errors": "gaussian"}, {"family": "steady"}]
    assert sent(page, "Run the backtest")["models"] == expected


def test_an_inherited_combination_keeps_its_members(page, server):
    server.import_file(random_walks("combined_duty").to_csv())
    model = {"family": "combination", "members": [{"family": "flat"}, {"family": "last-year"}]}
    first = server.submit({"series": [{"name": "combined_duty"}], "model": model, "draws": 100})
    page.goto(f"{server.url}/#/new/forecast?from={first}")
    press(page, "Run the forecast")
    assert run_on_screen(page, server)["request"] == server.api.get(f"/runs/{first}").json()["request"]


def test_options_without_a_family_still_leave_it_to_the_server(page, server):
    server.import_file(random_walks("implied_duty").to_csv())
    request = {"series": [{"name": "implied_duty"}], "model": {"lags": 1}, "draws": 100, "replications": 0}
    outlook = server.api.post("/outlooks", json={"name": "Implied", "request": request}).json()["id"]
    page.goto(f"{server.url}/#/outlooks/{outlook}/edit")
    press(page, "Save the changes")
    page.wait_for_url(f"**/#/outlooks/{outlook}")
    model = server.api.get(f"/outlooks/{outlook}").json()["request"]["model"]
    assert server.api.delete(f"/outlooks/{outlook}").is_success
    assert (model.get("family"), model["lags"]) == (None, 1)


def test_every_form_opens_on_one_fetch_of_the_document(page, server):
    fetched = []
    page.on("request", lambda request: request.url.endswith("openapi.json") and fetched.append(request))
    for kind in KINDS:
        page.goto(f"{server.url}/#/new/{kind}")
        expect(page.locator("form button[type=submit]")).to_be_visible()
    assert len(fetched) == 1


@pytest.mark.parametrize("status", [404, 500])
def test_without_the_document_a_form_shows_the_error_and_recovers(page, server, status):
    page.route(DOCUMENT, lambda route: route.fulfill(status=status))
    page.goto(f"{server.url}/#/runs")
    expect(page.get_by_role("heading", name="Runs", exact=True)).to_be_visible()
    page.goto(f"{server.url}/#/new/forecast")
    expect(page.get_by_role("heading", name="This page could not be loaded")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text(f"status {status}")
    page.unroute(DOCUMENT)
    press(page, "Try again")
    expect(page.get_by_role("button", name="Run the forecast")).to_be_visible()
