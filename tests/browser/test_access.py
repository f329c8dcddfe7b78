"""Signing in, what a viewer is offered, tokens, and the API reference."""

import httpx
import pytest
from playwright.sync_api import expect

from benchmarks.support.server import Server
from tests.access.office import PASSWORD
from tests.browser.steps import plotted, press
from tests.outlooks.desk import REQUEST, months

# All that a viewer's buttons may say. Tabs and the zoom tools of a chart aside.
READING = {"Print", "PNG", "SVG", "Copy", "Show", "Previous", "Next"}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """A server with a little of everything, an admin and a viewer."""
    folder = tmp_path_factory.mktemp("access")
    (folder / "drop").mkdir()
    environment = {"DUTYCAST_WARM_UP": "false", "DUTYCAST_FOLDER_ROOT": str(folder)}
    with Server(folder / "home", "--no-demo", **environment) as server:
        server.import_file(months("2024-06").to_csv())
        run = server.submit(
            {**REQUEST, "adjustments": [{"name": "Relief", "amount": -50, "start": "2024-07"}]}
        )
        server.wait_for_run(run)
        server.import_file((1000 * months("2024-06")[["sales"]]).to_csv())
        for path, body in [
            ("/rounds", {"name": "Budget", "run_id": run}),
            ("/rounds", {"name": "Update", "run_id": run}),
            ("/sources", {"name": "Drop", "location": {"kind": "folder", "path": "drop"}}),
            ("/users", {"name": "chief", "role": "admin", "password": PASSWORD}),
        ]:
            server.api.post(path, json=body).raise_for_status()
        reply = server.api.post("/session", json={"name": "chief", "password": PASSWORD})
        cookie = reply.headers["set-cookie"].partition(";")[0]
        server.api.headers.update({"Cookie": cookie, "X-CSRF-Token": reply.json()["csrf_token"]})
        server.api.post("/users", json={"name": "reader", "role": "viewer", "password": PASSWORD})
        yield server


def sign_in(page, name, password=PASSWORD):
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_label("Password", exact=True).fill(password)
    press(page, "Sign in")


def test_a_viewer_signs_in_and_is_offered_nothing_that_would_fail(page, shared):
    page.goto(f"{shared.url}/#/runs/1")
    sign_in(page, "reader", "not the password")
    expect(page.get_by_role("alert")).to_contain_text("The name or the password is wrong.")
    sign_in(page, "reader")
    plotted(page.locator(".chart").first)
    assert page.evaluate("document.cookie") == ""
    for kind in ("PNG", "SVG"):
        with page.expect_download():
            page.get_by_role("button", name=kind).first.click()

    # Follow every link that a viewer can see.
    waiting, seen = ["#/"], {"#/", "#/account"}
    while waiting:
        visit(page, shared, address := waiting.pop())
        expect(page.get_by_role("heading", name="Your role cannot")).to_have_count(0)
        assert (
            set(page.locator("main button:visible:not([role=tab], .modebar-btn)").all_text_contents())
            <= READING
        ), address
        expect(page.locator(".drop-zone:visible")).to_have_count(0)
        links = page.locator("a[href^='#/']:visible").evaluate_all("all => all.map(a => a.hash)")
        fresh = {link.partition("?")[0] for link in links} - seen
        waiting, seen = waiting + sorted(fresh), seen | fresh
    assert {"#/runs/1", "#/series/3", "#/outlooks/1", "#/rounds/1", "#/rounds/compare", "#/sources/1"} <= seen

    visit(page, shared, "#/new/forecast")
    expect(page.locator("h1")).to_have_text("Your role cannot use this page")
    page.get_by_role("link", name="reader").click()
    press(page, "Sign out")
    expect(page.locator("h1")).to_have_text("Sign in")


def visit(page, server, address):
    page.locator("main").evaluate("main => main.replaceChildren()")
    page.goto(f"{server.url}/{address}")
    expect(page.locator("main h1").first).to_be_visible()
    expect(page.locator("main .loading:visible")).to_have_count(0)


def test_an_admin_makes_a_token_and_a_user_and_outlasts_the_session(page, shared):
    page.goto(f"{shared.url}/#/account")
    sign_in(page, "chief")
    page.get_by_label("What it is for").fill("Budget workbook")
    press(page, "Make a token")
    token = page.get_by_label("Your new token").input_value()

    def refresh_workbook():
        address = f"{shared.url}/api/v1/outlooks/1/fiscal-years.csv"
        return httpx.get(address, auth=("excel", token), trust_env=False).status_code

    assert refresh_workbook() == 200
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Revoke Budget workbook")
    expect(page.get_by_text("There are no tokens.")).to_be_visible()
    assert refresh_workbook() == 401

    page.get_by_role("link", name="Users").click()
    page.get_by_role("link", name="Add a user").click()
    page.get_by_label("Name").fill("newcomer")
    page.get_by_label("Password").fill(PASSWORD)
    page.context.clear_cookies()
    press(page, "Add the user")
    page.get_by_role("dialog").get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    page.get_by_role("link", name="newcomer").click()
    page.get_by_label("Role").select_option("analyst")
    press(page, "Save")
    expect(page.get_by_role("row", name="newcomer")).to_contain_text("Analyst")

    page.goto(f"{shared.url}/#/audit")
    expect(page.get_by_role("row", name="Changed newcomer from viewer to analyst.")).to_contain_text("chief")

    page.goto(f"{shared.url}/docs")
    route = page.locator(".route", has_text="Create round")
    route.locator("summary").first.click()
    expect(route.get_by_text("A forecast that has succeeded.")).to_be_visible()
    route.get_by_text("RoundScenario").click()
    expect(route.get_by_text("After adjustments.", exact=True)).to_be_visible()


def test_the_login_page_says_when_plain_http_stops_it(page, shared):
    # As it is on any address but loopback's.
    page.add_init_script("Object.defineProperty(window, 'isSecureContext', {value: false})")
    page.goto(shared.url)
    expect(page.get_by_role("alert")).to_contain_text("You cannot sign in over plain HTTP.")
    expect(page.get_by_role("button", name="Sign in")).to_be_disabled()


def test_the_policy_stops_a_script_that_is_not_ours(browser, shared):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(shared.url)
        directive = page.evaluate("""() => new Promise((resolve) => {
            addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
            window.ran = () => resolve("none");
            document.head.append(Object.assign(document.createElement("script"), {text: "ran()"}));
        })""")
    assert directive == "script-src-elem"
