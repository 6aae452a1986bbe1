"""What the header's verdict costs a slider on Explore: `python -m tests.benchmarks.bench_banner`.

The baseline is the same page without it, on a second server. The two take each move in turn.
"""

import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from tests.benchmarks.bench_page import SLIDERS, Session, seeded_moves
from tests.benchmarks.report import show_ratio
from tests.browser.driver import APP, launch_chromium, serve

WITHOUT = f"""
import runpy
from dashboard import page

page.FEATURES = tuple(one for one in page.FEATURES if one is not page.Judging)
runpy.run_path({str(APP)!r})
"""


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        if browser is None:
            raise SystemExit("No Chromium on the PATH; try `playwright install chromium`")
        app = Path(folder) / "without.py"
        app.write_text(WITHOUT, "utf-8")
        with serve(APP, folder) as first, serve(app, folder) as second:
            sessions = [Session(browser, server) for server in (first, second)]
            for visitor in (one.visitor for one in sessions):
                for slider, key in SLIDERS.items():  # where the moves expect the handles
                    visitor.slider(slider).press("Home")
                    visitor.wait_for(**{key: float(visitor.box(slider).input_value())})
            timings = [[one.move(*move) for one in sessions] for move in seeded_moves(39)]
    (paint, cpu), (base_paint, base_cpu) = np.median(timings[3:], axis=0)
    print("One slider move on Explore, over the page without the verdict")
    show_ratio("Slider to paint, median", paint, base_paint, most=1.1)
    show_ratio("Server CPU, median", cpu, base_cpu)


if __name__ == "__main__":
    main()
