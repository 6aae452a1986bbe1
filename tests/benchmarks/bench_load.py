"""Many visitors at once, on loopback, with two processes."""

import argparse
import asyncio
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from tests.benchmarks.light_visitor import LightVisitor
from tests.benchmarks.report import duration, log_uniform, show, show_time, timed
from tests.browser.driver import Visitor, launch_chromium, serve, sidm_serve

BARE_PAGE = Path(__file__).with_name("bare_page.py")
SLIDERS = {"m_x_gev": (1, 1e3), "m_phi_mev": (1, 1e3), "alpha": (1e-4, 0.1), "v_kms": (10, 3e3)}
MOVES_A_SECOND = 10
SECONDS_BETWEEN_ARRIVALS = 5
# The server drops a visit a second after it has ended, and returns memory every 5 s.
SETTLING_SECONDS = 10


def processes(server):
    parent = psutil.Process(server.pid)
    return [parent, *parent.children()]


def megabytes(server):
    """Pages that the processes share count once."""
    sizes = (process.memory_full_info() for process in processes(server))
    return sum(getattr(size, "pss", size.uss) for size in sizes) / 1e6


def resident_megabytes(server):
    """Shared pages count in each process, so this ignores pages that merely stop being shared."""
    return sum(process.memory_info().rss for process in processes(server)) / 1e6


def cpu_seconds(server):
    return sum(sum(process.cpu_times()[:2]) for process in processes(server))


async def move(visitor, rng):
    key = str(rng.choice(list(SLIDERS)))
    await visitor.move(key, float(f"{log_uniform(rng, SLIDERS[key]):.4g}"))


async def visits(server, count, rng):
    """Two at a time arrive, move a slider and leave."""

    async def in_turn():
        for _ in range(count // 2):
            visitor = await LightVisitor().arrive(server.url)
            await move(visitor, rng)
            visitor.leave()

    await asyncio.gather(in_turn(), in_turn())


async def turnover(server, first, total, rng):
    await visits(server, first, rng)
    await asyncio.sleep(SETTLING_SECONDS)
    before, resident, cpu = megabytes(server), resident_megabytes(server), cpu_seconds(server)
    await visits(server, total - first, rng)
    await asyncio.sleep(SETTLING_SECONDS)
    after = megabytes(server)
    label = f"memory after {total} visits, against {first}"
    show(label, f"{after:.0f} / {before:.0f} MB", "≤ +15%", after <= 1.15 * before)
    show("the same, as resident sizes", f"{resident_megabytes(server):.0f} / {resident:.0f} MB")
    show("server CPU for a whole visit", duration((cpu_seconds(server) - cpu) / (total - first)))


async def answer_times(visitors, seconds, rng):
    turns, start = [asyncio.Lock() for _ in visitors], time.perf_counter()

    async def answer_time(number):
        # Timed from when it is due, so that a slow server cannot lower the rate.
        due = start + number / MOVES_A_SECOND
        await asyncio.sleep(due - time.perf_counter())
        async with turns[number % len(visitors)]:
            await move(visitors[number % len(visitors)], rng)
        return time.perf_counter() - due

    moves = asyncio.gather(*map(answer_time, range(seconds * MOVES_A_SECOND)))
    return await asyncio.wait_for(moves, seconds + 60)


async def arrivals(server, seconds):
    """How long each new visitor waited. They leave at once, so that the crowd keeps its size."""

    async def wait(delay):
        await asyncio.sleep(delay)
        start = time.perf_counter()
        (await LightVisitor().arrive(server.url)).leave()
        return time.perf_counter() - start

    return await asyncio.gather(*map(wait, range(1, seconds, SECONDS_BETWEEN_ARRIVALS)))


async def crowd(server, count, seconds, rng):
    before = megabytes(server)
    visitors = [await LightVisitor().arrive(server.url) for _ in range(count)]
    cpu = cpu_seconds(server)
    times = await answer_times(visitors, seconds, rng)
    each = (megabytes(server) - before) / count
    show_time(f"95% of {len(times)} moves by {count} visitors", np.percentile(times, 95), 0.2)
    show("median move", duration(np.median(times)))
    show("server CPU for a move", duration((cpu_seconds(server) - cpu) / len(times)))
    times, waits = await asyncio.gather(
        answer_times(visitors, seconds, rng), arrivals(server, seconds)
    )
    label = f"95% of moves, with a new visitor every {SECONDS_BETWEEN_ARRIVALS} s"
    show_time(label, np.percentile(times, 95), 0.2)
    show("median wait of a new visitor for the document", duration(np.median(waits)))
    show("memory for each further visitor", f"{each:.1f} MB", "≤ 20 MB", each <= 20)
    for visitor in visitors:
        visitor.leave()
    return sum(len(visitor.errors) for visitor in visitors)


class BareVisitor(Visitor):
    def wait_until_loaded(self):
        self.page.wait_for_function("window.Bokeh?.index.roots[0]?.is_idle")
        self.page.locator("#loader").wait_for(state="hidden")


def load_time(kind, browser, url):
    time.sleep(1.5)  # Chromium shares the cores, and stays busy after it closes a page
    seconds, visitor = timed(kind, browser, url)
    visitor.page.close()
    return seconds


def first_paint(server, loads):
    """In turns with a bare page, as this time varies with the machine more than any other."""
    with serve(BARE_PAGE, server.log.parent) as bare, sync_playwright() as playwright:
        if (browser := launch_chromium(playwright)) is None:
            return show("four plots painted", "no Chromium")
        load_time(BareVisitor, browser, bare.url)  # warms that server, while Chromium settles
        pages = ((Visitor, server.url), (BareVisitor, bare.url))
        times = [[load_time(kind, browser, url) for kind, url in pages] for _ in range(loads)]
    ours, baseline = np.median(times, axis=0)
    show_time("four plots painted, empty browser cache", ours, 5)
    show("baseline: a bare Panel page with four plots", duration(baseline))
    show("ratio", f"{ours / baseline:.2f}×", "≤ 1.3×", ours <= 1.3 * baseline)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="fewer visitors, for less time")
    parser.add_argument("--only", choices=("turnover", "crowd", "paint"))
    args = parser.parse_args()
    first, total, count, seconds = (4, 16, 6, 6) if args.short else (20, 200, 30, 60)
    rng, errors = np.random.default_rng(0), 0
    print("Load")
    with tempfile.TemporaryDirectory() as folder, sidm_serve(folder, "--num-procs", "2") as server:
        if args.only in (None, "turnover"):
            asyncio.run(turnover(server, first, total, rng))
        else:
            asyncio.run(visits(server, 4, rng))
        if args.only in (None, "paint"):
            first_paint(server, 1 if args.short else 5)
        if args.only in (None, "crowd"):
            errors = asyncio.run(crowd(server, count, seconds, rng))
        log = server.log.read_text()
        errors += log.count("Traceback")
        show("errors", str(errors), "0", errors == 0)
        if errors:
            print(log[-3000:])


if __name__ == "__main__":
    main()
