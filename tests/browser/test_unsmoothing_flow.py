"""From a file of valuations to its true returns, with every option there and back."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from dutycast.analyses.unsmoothing.demo import valuation_series
from tests.browser.steps import plotted, press, run_on_screen, upload


def finish(page, server):
    before = page.url
    press(page, "Unsmooth the index")
    page.wait_for_url(lambda url: url != before)
    run = server.wait_for_run(run_on_screen(page, server)["id"])
    assert run["status"] == "succeeded", run["error"]
    expect(page.locator(".key-figures").first).to_be_visible()
    return run


def test_an_index_is_unsmoothed_and_its_options_come_back(page, server):
    index, shares, rate = (series.values for series in valuation_series())
    frame = pd.DataFrame({"un_shares": shares, "un_index": index, "un_rate": rate})
    page.goto(f"{server.url}/#/new/unsmoothing")
    upload(page, frame.to_csv(index_label="date"))
    page.get_by_label("Index: un_index").check()
    page.get_by_label("Use of un_rate").select_option("Its changes")
    for fold in ("Models", "Search", "Simulation"):
        page.locator("summary", has_text=fold).click()
    page.get_by_role("checkbox", name="TAR-TAR").uncheck()
    page.get_by_role("textbox", name="Fixed alpha").fill("0.5, 0.2")
    page.get_by_label("The index's own last return").select_option("Leave it out")
    page.get_by_label("Least share in a regime").fill("0.1")
    page.get_by_label("Bootstrap draws").fill("39")
    run = finish(page, server)

    request = run["request"]
    assert [(one["name"], one["transform"]) for one in request["series"] + request["indicators"]] == [
        ("un_index", "log"),
        ("un_shares", "log"),
        ("un_rate", "difference"),
    ]
    expected = {"alpha": [0.5, 0.2], "own_returns": False, "trim": 0.1, "replications": 39}
    assert expected.items() <= request.items()
    assert "TAR-TAR" not in request["families"]
    expect(page.locator("[data-section=models]")).to_contain_text("AR-TAR on un_shares (return) was chosen")
    result = server.api.get(f"/runs/{run['id']}/result").json()
    drawn = plotted(page.locator("[data-section=headline] .chart").first)[0]["y"]
    assert drawn == pytest.approx(result["models"][result["chosen"]]["returns"], rel=1e-4)
    page.get_by_role("link", name="Change settings and run again").click()
    assert finish(page, server)["request"] == request

    recipe = {"kind": "run", "run_id": run["id"], "output": "index"}
    saved = server.api.post("/series", json={"name": "un_true_index", "recipe": recipe}).json()
    assert server.api.get(f"/series/{saved['id']}").json()["values"] == result["index"]
