"""Pages in headless Chromium."""

import os
import shutil
from contextlib import contextmanager

import pytest


@contextmanager
def chromium():
    try:
        from playwright import sync_api
    except ImportError:
        _give_up("needs playwright")
    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    with sync_api.sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=found)
        except sync_api.Error as error:
            _give_up(f"needs Chromium: {error.message.splitlines()[0]}")
        yield browser
        browser.close()


def _give_up(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@contextmanager
def opened(browser, path):
    """The page, which must ask for no other file, and raise no error or dialog."""
    page, troubles = browser.new_page(offline=True), []
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda trouble: troubles.append(trouble))
    page.on("request", lambda r: r.url == path.as_uri() or troubles.append(r.url))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert not troubles
