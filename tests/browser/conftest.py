import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import APP, Visitor, launch_chromium, serve

expect.set_options(timeout=15_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        if chromium is None:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop("no Chromium: put one on the PATH, or run `playwright install chromium`")
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with serve(APP, tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="package")
def first_visitor(browser, server):
    return Visitor(browser, server.url)


@pytest.fixture
def visitor(first_visitor, server):
    """One page for many tests, as loading is slow. Each test sets what it relies on."""
    yield first_visitor
    problems, first_visitor.problems[:] = list(first_visitor.problems), []
    assert problems == []
    assert "Traceback" not in server.log.read_text()
