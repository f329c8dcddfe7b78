"""A server with no data and no worker."""

from playwright.sync_api import expect

from benchmarks.support.server import Server
from tests.browser.steps import press, random_walks

HEADINGS = {
    "/": "No forecast yet",
    "/runs/999999": "There is no such page",
    "/series": "No series yet",
    "/series/abc": "There is no such page",
    "/runs": "No runs yet",
    "/new/constructor": "There is no such page",
}


def test_pages_start_empty_and_the_first_run_says_why_it_waits(page, tmp_path):
    with Server(tmp_path / "home", "--no-demo", "--no-worker") as server:
        for path, heading in HEADINGS.items():
            page.goto(f"{server.url}/#{path}")
            expect(page.get_by_role("heading", name=heading)).to_be_visible()

        server.import_file(random_walks("waiting").to_csv())
        run = server.submit({"series": [{"name": "waiting"}]})
        page.get_by_role("link", name="Overview", exact=True).click()
        expect(page.get_by_text("No worker is running")).to_be_visible()
        expect(page.get_by_role("progressbar")).to_be_visible()
        page.get_by_role("link", name="waiting").click()
        expect(page.get_by_text(f"Run {run}")).to_be_visible()
        press(page, "Cancel the run")
        expect(page.get_by_text("This run was cancelled")).to_be_visible()
        assert server.api.get(f"/runs/{run}").json()["status"] == "cancelled"
