"""The long random walk: `make walk`, or `python -m tests.walk --seed N --steps N`."""

import argparse
import sys
import tempfile

from playwright.sync_api import sync_playwright

from tests.browser.driver import APP, Visitor, launch_chromium, serve
from tests.walk import controls, states

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--steps", type=int, default=2000, help="through states, with no browser")
parser.add_argument("--clicks", type=int, default=500, help="in Chromium")
args = parser.parse_args()

faults = states.walk(args.seed, args.steps)
print(f"{args.steps} steps through the states: {len(faults)} faults", flush=True)
if args.clicks:
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(APP, folder) as server,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright) or sys.exit("no Chromium on the PATH")
        found, seen = controls.walk(Visitor(browser, server.url), server, args.seed, args.clicks)
    print(f"{args.clicks} steps in Chromium, through {seen} states: {len(found)} faults")
    faults += found
sys.exit("\n".join(faults) or None)
