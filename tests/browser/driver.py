"""A server on loopback, and a visitor to it. The browser tests and the benchmark share them."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

import numpy as np

from sidm_model import warm_up

APP = Path(__file__).parents[2] / "dashboard" / "app.py"


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


@contextmanager
def serve(app, folder):
    """`panel serve app`, run in `folder`, which also takes its log."""
    warm_up()  # or the server opens with its waiting page
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "panel", "serve", str(app), "--address", "127.0.0.1"]
    command += ["--port", str(port), "--allow-websocket-origin", f"127.0.0.1:{port}"]
    log = Path(folder) / f"server-{port}.log"
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while "process id" not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"the server did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}/{Path(app).stem}", process.pid, log)
    finally:
        process.kill()
        process.wait()


@contextmanager
def sidm_serve(folder, *flags):
    """`sidm serve` with these flags, on a free port."""
    warm_up()
    command = [Path(sys.executable).with_name("sidm"), "serve", "--port", "0", "--no-browser"]
    log = Path(folder) / "sidm-serve.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, *flags], cwd=folder, stdout=output, stderr=output, start_new_session=True
        )
    try:
        deadline = time.monotonic() + 300
        while not (found := re.search(r"is at http://localhost(\S+)", log.read_text())):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"the server did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1{found[1]}", process.pid, log)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)  # with the processes that it forked
        process.wait()


def launch_chromium(playwright):
    """The Chromium on the PATH, else Playwright's own, else None."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None and not Path(playwright.chromium.executable_path).exists():
        return None
    return playwright.chromium.launch(executable_path=path)


class Visitor:
    """One open page. `problems` collects console errors and requests to other hosts."""

    def __init__(self, browser, url, size=(1366, 768), **link):
        self.page = page = browser.new_page(viewport={"width": size[0], "height": size[1]})
        page.set_default_timeout(15_000)
        self.problems = []
        own = (url.rpartition("/")[0] + "/", "data:", "blob:")
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(own) or self.problems.append(sent.url))
        page.goto(f"{url}?{urlencode(link)}", timeout=240_000)
        self.wait_until_loaded()

    def wait_until_loaded(self):
        self.page.wait_for_function(
            "window.sidmPainted && Bokeh.index.roots[0].is_idle", timeout=90_000
        )
        self.page.locator("#loader").wait_for(state="hidden")

    def slider(self, name):
        return self.page.get_by_role("slider", name=name)

    def box(self, name):
        return self.page.get_by_role("textbox", name=name)

    def type(self, name, text):
        self.box(name).fill(text)
        self.box(name).press("Enter")

    def press(self, name):
        self.page.get_by_role("button", name=name).click()

    def choose(self, menu, option):
        self.page.get_by_role("combobox", name=re.compile(menu)).click()
        self.page.get_by_role("option", name=option).click()
        self.page.locator(".MuiModal-backdrop").wait_for(state="detached")

    def along(self, name, fraction):
        """The screen position at this fraction of a slider's length."""
        box = self.slider(name).bounding_box()
        return box["x"] + 8 + fraction * (box["width"] - 16), box["y"] + box["height"] / 2

    def painted(self):
        """The state that is on screen, as link keys."""
        return dict(parse_qsl(self.page.evaluate("sidmPainted.query")))

    def wait_for(self, **link):
        """Until a frame with these values is painted. Returns when that was, in the page's ms."""
        return self.page.wait_for_function(
            """link => {
                const shown = new URLSearchParams(sidmPainted.query)
                const same = ([key, value]) => shown.get(key) == value
                return Object.entries(link).every(same) && sidmPainted.time
            }""",
            arg=link,
            polling=20,
        ).json_value()

    def _with_figure(self, plot, body):
        return self.page.evaluate(
            f"""() => {{
                const view = [...Bokeh.index.all_views()].find(v => v.model.name == "{plot}")
                const figure = view.model
                {body}
            }}"""
        )

    def layer(self, plot, name):
        """The x and y of a line or point, as the browser holds them."""
        return np.array(
            self._with_figure(
                plot,
                f"""for (const {{name, data_source: {{data}}}} of figure.renderers) {{
                    if (name == "{name}") return [[...data.x], [...data.y]]
                    if (!data.layer?.includes("{name}")) continue
                    const own = (column) => [...column].filter((_, i) => data.layer[i] == "{name}")
                    if (data.xs) return [[...own(data.xs)[0]], [...own(data.ys)[0]]]
                    return [own(data.x), own(data.y)]
                }}
                return [[], []]""",
            )
        )

    def position(self, plot, x, y):
        """The screen position of a point of a plot."""
        return self._with_figure(
            plot,
            f"""const {{left, top}} = view.el.getBoundingClientRect()
            const {{x_scale, y_scale}} = view.frame
            return [left + x_scale.compute({x}), top + y_scale.compute({y})]""",
        )
