"""Downloads, and the briefing opened from disk."""

from xml.etree import ElementTree

import openpyxl
import pytest
from playwright.sync_api import expect

from dutycast.analyses.registry import KINDS
from tests.browser.steps import plotted, random_walks
from tests.exports.awkward import awkward_run
from tests.outlooks.desk import QUICK


def download(page, control, folder):
    with page.expect_download() as started:
        control.click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


@pytest.mark.parametrize("kind", KINDS)
def test_a_briefing_shows_everything_offline_and_its_images_keep_their_labels(browser, kind, tmp_path):
    analysis, file = awkward_run(kind), tmp_path / "briefing.html"
    analysis.to_report(file)
    with browser.new_context(offline=True) as context:
        page, faults = context.new_page(), []
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.startswith("http") and faults.append(request.url))
        page.goto(file.as_uri())
        expect(page.locator(".eyebrow")).to_contain_text("Simulated data")
        expect(page.locator(".table:visible")).to_have_count(len(analysis.tables))
        expect(page.locator(".chart:visible")).to_have_count(len(analysis.figures))
        expect(page.locator("main b, main script")).to_have_count(0)
        assert page.locator("h1").text_content() == analysis._document.view.title
        chart = page.locator(".chart").first
        plotted(chart)
        image = ElementTree.parse(download(page, chart.get_by_role("button", name="SVG"), tmp_path))
        title = "".join(image.find(".//{*}text[@class='gtitle']").itertext())
        wanted = chart.locator("figcaption").text_content() + "Simulated data"
        assert "".join(title.replace("\u200b", "").split()) == "".join(wanted.split())
    assert faults == []


def test_a_runs_page_offers_its_files_and_an_outlook_its_addresses(page, server, tmp_path):
    server.import_file(random_walks("exported").to_csv())
    run = server.submit({"series": [{"name": "exported"}], **QUICK})
    server.wait_for_run(run)
    page.goto(f"{server.url}/#/runs/{run}")
    table = page.locator("[data-table=fiscal-year-table]")
    shown = table.locator("tbody tr").last.locator("td").nth(1).inner_text()
    book = download(page, page.get_by_role("link", name="Excel"), tmp_path)
    rows = openpyxl.load_workbook(book)["Fiscal year table"].values
    total = [row[2] for row in rows if isinstance(row[2], float)][-1]
    assert f"{total:,.{len(shown.partition('.')[2])}f}" == shown
    assert "Total" in download(page, table.get_by_role("link", name="CSV"), tmp_path).read_text("utf-8")
    picture = download(page, page.get_by_role("button", name="PNG").first, tmp_path)
    assert (picture.name, picture.read_bytes()[:4]) == (f"run-{run}-fan-1.png", b"\x89PNG")
    assert download(page, page.get_by_role("link", name="Briefing"), tmp_path).suffix == ".html"

    outlook = server.api.post("/outlooks", json={"name": "Exported", "run_id": run}).json()["id"]
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{server.url}/#/outlooks/{outlook}")
    expect(page.locator(".outlook-page .key-figures")).to_be_visible()
    page.get_by_role("button", name="Copy").first.click()
    expect(page.get_by_text("Copied the address")).to_be_visible()
    assert "fiscal_year," in server.api.get(page.evaluate("navigator.clipboard.readText()")).text
    server.api.delete(f"/outlooks/{outlook}")
