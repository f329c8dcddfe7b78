"""The main pages pass axe-core's rules, at a tablet's width, where tables start to scroll."""

import os
from pathlib import Path

import pytest

from tests.browser.steps import plotted, random_walks
from tests.outlooks.desk import QUICK

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
VIOLATIONS = """async () => {
    const { violations } = await axe.run({ resultTypes: ["violations"] });
    return violations.flatMap(({ help, nodes }) => nodes.map(({ html }) => `${help}: ${html}`));
}"""


@pytest.fixture(scope="module")
def axe():
    if not AXE.exists():
        reason = "axe-core is missing. Run npm ci."
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return AXE.read_text(encoding="utf-8")


def test_the_main_pages_break_no_rule(axe, page, server):
    names = ["axe_duty", "axe_prices"]
    series = server.import_file(random_walks(*names).to_csv())["series"][0]["id"]
    run = server.submit({"series": [{"name": name} for name in names], **QUICK})
    server.wait_for_run(run)
    frozen = server.api.post("/rounds", json={"name": "Accessible round", "run_id": run}).json()
    outlook = f"/outlooks/{frozen['outlook_id']}"
    paths = ["/", "/series", "/series/import", f"/series/{series}", "/sources/new", "/runs", "/new"]
    paths += [f"/new/forecast?from={run}", f"/runs/{run}", f"/runs/{run}/assumptions"]
    paths += [outlook, f"/rounds/{frozen['id']}"]

    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto(f"{server.url}/#/nowhere")
    page.evaluate(axe)
    found = {}
    for path in paths:
        heading = page.wait_for_selector("h1")
        page.goto(f"{server.url}/#{path}")
        heading.wait_for_element_state("hidden")
        page.wait_for_selector("h1")
        assert page.locator("h1").first.inner_text() != "There is no such page"
        if page.locator(".chart").count():
            plotted(page.locator(".chart").first)
        page.locator("form details").evaluate_all("folds => folds.forEach(fold => { fold.open = true })")
        found[path] = page.evaluate(VIOLATIONS)
    server.api.delete(outlook)
    assert {path: faults for path, faults in found.items() if faults} == {}

    page.evaluate("document.querySelector('main').append(document.createElement('input'))")
    assert "Form elements must have labels" in page.evaluate(VIOLATIONS)[0]
