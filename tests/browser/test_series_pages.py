"""The import page, a series' page and the form that derives one."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import drop, plotted, press, random_walks, upload
from tests.reference import reference_path


def stored(server, name):
    (item,) = (
        each for each in server.api.get("/series", params={"q": name}).json()["items"] if each["name"] == name
    )
    return server.api.get(f"/series/{item['id']}").json()


def test_one_series_of_an_agency_workbook_is_renamed_and_taken_to_a_forecast(page, server):
    page.goto(f"{server.url}/#/series")
    page.locator("input[type=file]").set_input_files(reference_path("files/abs_643202.xlsx"))
    press(page, "Choose none")
    row = page.locator(".import-preview tbody tr").first
    expect(row.locator(".sparkline")).to_be_visible()
    row.get_by_role("checkbox").check()
    row.locator("input[type=text]").fill("page_median")
    before = server.api.get("/series").json()["total"]
    press(page, "Import 1 series")
    press(page, "Start a forecast")
    expect(page.locator(".chosen-series strong")).to_have_text("page_median")
    assert server.api.get("/series").json()["total"] == before + 1


def test_an_ambiguous_file_is_settled_in_the_browser(page, server):
    page.goto(f"{server.url}/#/new/forecast")
    drop(page, "month,page_twice\n2020-01,1\n2020-01,2\n2020-02,5\n")
    press(page, "Choose how to read it")
    page.get_by_label("Two values for one period").select_option("Add them up")
    press(page, "Import 1 series")
    expect(page.get_by_text("Imported 1 series: 1 new")).to_be_visible()
    assert stored(server, "page_twice")["values"] == [3, 5]


def test_pasted_values_are_matched_held_confirmed_and_seen_as_they_were(page, server):
    frame = random_walks("page_duty")
    server.import_file(frame[:100].to_csv())
    page.goto(f"{server.url}/#/series/import")
    page.get_by_label("Pasted table").fill((1000 * frame[95:]).to_csv(sep="\t", header=["Receipts"]))
    press(page, "Read the text")
    page.get_by_label("Store Receipts as").fill("page_duty")
    page.keyboard.press("Tab")
    expect(page.get_by_text("Held for confirmation")).to_be_visible()
    press(page, "Import 1 series")
    page.get_by_role("link", name="Confirm or reject").click()
    page.get_by_role("button", name="rescale the rest").click()
    expect(page.get_by_text("Vintage 2 revised 100 and added 20")).to_be_visible()
    assert stored(server, "page_duty")["values"] == pytest.approx(1000 * frame.page_duty)

    page.get_by_role("link", name="Vintage 1").click()
    expect(page.get_by_text("This is vintage 1")).to_be_visible()
    assert plotted(page.locator(".chart"))[0]["y"] == frame.page_duty[:100].tolist()
    page.get_by_label("The data as of").fill("2001-01-01")
    press(page, "Show")
    expect(page.get_by_role("alert")).to_contain_text("first imported")


def test_a_series_is_derived_edited_downloaded_and_deleted(page, server):
    frame = random_walks("page_part")
    page.goto(f"{server.url}/#/series/import")
    upload(page, frame.to_csv())
    press(page, "Import 1 series")
    page.get_by_role("link", name="See the series").click()
    page.get_by_role("link", name="Derive a series").click()
    page.get_by_label("Add a series").fill("page_part")
    page.get_by_role("button", name="page_part").click()
    page.get_by_label("Name", exact=True).fill("page_quarters")
    press(page, "Derive the series")
    page.get_by_role("link", name="Edit or delete").click()
    page.get_by_label("Name", exact=True).fill("page_renamed")
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("page_renamed")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    period, value = download.value.path().read_text().splitlines()[1].split(",")
    assert (period, float(value)) == ("2010-Q1", pytest.approx(frame.page_part[:3].sum()))

    page.get_by_role("link", name="Edit or delete").click()
    press(page, "Delete the series")
    press(page, "Delete it")
    page.wait_for_url("**/#/series")
    assert server.api.get("/series", params={"q": "page_renamed"}).json()["total"] == 0
