"""What differs on Windows: redirected output is in a code page, and a pool holds 61 workers."""

import io
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from dashboard.cli import _SUBCOMMANDS, main, scan, serve
from dashboard.cli.streams import spell_out_what_cannot_be_encoded
from dashboard.plots.paper import FIGURES
from dashboard.plots.typeset import to_text
from sidm_model import YukawaModel

MODEL = "--m-x-gev 100 --m-phi-mev 17 --alpha 3e-3"


def redirect(monkeypatch, encoding):
    """Both streams go to what this returns."""
    written = io.BytesIO()
    stream = io.TextIOWrapper(written, encoding, newline="\r\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    return written


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", "<sigma_T> ~ 2x10^-26 cm^2, Omega, 10^14 M_sun, Zoe"),
        ("utf-8", "⟨σ_T⟩ ≈ 2×10⁻²⁶ cm², Ω, 10¹⁴ M☉, Zoë"),
    ],
)
def test_missing_characters_are_spelled_out(monkeypatch, encoding, expected):
    written = redirect(monkeypatch, encoding)
    spell_out_what_cannot_be_encoded()
    print("⟨σ_T⟩ ≈ 2×10⁻²⁶ cm², Ω, 10¹⁴ M☉, Zoë", end="")
    assert written.getvalue().decode(encoding) == expected


def test_an_error_keeps_what_its_code_page_has(monkeypatch):
    written = redirect(monkeypatch, "cp1252")
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    assert main(["fit", "Zoë-σ.csv", "--alpha", "0.01"]) != 0
    assert "Zoë-sigma.csv" in written.getvalue().decode("cp1252")


def test_every_caption_and_help_text_stays_readable(monkeypatch):
    written = redirect(monkeypatch, "cp1252")
    for command in _SUBCOMMANDS:
        with pytest.raises(SystemExit, match="0"):
            main([command, "--help"])
    for figure in FIGURES.values():
        print(to_text(f"{figure.title} {figure.caption} {figure.ours}"))
    assert b"sigma" in written.getvalue()
    assert b"\\u" not in written.getvalue()


def test_a_figure_is_written_with_its_caption(monkeypatch, tmp_path):
    written = redirect(monkeypatch, "cp1252")
    assert main(["figure", "4", "--out", str(tmp_path / "σ.svg")]) == 0
    assert written.getvalue().startswith(b"Fig")


def test_a_redirected_export_is_valid_utf8_with_the_same_numbers(monkeypatch, tmp_path):
    command = f"export --format table --points 3 {MODEL}".split()
    assert main([*command, "--out", str(tmp_path / "table")]) == 0
    written = redirect(monkeypatch, "cp1252")
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    assert main(command) == 0
    rows = written.getvalue().decode("utf-8").split("\n")[-4:]
    assert rows == (tmp_path / "table").read_text("utf-8").split("\n")[-4:]


@pytest.mark.parametrize(
    ("platform", "flags", "workers"),
    [("win32", "", 61), ("win32", "--workers 62", 61), ("win32", "--workers 3", 3), ("", "", 128)],
)
def test_a_scan_takes_as_many_workers_as_it_may(sidm, monkeypatch, platform, flags, workers):
    asked = []
    monkeypatch.setattr(scan, "sys", SimpleNamespace(platform=platform, stderr=sys.stderr))
    monkeypatch.setattr(scan, "_cores", lambda: 128)
    monkeypatch.setattr(
        scan, "ProcessPoolExecutor", lambda count, **_: asked.append(count) or ThreadPoolExecutor(1)
    )
    status, rows, errors = sidm(f"scan {MODEL} --direct {flags}")
    assert (status, asked, "61 workers" in errors) == (0, [workers], "62" in flags)
    dwarf = YukawaModel(m_x_gev=100, m_phi_mev=17, alpha=3e-3).mean_sigma_over_m(10)
    assert float(rows.splitlines()[1].split(",")[4]) == pytest.approx(dwarf, rel=1e-4)


def test_several_server_processes_are_refused(sidm, monkeypatch):
    monkeypatch.setattr(serve, "sys", SimpleNamespace(platform="win32"))
    status, _, errors = sidm("serve --num-procs 2")
    assert status == 1
    assert "--num-procs must be 1 on Windows" in errors
