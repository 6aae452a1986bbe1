import csv
import json

import numpy as np
import pytest

from dashboard.cli import main
from dashboard.features.downloads.files import to_csv
from dashboard.features.downloads.record import record
from dashboard.plots.halos.measured import FIT_MAP, RATE
from dashboard.state import State
from dashboard.state.fitting import fit_for
from dashboard.state.pins import Pin
from dashboard.tabs.catalog import tab_plots
from sidm_model import YukawaModel
from sidm_model.observations import chi2, parse_measurements, published_measurements
from sidm_model.observations.intervals import Interval, meaning, spans
from sidm_model.observations.measurements import restore_measurements

TABLE = b"Name,v,sigmav,v_error_dex,sigma_v_error_dex\n$DDO 154,40,90,.1,.2\n=A1,900,300,.1,.2\n"
OWN = parse_measurements(TABLE)


def settings_with(**values):
    state = State()
    assert state.change(values) == []
    return state.settings()


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ((4.6910136, 4.312, 5.127, False, False), "4.69 (4.31 to 5.13) GeV"),
        ((1234.5, 812.3, 1e4, False, True), "1230 (810 to ≥10000) GeV"),
        ((0.1, 0.1, 0.3172, True, False), "0.100 (≤0.100 to 0.32) GeV"),
        ((50.04, 0.1234, 70.0, False, False), "50 (0.12 to 70) GeV"),
    ],
)
def test_digits_match_the_interval(interval, text):
    assert Interval(*interval).written("GeV") == text


def test_an_interval_spans_every_island_and_says_where_it_is_cut():
    top = YukawaModel.param.m_x_gev.softbounds[1]
    islands = [(np.array([2.0, 3]), np.array([5.0, 6])), (np.array([9.0]), np.array([top]))]
    found = spans(islands, 5.5, 2.5)
    assert found == {"m_x_gev": (5.5, 5, top, False, True), "m_phi_mev": (2.5, 2, 9, False, False)}
    assert all(word in meaning(found, 2, 0.68) for word in ("68%", "2 islands", "runs off"))


@pytest.mark.parametrize("values", [{"potential": "repulsive"}, {"coupling": "scalar"}])
def test_the_maps_table_holds_chi2_on_a_grid(values):
    settings = settings_with(show_fit=True, **values)
    text, fit = to_csv(record(FIT_MAP, settings.values)), fit_for(settings)
    _, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    grid = np.array([row for row in rows if row[3]], float)
    assert len(rows) == 81**2 and fit.intervals[0.68]["m_x_gev"].written("GeV") in text
    assert grid[:, 3].min() == pytest.approx(fit.chi2, abs=1)
    for m_phi, m_x, alpha, value in grid[np.argsort(grid[:, 3])[[0, 30, 300, 3000]]]:
        model = YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, potential=fit.potential)
        assert value == pytest.approx(chi2(model), rel=0.02)


def test_without_a_fit_the_grid_covers_the_map():
    text = to_csv(record(FIT_MAP, settings_with(coupling="vector").values))
    assert '\n10000.0,0.01,"",""' in text and ",nan" not in text and ",inf" not in text


def test_a_table_keeps_its_names():
    assert OWN.name == restore_measurements(OWN.to_csv()).name == ("$DDO 154", "=A1")
    text = to_csv(record(RATE, settings_with(measurements=OWN.to_csv()).values))
    assert '"$DDO 154"' in text and '"\'=A1"' in text


@pytest.mark.parametrize("mode", ["hidden", "shown", "fitted"])
def test_the_published_points_count_only_when_fitted(mode):
    settings = settings_with(measurements=OWN.to_csv(), published_points=mode, halos="measurements")
    test, model, both = settings.verdict.tests["measurements"], settings.model, mode == "fitted"
    assert test.value == chi2(model, OWN.with_published() if both else OWN)
    assert ("Kaplinghat" in test.source) == both
    assert ("published" in RATE.drawing(settings).layers) == (mode != "hidden")


def test_the_command_fits_both_tables_and_no_row_counts_twice(tmp_path, capsys):
    (path := tmp_path / "mine.csv").write_bytes(TABLE)
    flags = ["--with-published", "--alpha", "0.01", "--potential", "repulsive", "--json"]
    assert main(["fit", str(path), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["points"] == 20
    assert len(published_measurements().with_published()) == 18


@pytest.mark.parametrize(
    ("key", "layer"),
    [
        *{"limits": "exact", "density_profile": "sidm", "rotation_curve": "sidm"}.items(),
        *{"core_history": "central", "collapse_times": "times", "abundance": "abundance"}.items(),
        *{"relic_coupling": "model", "regime_map": "chosen", "mean_sommerfeld": "chosen"}.items(),
    ],
)
def test_a_pin_is_drawn_where_its_model_was(key, layer):
    pin, plot = Pin("Mine", 20.0, 30.0, 0.002, "attractive"), tab_plots()[key]
    pinned = plot.drawing(settings_with(pins=[pin]))
    own = plot.drawing(settings_with(**pin.values)).layers[layer]
    assert "Mine" in pinned.labels["pin_1"] and "pin_1" in [one.name for one in plot.layers]
    for axis in "xy":
        np.testing.assert_allclose(pinned.layers["pin_1"][axis], own[axis])
