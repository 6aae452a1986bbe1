import json
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from playwright.sync_api import expect

from dashboard.state.opening import opening_values
from sidm_model import YukawaModel
from tests.browser.driver import APP, Visitor

OPENING = opening_values()
OPENING_MASS = f"{OPENING['m_x_gev']:g}"
NAME = "<b>$x_1$</b> & ;%"


def press(visitor, name):
    visitor.page.get_by_role("button", name=name, exact=True).click()


def set_mass(visitor, text):
    visitor.type("Dark matter", text)
    visitor.wait_for(m_x_gev=text)


def load(visitor, content):
    with visitor.page.expect_file_chooser() as chooser:
        press(visitor, "Load a file…")
    chooser.value.set_files({"name": "a.json", "mimeType": "application/json", "buffer": content})


def test_a_pin_is_named_drawn_shared_saved_and_loaded(visitor):
    page = visitor.page
    press(visitor, "Explore")
    press(visitor, "Reset")
    set_mass(visitor, "40")
    press(visitor, "Pin this model")
    visitor.type("Name of pin 1", NAME)
    set_mass(visitor, "300")
    expect(page.locator(".legend li", has_text=NAME)).to_have_count(4)
    v, sigma = visitor.layer("cross_section", "pin_1")
    pinned = YukawaModel(m_x_gev=40, m_phi_mev=OPENING["m_phi_mev"], alpha=OPENING["alpha"])
    np.testing.assert_allclose(sigma, pinned.sigma_over_m(v), rtol=2e-3)

    # As on plain http
    page.evaluate("""Object.defineProperty(navigator, "clipboard", {configurable: true})""")
    press(visitor, "Share")
    press(visitor, "Copy link")
    expect(page.get_by_text("Link copied.")).to_be_visible()
    page.evaluate("delete navigator.clipboard")
    with page.expect_download() as download:
        press(visitor, "Save to a file")
    saved, shown = download.value.path().read_bytes(), visitor.painted()
    assert json.loads(saved)["state"]["pins"][0]["name"] == NAME
    page.keyboard.press("Escape")
    box = visitor.box("Name of pin 1")
    box.press("ControlOrMeta+a")
    box.press("ControlOrMeta+v")
    assert dict(parse_qsl(urlsplit(box.input_value()).query)) == shown
    box.press("Escape")

    press(visitor, f"Go to {NAME}")
    visitor.wait_for(m_x_gev="40")
    press(visitor, f"Remove {NAME}")
    visitor.wait_for(pins=None)
    press(visitor, "Share")
    load(visitor, saved[:50])
    expect(page.get_by_text("a.json was not loaded: it is not valid JSON")).to_be_visible()
    load(visitor, saved)
    visitor.wait_for(**shown)
    page.keyboard.press("Escape")
    press(visitor, "Reset")
    visitor.wait_for(pins=None, m_x_gev=OPENING_MASS)


def test_a_drag_is_one_step_and_a_reset_is_another(visitor):
    mouse = visitor.page.mouse
    set_mass(visitor, "77")
    mouse.move(*visitor.along("Dark matter", 0.5))
    mouse.down()
    visitor.page.wait_for_function("!sidmPainted.query.includes('m_x_gev=77&')")
    x, y = visitor.along("Dark matter", 1)
    mouse.move(x + 5, y, steps=5)
    mouse.up()
    visitor.wait_for(m_x_gev="10000")
    press(visitor, "Reset")
    visitor.wait_for(m_x_gev=OPENING_MASS)
    press(visitor, "Step back")
    visitor.wait_for(m_x_gev="10000")
    visitor.page.keyboard.press("Control+z")
    visitor.wait_for(m_x_gev="77")
    expect(visitor.box("Dark matter")).to_have_value("77")
    press(visitor, "Reset")
    visitor.wait_for(m_x_gev=OPENING_MASS)


def test_a_late_answer_leaves_what_is_being_typed(visitor):
    box, keyboard = visitor.box("Dark matter"), visitor.page.keyboard

    def reset_arrives():
        # A dispatched click leaves the focus in the box, as when the server is slow to answer.
        visitor.page.get_by_role("button", name="Reset", exact=True).dispatch_event("click")
        visitor.wait_for(m_x_gev=OPENING_MASS)

    set_mass(visitor, "77")
    box.press("ControlOrMeta+a")
    reset_arrives()
    keyboard.type("4")
    expect(box).to_have_value("4")
    keyboard.press("Enter")
    visitor.wait_for(m_x_gev="4")

    # The very text that the box held before
    box.press("ControlOrMeta+a")
    keyboard.type("4")
    reset_arrives()
    expect(box).to_have_value("4")
    keyboard.press("Enter")
    visitor.wait_for(m_x_gev="4")

    keyboard.type("5")
    reset_arrives()
    keyboard.press("Escape")
    expect(box).to_have_value(OPENING_MASS)


@contextmanager
def served_under_prefix(port, log):
    command = [sys.executable, "-m", "panel", "serve", str(APP), "--prefix", "/group/sidm"]
    command += ["--address", "127.0.0.1", "--port", str(port)]
    command += ["--allow-websocket-origin", f"127.0.0.1:{port}"]
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=log.parent, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while "process id" not in log.read_text():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/group/sidm/app"
    finally:
        process.kill()
        process.wait()


def test_the_state_comes_back_after_the_server_is_killed_and_restarted(browser, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with served_under_prefix(port, tmp_path / "first.log") as url:
        visitor = Visitor(browser, url, born="true", pins="Light,5,3,0.001,mixed")
        set_mass(visitor, "42")
        before = visitor.painted()
        visitor.box("Velocity v").first.fill("333")  # typed, and never sent
    page = visitor.page
    expect(page.get_by_role("alertdialog")).to_contain_text("connection to the server is lost")
    page.keyboard.press("Escape")
    expect(page.get_by_role("alertdialog")).to_be_visible()
    with served_under_prefix(port, tmp_path / "second.log"):
        expect(page.get_by_text("Reconnected")).to_contain_text("333", timeout=120_000)
        visitor.wait_until_loaded()
        assert visitor.painted() == before
        set_mass(visitor, "43")
        page.close()
