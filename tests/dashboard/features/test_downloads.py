"""Files and lines of Python are checked against the arrays that the page draws."""

import asyncio
import csv
import io
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from dashboard.features.downloads.files import inert, to_file
from dashboard.features.downloads.recipes import RECIPES
from dashboard.features.downloads.record import made_by, record
from dashboard.features.downloads.script import FIGURE_HEADING, to_python
from dashboard.features.downloads.table import table_to_file, table_to_python
from dashboard.plots import ANGLES
from dashboard.plots.spec import Drawing
from dashboard.state import State
from dashboard.state.pins import Pin
from dashboard.tabs.catalog import draw, tab_plots
from dashboard.ui.widgets.sender import in_worker
from sidm_model import InputError, YukawaModel

NAMES = ('=1+1,"@a";-2 #3', "$x_1$ <b>'\\")
PINS = tuple(Pin(name, 20.0 + i, 30.0, 0.002, "repulsive") for i, name in enumerate(NAMES))
MOVED = {"m_x_gev": 71.234567891, "m_phi_mev": 12.3, "alpha": 0.004, "v_kms": 45.0, "pins": PINS}


def recorded(key, **values):
    state = State()
    assert state.change(values) == []
    return record(draw(key, state)[0], state.values()), state.values()


def table(made):
    data = io.BytesIO(to_file(made, "csv"))
    return pd.read_csv(data, comment="#")


def run(made, values):
    names = {}
    exec(to_python(made, values).partition(FIGURE_HEADING)[0], names)
    return names


@pytest.mark.parametrize("key", [*(k for k in tab_plots() if k != "fit_map"), "figure_4"])
def test_csv_holds_every_drawn_number(key):
    made, _ = recorded(key, **MOVED, **({"tab": "paper", "figure": "4"} if "figure" in key else {}))
    rows = table(made)
    for layer in made.plot.layers:
        data = made.drawing.layers.get(layer.name)
        if data is None or layer.mark == "text":
            continue
        own = rows[rows.series == layer.name]
        if layer.mark == "image":
            np.testing.assert_array_equal(own.iloc[:, 5], data["z"].ravel())
            np.testing.assert_array_equal(own.iloc[: len(data["x"]), 3], data["x"])
            continue
        np.testing.assert_array_equal(own.iloc[:, 3], data["x"])
        np.testing.assert_array_equal(own.iloc[:, 4], data.get("y", np.nan))
    assert len(rows) > 2


def test_csv_records_units_parameters_version_and_convention():
    made, _ = recorded("cross_section", **MOVED, kind="viscosity")
    text = to_file(made, "csv").decode()
    for expected in (made_by(), "# m_x_gev = 71.234567891", "no factor 3/2", "pin_1 = m_x_gev=20"):
        assert expected in text
    assert list(table(made))[3:] == ["Relative velocity v (km/s)", "σ_V/m_X (cm²/g)"]


@pytest.mark.parametrize(
    ("values", "label"),
    [
        ({}, "Exact"),
        ({"smoothed": True}, "Smoothed"),
        ({"m_x_gev": 1e4, "m_phi_mev": 1, "v_kms": 3000}, "Classical"),
    ],
)
def test_csv_says_how_the_angles_were_found(values, label):
    rows = table(recorded("angles", **values)[0])
    assert set(rows[rows.series == "model"].label) == {label}


def test_csv_names_approximations_that_have_no_entry_in_the_legend():
    assert "Born, where not valid" in set(table(recorded("cross_section", born=True)[0]).label)
    rows = table(recorded("figure_4", tab="paper", figure="4")[0])
    assert set(rows[rows.series == "fit_5"].label) == {"Classical fit"}


@pytest.mark.parametrize("delimiter", ",;")
def test_names_stay_text_in_a_spreadsheet(delimiter):
    made, _ = recorded("cross_section", pins=PINS)
    text = to_file(made, "csv").decode("utf-8-sig")
    cells = [
        cell.strip() for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row
    ]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
    assert {inert(NAMES[0]), NAMES[1]} <= set(table(made).label)
    assert inert("a\r\n=1\t") == "a  =1 "


def test_figures_record_the_model():
    made, _ = recorded("allowed", **MOVED)
    svg = to_file(made, "svg")
    assert "m_x_gev = 71.234567891" in "".join(ElementTree.fromstring(svg).itertext())
    assert b"Click to move" not in svg
    assert to_file(made, "pdf").startswith(b"%PDF")


@pytest.mark.parametrize(
    ("key", "values"),
    [
        *((key, {}) for key in RECIPES),
        ("cross_section", {"born": True, "classical": True, "hulthen": True, "potential": "mixed"}),
        ("cross_section", {"kind": "viscosity_spin_half", "born": True}),
        ("angles", {"smoothed": True, "potential": "repulsive"}),
        ("allowed", {"shade_cmb": True, "potential": "mixed", "v0_dwarf_kms": 30, "dwarf_mid": 2}),
        ("allowed", {"halos": "measurements", "potential": "repulsive", "alpha": 0.01}),
        ("allowed", {"shade_cmb": True, "coupling": "vector", "conventions": "paper"}),
        ("sommerfeld", {"sommerfeld_wave": "p"}),
        ("abundance", {"mediator": "scalar", "relic_sommerfeld": False}),
        ("abundance", {"m_x_gev": 0.1, "m_phi_mev": 500}),
        ("density", {"m_x_gev": 0.1, "m_phi_mev": 500}),
        ("density", {"m_x_gev": 1e4, "alpha": 1e-6}),
        ("relic_coupling", {"t_kd_mev": 5, "conventions": "paper"}),
    ],
)
def test_plain_python_gives_the_drawn_points(key, values):
    made, state_values = recorded(key, **MOVED | values)
    assert "dashboard" not in to_python(made, state_values).partition(FIGURE_HEADING)[0]
    curves = {
        name: np.array(np.broadcast_arrays(*map(np.atleast_1d, curve)), float)
        for name, curve in run(made, state_values)["curves"].items()
    }
    for layer in made.plot.layers:
        data = made.drawing.layers.get(layer.name)
        if data is None or layer.mark in ("rule", "text") or layer.name == "solution":
            continue
        # The map's bands join two contours, and a faded curve shares a point with its other half.
        stem = layer.name.removesuffix("_invalid").split("_")[0]
        x, y = np.hstack([curve for name, curve in curves.items() if name.startswith(stem)])
        drawn_x, drawn_y = data["x"], data["y"]
        if layer.name == "cmb":  # less the corners that close the shading
            drawn_x, drawn_y = drawn_x[drawn_x > 1e-9], drawn_y[drawn_x > 1e-9]
        assert set(zip(drawn_x, drawn_y, strict=True)) <= set(zip(x, y, strict=True)), layer.name


@pytest.mark.parametrize("key", [*sorted(tab_plots().keys() - RECIPES.keys()), "figure_4"])
def test_python_for_any_other_plot_gives_the_drawn_arrays(key):
    paper = {"tab": "paper", "figure": "4"} if "figure" in key else {}
    made, values = recorded(key, **MOVED, ell=1, **paper)
    np.testing.assert_equal(run(made, values)["layers"], made.drawing.layers)


def test_a_panel_is_recorded_as_itself_when_the_state_has_moved_on():
    made = record(draw("figure_4", State())[0], State(tab="paper", figure="8").values())
    assert made.parameters == {"figure": "4"}
    assert made.caption.startswith("Fig. 4 ")


def test_table_1_has_units_conventions_version_and_every_digit():
    data = table_to_file("paper", "csv")
    assert f"# {made_by()}\r\n# figure = table\r\n# conventions = paper" in data.decode()
    rows = pd.read_csv(io.BytesIO(data), comment="#")
    printed = rows[rows.Model == "As printed"].iloc[0]
    model = YukawaModel(m_x_gev=210, m_phi_mev=2800, alpha=0.023)
    assert (printed["m_φ (MeV)"], printed["σ_T/m_X (cm²/g)"]) == (2800, model.sigma_over_m(10))
    assert rows["Ωh^2"][0] == pytest.approx(0.11, rel=1e-3)
    exec(table_to_python("paper"), names := {})
    assert [list(row) for row in names["rows"]] == rows.to_numpy().tolist()


def test_an_empty_plot_is_refused():
    with pytest.raises(InputError, match=r"empty\. It failed"):
        record(replace(ANGLES, parts=(lambda _: Drawing(note="It failed"),)), State().values())


def test_a_file_warns_of_a_leftover_coupling_if_its_plot_uses_it():
    impossible = {"coupling": "vector", "m_x_gev": 1.0, "m_phi_mev": 2000.0}
    made, values = recorded("rate", **impossible)
    for text in (
        *(to_file(made, kind).decode() for kind in ("csv", "svg")),
        to_python(made, values),
    ):
        assert "No coupling works" in text
    assert not recorded("fit_map", **impossible)[0].warning
    assert not recorded("rate", coupling="vector")[0].warning


def test_files_are_made_off_the_event_loop_and_hide_the_servers_errors():
    def in_own_loop(work):  # the browser tests may hold this thread's loop
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(asyncio.run, in_worker(work)).result()

    assert in_own_loop(threading.current_thread).name.startswith("download")
    with pytest.raises(InputError, match="log says why"):
        in_own_loop(lambda: 1 / 0)
