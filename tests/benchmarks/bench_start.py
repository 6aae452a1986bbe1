"""A fresh install's first start, beside a later one. The cache is an empty folder of its own."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import urlopen

from tests.benchmarks.report import duration, show
from tests.browser.driver import sidm_serve

MODEL = ["--m-x-gev", "100", "--m-phi-mev", "17"]
COMMANDS = (
    ["table", *MODEL, "--alpha", "3e-3"],
    ["relic", *MODEL],
    ["scan", *MODEL, "--alpha", "3e-3", "--direct"],
)


def start(folder):
    """Seconds from the command to any page and to the dashboard's, and the counts shown between."""
    began, first, counts = time.perf_counter(), None, []
    with sidm_serve(folder) as server:
        while True:
            with urlopen(server.url, timeout=300) as answer:
                html = answer.read().decode()
            first = first or time.perf_counter() - began
            if 'data-status="failed"' in html:
                raise RuntimeError(server.log.read_text())
            if not (count := re.search(r"(\d+) of \d+ routines compiled", html)):
                return first, time.perf_counter() - began, counts
            counts.append(int(count[1]))
            time.sleep(0.7)  # as the waiting page does


def saved(folder):
    return {(path, path.stat().st_mtime_ns) for path in Path(folder).rglob("*.nbc")}


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        first, compiled, counts = start(folder)
        before = saved(folder)
        warm, _, _ = start(folder)
        for command in COMMANDS:
            sidm = Path(sys.executable).with_name("sidm")
            subprocess.run([sidm, *command], check=True, capture_output=True)
        added = len(saved(folder) - before)

    print("From `sidm serve` to the HTML")
    show("Empty cache: the waiting page", duration(first))
    show("Empty cache: the dashboard, once compiled", duration(compiled))
    show("Full cache: the dashboard", duration(warm))
    show(
        "Waiting page over a full cache's dashboard", f"{first / warm:.2f}×", "≤ 1×", first <= warm
    )
    show("Steps of progress shown", str(len(set(counts))))
    show("Kernels compiled by later starts and commands", str(added), "0", added == 0)


if __name__ == "__main__":
    main()
