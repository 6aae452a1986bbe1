import io
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sidm_model import YukawaModel

TABLE = "table --m-x-gev 100 --m-phi-mev 17 --alpha 3e-3"


def read(output):
    return np.genfromtxt(io.StringIO(output), delimiter=",", names=True)


def test_default_table_is_plain_csv_of_the_library_values(sidm):
    status, output, errors = sidm(TABLE)
    table = read(output)
    assert (status, errors) == (0, "")
    assert table.dtype.names == ("v_kms", "sigma_transfer_over_m_cm2_g")
    assert_allclose(table["v_kms"], np.geomspace(1, 1e4, 201))
    model = YukawaModel(m_x_gev=100, m_phi_mev=17, alpha=3e-3, potential="attractive")
    assert_allclose(table["sigma_transfer_over_m_cm2_g"], model.sigma_over_m(table["v_kms"]), 1e-5)


def test_the_p_wave_benchmark(sidm):
    table = read(sidm(f"{TABLE} --v-kms 7.70 10")[1])
    assert_allclose(table["sigma_transfer_over_m_cm2_g"], [48.7, 4.745], rtol=2e-3)


def test_kinds_sign_and_fractions(sidm):
    _, output, errors = sidm(
        "table --m-x-gev 15 --m-phi-mev 17,5 --alpha 1/137 --potential repulsive"
        " --kind total viscosity --v-min-kms 10 --v-max-kms 1000 --points 3"
    )
    model = YukawaModel(m_x_gev=15, m_phi_mev=17.5, alpha=1 / 137, potential="repulsive")
    for kind in ("total", "viscosity"):
        expected = model.sigma_over_m([10, 100, 1000], kind)
        assert_allclose(read(output)[f"sigma_{kind}_over_m_cm2_g"], expected, rtol=1e-5)
    assert "no factor 3/2" in errors


def test_resolve_peaks_finds_what_a_coarse_grid_misses(sidm):
    coarse, refined = (
        read(sidm(f"{TABLE} --points 21 {flag}")[1])["sigma_transfer_over_m_cm2_g"].max()
        for flag in ("", "--resolve-peaks")
    )
    assert coarse < 20
    assert refined == pytest.approx(48.7, rel=0.01)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--alpha abc", ["--alpha", "'abc'", "1/137"]),
        ("--alpha -3e-3", ["--alpha", "-0.003", "positive"]),
        ("--m-x-gev 0", ["--m-x-gev", "positive"]),
        ("--m-x-gev 1,000", ["--m-x-gev", "ambiguous"]),
        ("--m-phi-mev nan", ["--m-phi-mev", "'nan'"]),
        ("--m-phi-mev 1e-12", ["--m-phi-mev"]),
        ("--potential sticky", ["--potential", "sticky", "repulsive"]),
        ("--kind big", ["--kind", "big", "viscosity"]),
        ("--points 1", ["--points", "from 2"]),
        ("--v-min-kms 2e4", ["--v-min-kms", "--v-max-kms", "20000"]),
        ("--v-kms 10 --points 5", ["--v-kms", "--points"]),
        ("--v-kms 10 4e5", ["--v-kms", "up to 299792", "400000"]),
        ("--v-max-kms 4e5", ["--v-max-kms", "up to 299792", "400000"]),
        ("--m-x-gev 1e9 --m-phi-mev 1e-3 --alpha 1e-6 --v-max-kms 1e4", ["--v-max-kms", "at most"]),
        ("--v-kms 30,50", ["--v-kms", "'30,50'", "by spaces"]),
        ("--v-kms 10,200", ["--v-kms", "'10,200'", "by spaces"]),
        ("--v-kms 0,5,1", ["--v-kms", "'0,5,1'", "by spaces"]),
        ("--mass 3", ["--mass"]),
    ],
)
def test_bad_input_takes_one_line_that_names_the_flag(sidm, flags, words):
    status, output, errors = sidm(f"{TABLE} {flags}")
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert all(word in errors for word in words), errors


@pytest.mark.parametrize("flag", ["--m-x-gev", "--m-phi-mev", "--alpha"])
@pytest.mark.parametrize("axis", ["1,5", "1,5:10:3"])
def test_a_scan_refuses_an_ambiguous_comma_too(sidm, flag, axis):
    status, _, errors = sidm(f"{TABLE.replace('table', 'scan')} {flag} {axis}")
    assert status == 2
    assert f"{flag}: the comma in '1,5' is ambiguous" in errors


def test_out_writes_the_table_to_a_file(sidm, tmp_path):
    command = f"{TABLE} --v-kms 0,5 30"
    assert sidm(f"{command} --out {tmp_path / 'x.csv'}") == (0, "", "")
    written = (tmp_path / "x.csv").read_text()
    assert written == sidm(command)[1]
    assert list(read(written)["v_kms"]) == [0.5, 30]


def test_missing_flags_are_named(sidm):
    status, _, errors = sidm("table --alpha 0.1")
    assert status == 2
    assert "--m-x-gev, --m-phi-mev" in errors


def test_a_warning_stays_out_of_the_csv():
    command = [Path(sys.executable).with_name("sidm"), *TABLE.split(), "--v-kms", "5e4", "6e4"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert len(read(result.stdout)) == 2
    assert result.stderr.count("sidm table: warning:") == 1


def test_a_closed_pipe_is_no_error():
    command = shlex.quote(str(Path(sys.executable).with_name("sidm")))
    line = f"{command} {TABLE} --v-max-kms 2 --points 10000 | head -n 1"
    result = subprocess.run(line, shell=True, capture_output=True, text=True, check=True)
    assert (result.stdout, result.stderr) == ("v_kms,sigma_transfer_over_m_cm2_g\n", "")


def test_table_and_help_do_not_import_the_page():
    script = (
        "import sys; from dashboard.cli import main; main([]); main(sys.argv[1:]);"
        "print({'panel', 'bokeh', 'holoviews'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, *TABLE.split(), "--v-kms", "10"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert output.startswith("usage: sidm")
    assert output.endswith("set()\n")
