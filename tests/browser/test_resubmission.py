"""A submission whose reply is lost on the way back."""

from playwright.sync_api import expect

from tests.browser.steps import press, random_walks, run_on_screen, upload


def test_pressing_again_after_a_lost_reply_makes_no_second_run(page, server):
    def lose_the_reply(route):
        assert route.fetch().status == 202
        route.abort()

    page.goto(f"{server.url}/#/new/forecast")
    upload(page, random_walks("resubmitted").to_csv())
    expect(page.locator(".chosen-series strong")).to_have_text("resubmitted")
    page.route("**/api/v1/runs", lose_the_reply, times=1)
    press(page, "Run the forecast")
    expect(page.get_by_text("The server cannot be reached")).to_be_visible()
    press(page, "Run the forecast")
    run = run_on_screen(page, server)
    assert [each["id"] for each in server.api.get("/runs?q=resubmitted").json()["items"]] == [run["id"]]
    server.api.post(f"/runs/{run['id']}/cancel")
