"""A fresh install shows a page at once, which follows the compiler and becomes the dashboard."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import APP, serve, sidm_serve

# Makes a server take the count of compiled kernels from a file, and wait until it is full.
SLOW_COMPILER = """
import pathlib, time
from sidm_model import kernels

def progress():
    return len(pathlib.Path("compiled").read_text()), 4

def warm_up(load=kernels.warm_up):
    while not kernels.is_compiled():
        if "!" in pathlib.Path("compiled").read_text():
            raise MemoryError
        time.sleep(0.05)
    load()

kernels.progress, kernels.warm_up = progress, warm_up
"""
LINK = "?theme=dark&m_x_gev=37#kept"


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(SLOW_COMPILER)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(APP.parents[1])]))
    Path(tmp_path, "compiled").write_text("x")
    return tmp_path / "compiled"


@pytest.fixture
def tab(browser):
    with browser.new_context() as context:
        yield context.new_page()


def expect_count(tab, count):
    expect(tab.get_by_role("progressbar")).to_have_attribute(
        "aria-valuenow", str(count), timeout=30_000
    )


def test_a_groups_server_waits_behind_its_log_in_and_keeps_the_link(compiled, tab, tmp_path):
    (tmp_path / "users.json").write_text('{"ada": "a long password"}')
    flags = ("--num-procs", "2", "--prefix", "sidm", "--basic-auth", "users.json")
    with sidm_serve(tmp_path, *flags) as server:
        health = tab.request.get(f"{server.url}health")
        assert (health.status, health.json()) == (503, {"status": "starting"})
        tab.goto(server.url + LINK)
        tab.get_by_label("Name").fill("ada")
        tab.get_by_label("Password").fill("a long password")
        tab.keyboard.press("Enter")
        expect_count(tab, 1)
        expect(tab.locator("html")).to_have_css("color-scheme", "dark")
        compiled.write_text("xxx")
        expect_count(tab, 3)

        with tab.expect_navigation(timeout=90_000):
            compiled.write_text("xxxx")
        assert tab.url.endswith("#kept")
        tab.wait_for_function("window.sidmPainted?.query.includes('m_x_gev=37')", timeout=90_000)
        assert tab.request.get(f"{server.url}health").json() == {"status": "ok"}
        assert "3 of 4 routines compiled" in server.log.read_text()
        assert "Traceback" not in server.log.read_text()


def test_plain_panel_serve_waits_too_and_owns_up_to_a_failure(compiled, tab, tmp_path):
    with serve(APP, tmp_path) as server:
        tab.goto(server.url)
        expect_count(tab, 1)
        compiled.write_text("x!")
        expect(tab.get_by_role("alert")).to_contain_text("could not be compiled", timeout=30_000)
        assert "MemoryError" in server.log.read_text()
