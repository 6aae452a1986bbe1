"""The page's speed beside its baselines and targets: `python -m tests.benchmarks.bench_page`.

The baseline is the same page on a second server, which has computed every frame beforehand.
The two take each move in turn, so that a busy machine slows both alike.
"""

import argparse
import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from tests.benchmarks.report import show, show_ratio
from tests.browser.driver import APP, Visitor, launch_chromium, serve

SLIDERS = {"Dark matter": "m_x_gev", "Mediator": "m_phi_mev", "Coupling": "alpha"}
DRAG_SECONDS = 3

REPLAY_APP = f"""
import runpy
from dashboard.state.settings import Remembered

if not hasattr(Remembered, "results"):
    Remembered.results, compute = {{}}, Remembered.__call__

    def replay(self, settings):
        key = (self._function, *settings.values.values())
        if key not in self.results:
            self.results[key] = compute(self, settings)
        return self.results[key]

    Remembered.__call__ = replay
runpy.run_path({str(APP)!r})
"""
NOTE_INPUT_TIME = "addEventListener('input', event => { window.lastInput = event.timeStamp }, true)"


class Session:
    def __init__(self, browser, server):
        self.visitor, self.process = Visitor(browser, server.url), psutil.Process(server.pid)
        self.visitor.page.evaluate(NOTE_INPUT_TIME)

    def cpu_seconds(self):
        if sys.platform == "linux":  # where psutil counts in steps of 10 ms, a third of a move
            return time.clock_gettime(~self.process.pid << 3 | 2)  # as clock_getcpuclockid(3)
        return sum(self.process.cpu_times()[:2])

    def seconds_until_painted(self, slider):
        """From the last input event to the paint of the value that it set."""
        value = float(self.visitor.box(slider).input_value())
        painted = self.visitor.wait_for(**{SLIDERS[slider]: value})
        return (painted - self.visitor.page.evaluate("lastInput")) / 1e3

    def move(self, slider, fraction):
        """One click on the slider's track. Returns the time to paint, and the server's CPU time."""
        position, before = self.visitor.along(slider, fraction), self.cpu_seconds()
        self.visitor.page.mouse.click(*position)
        delay = self.seconds_until_painted(slider)
        time.sleep(0.05)  # the echo is part of the cost
        return delay, self.cpu_seconds() - before

    def drag(self, slider):
        """Returns the time to come to rest, and the frames painted each second."""
        page = self.visitor.page
        (left, y), (right, _) = self.visitor.along(slider, 0.2), self.visitor.along(slider, 0.8)
        page.mouse.move(left, y)
        page.mouse.down()
        first, start = page.evaluate("sidmPainted.frame"), time.perf_counter()
        while (elapsed := time.perf_counter() - start) < DRAG_SECONDS:
            page.mouse.move(left + (right - left) * elapsed / DRAG_SECONDS, y)
            time.sleep(1 / 120)
        frames = page.evaluate("sidmPainted.frame") - first
        page.mouse.up()
        return self.seconds_until_painted(slider), frames / DRAG_SECONDS


def seeded_moves(count):
    """Across the sliders' whole ranges. Each lands clear of the handle, so that it jumps."""
    rng, moves = np.random.default_rng(0), []
    handles = dict.fromkeys(SLIDERS, 0.02)
    while len(moves) < count:
        slider, fraction = list(SLIDERS)[len(moves) % len(SLIDERS)], rng.uniform(0.02, 0.98)
        if abs(fraction - handles[slider]) > 0.1:
            handles[slider] = fraction
            moves.append((slider, fraction))
    return moves


def measure(live, replay, count):
    moves = seeded_moves(count)

    def rewind(session):
        for slider, key in SLIDERS.items():
            session.visitor.slider(slider).press("Home")
            session.visitor.wait_for(**{key: float(session.visitor.box(slider).input_value())})

    rewind(replay)
    for move in moves:
        replay.move(*move)
    rewind(replay)
    rewind(live)
    timings = np.array([(live.move(*move), replay.move(*move)) for move in moves])
    (paint, cpu), (base_paint, base_cpu) = np.median(timings, axis=0)

    slowest = np.sort(timings[:, 0, 1])[-math.ceil(count / 10) :]

    print(f"One slider move, over the page without physics ({count} moves across the ranges)")
    show_ratio("Server CPU, median", cpu, base_cpu, most=1.3)
    show_ratio(
        f"Server CPU, mean of the slowest {slowest.size} (deep wells)", slowest.mean(), base_cpu
    )
    show_ratio("Server CPU, slowest", slowest[-1], base_cpu, most=3)
    show_ratio("Slider to paint, median", paint, base_paint, most=1.2)

    print(f"A {DRAG_SECONDS} s drag of each slider, from the default model, over that page's move")
    for slider, key in SLIDERS.items():
        live.visitor.choose("Preset", "A p-wave peak in dwarfs")
        rest, rate = live.drag(slider)
        label = f"At rest after {key} ({rate:.1f} frames a second)"
        show_ratio(label, rest, base_paint, limit=0.7)

    print("One visitor, after all of the above, over the page without physics")
    memory, base = (session.process.memory_info().rss / 1e6 for session in (live, replay))
    value = f"{memory:.0f} MB / {base:.0f} MB = {memory / base:.2f}×"
    show("Server memory", value, "≤ 500 MB", memory <= 500)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=45, help="slider moves to time")
    count = parser.parse_args().moves
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        if browser is None:
            raise SystemExit("No Chromium on the PATH; try `playwright install chromium`")
        replay_app = Path(folder) / "replay.py"
        replay_app.write_text(REPLAY_APP, "utf-8")
        with serve(APP, folder) as live, serve(replay_app, folder) as replay:
            measure(Session(browser, live), Session(browser, replay), count)


if __name__ == "__main__":
    main()
