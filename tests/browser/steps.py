"""What a user does, and what they see."""

import numpy as np
import pandas as pd


def random_walks(*names, periods=120):
    steps = np.random.default_rng(0).normal(0.003, 0.05, (periods, len(names)))
    index = pd.period_range("2010-01", periods=periods, freq="M", name="date")
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), index=index, columns=names).round(2)


def upload(page, content, name="data.csv"):
    file = {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    page.locator("input[type=file]").set_input_files(file)


def drop(page, content, name="data.csv"):
    transfer = page.evaluate_handle(
        """([content, name]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([content], name));
            return transfer;
        }""",
        [content, name],
    )
    page.locator(".drop-zone").dispatch_event("drop", {"dataTransfer": transfer})


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def plotted(chart):
    """Scrolls to a chart, and returns the traces that Plotly drew."""
    chart.scroll_into_view_if_needed()
    chart.locator(".trace").first.wait_for(state="attached")
    return chart.locator(".plot").evaluate("plot => plot.data")


def run_on_screen(page, server):
    page.wait_for_url("**/#/runs/*")
    return server.api.get(f"/runs/{page.url.rpartition('/')[2]}").json()
