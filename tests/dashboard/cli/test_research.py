"""`sidm fit`, `sidm export` and `sidm scan`."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from dashboard.cli import main
from sidm_model import YukawaModel
from sidm_model.assets import asset_path
from sidm_model.observations import chi2

MODEL = ["--m-x-gev", "100", "--m-phi-mev", "17.06", "--alpha", "3e-3"]
FIT = ["--alpha", "1/137", "--potential", "repulsive", "--json"]


def test_fit_gives_the_same_for_a_file_from_a_european_spreadsheet(tmp_path, capsys):
    assert main(["fit", *FIT]) == 0
    result = json.loads(capsys.readouterr().out)
    best = YukawaModel(
        **{key: result[key] for key in ("m_x_gev", "m_phi_mev", "alpha", "potential")}
    )
    assert result["chi2"] == pytest.approx(chi2(best))

    text = asset_path("data", "halo_measurements.csv").read_text()
    (tmp_path / "mine.csv").write_text(text.replace(",", ";").replace(".", ","), "utf-16")
    assert main(["fit", str(tmp_path / "mine.csv"), *FIT]) == 0
    assert json.loads(capsys.readouterr().out) == result


def test_fit_names_the_row_and_the_column(tmp_path, capsys):
    text = asset_path("data", "halo_measurements.csv").read_text()
    (tmp_path / "mine.csv").write_text(text.replace("45.3", "alpha"))  # also the name of a flag
    assert main(["fit", str(tmp_path / "mine.csv"), *FIT]) == 2
    assert "row 3, column mean_v_kms: 'alpha' is not a number" in capsys.readouterr().err


def test_fit_at_the_relic_coupling(capsys):
    assert main(["fit", "--relic", "scalar"]) == 0
    assert "attractive" in capsys.readouterr().out


def test_export_says_on_the_screen_what_the_arepo_file_holds(tmp_path, capsys):
    command = ["export", "--format", "arepo", "--points", "50", *MODEL, "--out"]
    assert main([*command, str(tmp_path / "t.txt")]) == 0
    assert "Holds the transfer cross section" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["t.txt"]
    assert main(["export", "--format", "gizmo", *MODEL]) == 0
    assert "warning: This resonant model" in capsys.readouterr().err
    assert main(["export", "--format", "table", *MODEL, "--out", str(tmp_path / "no" / "t")]) == 1
    assert "cannot be written" in capsys.readouterr().err


def test_export_gives_a_folder_all_of_arepos_files_but_keeps_the_users_own(tmp_path, capsys):
    (tmp_path / "scatter_states.txt").write_text("0 0.5\n1e-9 0.5\n")
    command = ["export", "--format", "arepo", "--points", "50", *MODEL, "--out", str(tmp_path)]
    assert main(command) == 0
    assert "scatter_states.txt was left as it is" in capsys.readouterr().err
    assert (tmp_path / "scatter_states.txt").read_text() == "0 0.5\n1e-9 0.5\n"
    assert (tmp_path / "scatter_matrix.txt").read_bytes() == b"0 0 0 0\n"
    assert (tmp_path / "sidm_cross_reaction_0.txt").read_text().count("\n") == 50


def test_export_writes_through_a_link_and_explains_an_impossible_name(tmp_path, capsys):
    command = ["export", "--format", "table", "--points", "2", *MODEL, "--out"]
    (tmp_path / "link").symlink_to(tmp_path / "real")
    assert main([*command, str(tmp_path / "link")]) == 0
    assert "v_kms" in (tmp_path / "real").read_text()
    assert main([*command, str(tmp_path / ("x" * 300))]) == 1
    assert "cannot be written" in capsys.readouterr().err


def test_scan_writes_every_model_and_shows_progress():
    grid = ["--m-x-gev", "1:100:21", "--m-phi-mev", "5", "10:100:20", "--alpha", "1/137"]
    command = [Path(sys.executable).with_name("sidm"), "scan", *grid, "--potential", "repulsive"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert len(rows) == 441
    assert "441 of 441 models" in done.stderr
    last = YukawaModel(m_x_gev=100, m_phi_mev=100, alpha=1 / 137, potential="repulsive")
    assert float(rows[-1]["sigma_transfer_over_m_cluster_cm2_g"]) == pytest.approx(
        last.mean_sigma_over_m(1000), rel=1e-3
    )


def test_fit_counts_limits_apart_from_measurements(tmp_path, capsys):
    header, rows = (
        "mean_v_kms,sigma_v_over_m_cm2_per_g_kms,v_error_dex,sigma_v_error_dex\n",
        ("28,72.6,0.05,0.1\n110,274,0.05,0.18\n900,505.6,0.05,0.26\n"),
    )
    limits = "3000,<4000,0.05,0.1\n2000,<10,0.05,0.1\n"
    command = ["fit", str(tmp_path / "mine.csv"), *FIT[:-1]]
    (tmp_path / "mine.csv").write_text(header + rows + limits)
    assert main(command) == 0
    printed = capsys.readouterr().out
    assert "for 3 measurements" in printed
    assert "1 of 2 violated" in printed
    (tmp_path / "mine.csv").write_text(header + limits)
    assert main(command) != 0
    assert "only limits" in capsys.readouterr().err
