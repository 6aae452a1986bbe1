"""Download SPARC's 175 rotation curves into your cache, or the folder named by SIDM_CACHE_DIR."""

import argparse
import sys

from dashboard.cli.arguments import CommandError
from sidm_model.galaxies import SPARC_CITATION, FetchError, fetch_sparc, fetched_galaxies
from sidm_model.galaxies.fetch import SPARC_URL

SUMMARY = "download SPARC's rotation curves"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--url", default=SPARC_URL, help="a mirror with the same files (default: %(default)s)"
    )


def _show(name: str, done: int, total: int) -> None:
    """On a terminal the line redraws itself; a log gets a line for each file."""
    if done == total or sys.stderr.isatty():
        size = f" of {total / 1000:,.0f}" if total else ""
        line = f"{name}: {done / 1000:,.0f}{size} kB".ljust(48)
        print(line, end="\n" if done == total else "\r", file=sys.stderr, flush=True)


def run(args: argparse.Namespace) -> None:
    try:
        folder = fetch_sparc(args.url, _show)
    except FetchError as error:
        raise CommandError(str(error)) from None
    print(f"{len(fetched_galaxies())} galaxies are in {folder}, and their checksums match.")
    print("The page offers them on its Halos tab.")
    print(f"If you use them, cite {SPARC_CITATION}.")
