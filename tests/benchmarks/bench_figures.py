"""The paper's figures, on the page and as files: `python -m tests.benchmarks.bench_figures`.

A fresh server opens each figure and tab in turn. The baseline for the first picture is the finished
figure, and for the longest task it is the same page with Bokeh's own way to lay it out.
It fails if a target is missed.
"""

import json
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from dashboard.plots.export import export_panels, export_table
from dashboard.plots.paper import FIGURES
from sidm_model import warm_up
from tests.benchmarks.report import duration, show, timed
from tests.browser.driver import APP, Visitor, launch_chromium, serve

FIRST_PICTURE, LONGEST_TASK, FILE = 2.0, 0.5, 30.0  # seconds
TABS = ("Inside", "Relic", "Halos", "Explore")

WATCH = """() => {
    window.tasks = []
    const note = (list) => tasks.push(...list.getEntries().map((task) => task.duration / 1e3))
    new PerformanceObserver(note).observe({type: "longtask"})
    addEventListener("click", (event) => { window.clicked = event.timeStamp }, true)
}"""
# Seconds from the click until a panel of this figure is painted
PICTURE = """(key) => [...Bokeh.index.all_views()].some(
    (view) => `${view.model.name}_`.startsWith(`figure_${key}_`) && view.frame?.bbox.width > 0
        && view.has_finished()
) && (performance.now() - clicked) / 1e3"""
SINCE_CLICK = "(performance.now() - clicked) / 1e3"
AT_REST = "new Promise((done) => requestIdleCallback(() => requestIdleCallback(done)))"
UNPATCHED_APP = f"""
import runpy
from dashboard.ui.widgets import startup

startup.TEMPLATE = startup.TEMPLATE.replace(startup.LAYOUT_PATCHES, "")
runpy.run_path({str(APP)!r})
"""


class Tour:
    def __init__(self, browser, url, **link):
        self.browser, self.page = browser, Visitor(browser, url, **link).page
        self.page.set_default_timeout(120_000)
        self.page.evaluate(WATCH)

    def open(self, button, key=None):
        """Seconds to the first picture and to the last; the longest task's, and its CPU's."""
        page, frame = self.page, self.page.evaluate("tasks.length = 0, sidmPainted.frame")
        self.browser.start_tracing(page=page, categories=["toplevel"])
        page.get_by_role("button", name=button, exact=True).first.click()
        page.wait_for_function(f"sidmPainted.frame > {frame}", polling=50)
        first = key and page.wait_for_function(PICTURE, arg=key, polling=100).json_value()
        page.locator("label.job").first.wait_for(state="detached")
        page.evaluate(AT_REST)
        last = page.evaluate(SINCE_CLICK)
        cpu = _longest_cpu(json.loads(self.browser.stop_tracing())["traceEvents"])
        return first or last, last, page.evaluate("Math.max(0.05, ...tasks)"), cpu


def _longest_cpu(events):
    """Unlike the time on the clock, this is much the same on a busy machine."""
    main = {(e["pid"], e["tid"]) for e in events if e["args"].get("name") == "CrRendererMain"}
    return max(e.get("tdur", 0) for e in events if (e["pid"], e["tid"]) in main) / 1e6


def judged(label, value, seconds, limit):
    show(label, value, f"≤ {duration(limit)}", seconds <= limit)
    return seconds <= limit


def on_the_page(browser, url, plain_url):
    tour = Tour(browser, url)
    found = {"Fig. 1": tour.open("Paper", "1")}
    for key, figure in list(FIGURES.items())[1:]:
        found[figure.name] = tour.open(figure.name, None if key == "table" else key)
    print("First opening: the first picture / the finished figure")
    for name, (first, last, *_) in found.items():
        yield judged(name, f"{duration(first)} / {duration(last)}", first, FIRST_PICTURE)

    found |= {name: tour.open(name) for name in TABS}
    tour.page.close()
    print("The browser's longest task / its CPU time")
    for name, (*_, task, cpu) in found.items():
        yield judged(name, f"{duration(task)} / {duration(cpu)}", task, LONGEST_TASK)
    plain = Tour(browser, plain_url, tab="paper", figure="4")
    *_, task, cpu = plain.open("Fig. 5", "5")
    show("Fig. 5, with Bokeh's own layouts", f"{duration(task)} / {duration(cpu)}")
    show("Ratio of CPU times", f"{found['Fig. 5'][3] / cpu:.2f}×")


def as_files():
    print("With no server: computing / writing a PDF")
    for figure in FIGURES.values():
        compute, content = timed(figure.compute, "exact", lambda fraction: None)
        export = export_table if content.table else export_panels
        write, _ = timed(export, content.table or content.panels, "pdf")
        limit = FILE if figure.key == "1" else FILE / 3
        yield judged(
            figure.name, f"{duration(compute)} / {duration(write)}", compute + write, limit
        )


def main():
    warm_up()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        if browser is None:
            raise SystemExit("No Chromium on the PATH; try `playwright install chromium`")
        unpatched = Path(folder) / "unpatched.py"
        unpatched.write_text(UNPATCHED_APP, "utf-8")
        with serve(APP, folder) as server, serve(unpatched, folder) as plain:
            met = list(on_the_page(browser, server.url, plain.url))
    return int(not all([*met, *as_files()]))


if __name__ == "__main__":
    sys.exit(main())
