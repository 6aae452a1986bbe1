"""The manual's links resolve, and each Python block runs by itself in a user's folder."""

import re
import runpy
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from dashboard.features.downloads.files import to_file
from dashboard.features.downloads.record import record
from dashboard.state import State
from dashboard.tabs.catalog import draw
from sidm_model.assets import asset_path

ROOT = Path(__file__).parents[1]
PAGES = (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
BLOCK = re.compile(r"^ *``` *(?:py|python3?)\b[^\n]*\n(.*?)^ *```", re.M | re.S | re.I)
BLOCKS = {
    f"{page.name}-{number}": textwrap.dedent(code)
    for page in PAGES
    for number, code in enumerate(BLOCK.findall(page.read_text("utf-8")), 1)
}
# New processes import the script anew, so these need an interpreter of their own.
STARTS_PROCESSES = re.compile("distributed|multiprocessing|ProcessPool")


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_and_anchor_resolves(page):
    assert list(broken_links(page)) == []


def test_broken_links_are_noticed(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# Is it?\n[1](#is-it) [2](a.md#no) [3](b.md) [4](https://example.org)")
    assert list(broken_links(page)) == ["a.md#no", "b.md"]


def test_the_blocks_are_found():
    assert "README.md-1" in BLOCKS
    assert any("from distributed" in code for code in BLOCKS.values())


@pytest.mark.parametrize("name", BLOCKS)
def test_a_block_runs_as_a_script(name, tmp_path, monkeypatch):
    code, script = BLOCKS[name], tmp_path / "example.py"
    script.write_text(code, "utf-8")
    monkeypatch.chdir(tmp_path)
    # The files that the manual supposes its reader to have
    shutil.copy(asset_path("data", "halo_measurements.csv"), "mine.csv")
    if (download := "sidm_cross_section.csv") in code:
        made = record(draw("cross_section", state := State())[0], state.values())
        Path(download).write_bytes(to_file(made, "csv"))

    if STARTS_PROCESSES.search(code):
        done = subprocess.run([sys.executable, script], capture_output=True, timeout=300)
        assert done.returncode == 0 and b"Traceback" not in done.stderr, done.stderr.decode()
    else:
        runpy.run_path(str(script), run_name="__main__")
