"""Every type of block, in a view that stands in for a run's own."""

import pytest
from playwright.sync_api import expect

from dutycast.presentation import sections as s
from tests.browser.steps import plotted, press, random_walks, run_on_screen


def chart(name):
    return s.Chart(id=name, title=name, figure={"data": [{"y": [1, 3, 2]}], "layout": {"height": 200}})


TABLE = s.Table(
    id="formats",
    title="Formats",
    columns=[
        s.Column(label="Period", format="period"),
        s.Column(label="Free", group="Numbers"),
        s.Column(label="Fixed", decimals=1, group="Numbers"),
        s.Column(label="Share", format="percent", decimals=0),
    ],
    rows=[
        ["2020-04", 0.0123456, -1234.56, 0.256],
        ["2020-Q2", 123456.7, -0.01, None],
        ["2023-24", 9.99996, s.Cell(value=0.5, suffix="**", below=-2.5, strong=True), "n/a"],
        ["2020", -0.00001234, s.Cell(value=0.125, format="percent", decimals=2), 0],
    ],
)
ACTION = s.Action(label="Run it", kind="forecast", request={"series": [{"name": "shown"}], "horizon": 5})
TABS = s.Tabs(label="Which", tabs=[s.Tab(label=name, blocks=[chart(name)]) for name in ("first", "second")])
VIEW = s.View(
    title="Blocks",
    simulated=True,
    sections=[
        s.Section(id="open", title="Open", blocks=[TABS, TABLE, s.Actions(actions=[ACTION])]),
        s.Section(id="detail", title="Detail", blocks=[chart("folded")], technical=True),
    ],
)


@pytest.fixture(autouse=True)
def _showing_the_view(page, server):
    server.import_file(random_walks("shown").to_csv())
    run = {"id": 0, "kind": "forecast", "status": "succeeded", "inputs": [], "created_at": "2024-01-01"}
    page.route("**/api/v1/runs/0", lambda route: route.fulfill(json=run))
    page.route("**/api/v1/runs/0/outputs", lambda route: route.fulfill(json={"items": []}))
    page.route("**/api/v1/runs/0/view", lambda route: route.fulfill(json=VIEW.model_dump(mode="json")))
    page.goto(f"{server.url}/#/runs/0")


def test_tables_follow_their_formats_and_an_action_starts_its_run(page, server):
    expect(page.get_by_text("Simulated data")).to_be_visible()
    assert [row.locator("th, td").all_text_contents() for row in page.locator("tbody tr").all()] == [
        ["Apr 2020", "0.01235", "−1,234.6", "26%"],
        ["2020 Q2", "123,457", "0.0", "–"],
        ["2023-24", "10.00", "0.5**(−2.50)", "n/a"],
        ["2020", "−1.234e−5", "12.50%", "0%"],
    ]
    expect(page.get_by_role("columnheader", name="Numbers")).to_have_attribute("colspan", "2")
    expect(page.locator("td strong")).to_have_text("0.5")
    press(page, "Run it")
    page.wait_for_url(lambda url: not url.endswith("/runs/0"))
    assert run_on_screen(page, server)["request"]["horizon"] == 5


def test_charts_are_drawn_when_revealed_and_follow_the_window(page):
    plotted(page.locator("[data-chart=first]"))
    expect(page.locator(".js-plotly-plot")).to_have_count(1)
    assert page.locator(".js-plotly-plot").evaluate("plot => plot._context.showSendToCloud") is False
    page.get_by_role("tab", name="first").press("ArrowRight")
    plotted(page.locator("[data-chart=second]"))
    page.get_by_role("link", name="Detail").click()
    folded = page.locator("[data-chart=folded]")
    plotted(folded)

    page.set_viewport_size({"width": 700, "height": 800})
    width = folded.locator(".plot").evaluate("plot => plot.clientWidth")
    assert width < 700
    expect(folded.locator(".main-svg").first).to_have_attribute("width", str(width))


def test_every_chart_is_drawn_before_printing(page):
    plotted(page.locator("[data-chart=first]"))
    page.evaluate(
        """addEventListener("beforeprint", () => {
            window.onPaper = document.querySelectorAll(".plot .trace").length;
        })"""
    )
    page.pdf()
    assert page.evaluate("onPaper") == 3
    expect(page.locator("[data-chart=folded]")).to_be_hidden()
