"""Saves a picture of the overview page, for the README. scripts/screenshot runs it."""

import sys

from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch

FIRST_START_MS = 180_000


def save_overview(address, path):
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 720}, device_scale_factor=1.5)
        page.goto(address)
        page.locator(".chart .main-svg").first.wait_for(timeout=FIRST_START_MS)
        if not page.locator(".page-header .simulated").count():
            sys.exit("The latest forecast is of real data. Start a server with a new --home.")
        chart = page.locator(".chart").bounding_box()
        area = {"x": 0, "y": 0, "width": 1280, "height": chart["y"] + chart["height"] + 16}
        page.screenshot(path=path, full_page=True, clip=area)


if __name__ == "__main__":
    save_overview(*sys.argv[1:])
