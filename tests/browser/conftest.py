"""A real browser. A test fails if its page logs an error, breaks its security policy or calls another host."""

import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import find_chromium, launch

# Only ends a hang.
PATIENCE_MS = 180_000
# Chromium logs every refusal by the API, which the dashboard shows to the user and the tests check there.
REFUSAL = "Failed to load resource"
REPORT_VIOLATIONS = """addEventListener("securitypolicyviolation", (event) =>
    console.error(`The policy's ${event.effectiveDirective} refused ${event.blockedURI}`))"""
# The forms ask a new user for the fiscal year. Tests start as a user who has answered.
REMEMBER_JULY = """if (location.protocol === "http:") localStorage["dutycast.fiscal_year_start"] ??= 7"""


@pytest.fixture(scope="module")
def browser():
    """Not kept for the session, since Playwright's event loop would get in the way of other tests."""
    if find_chromium() is None:
        reason = "Chromium is not on PATH."
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright, launch(playwright) as chromium:
        yield chromium


@pytest.fixture
def page(browser):
    faults = []

    def on_console(message):
        refusal = message.text.startswith(REFUSAL) and "/api/v1/" in message.location["url"]
        if message.type == "error" and not refusal:
            faults.append(message.text)

    def on_request(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.hostname not in ("127.0.0.1", "localhost"):
            faults.append(f"A request went to {request.url}")

    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(REPORT_VIOLATIONS)
        context.add_init_script(REMEMBER_JULY)
        context.on("console", on_console)
        context.on("request", on_request)
        context.on("weberror", lambda event: faults.append(str(event.error)))
        yield context.new_page()
    assert faults == []
