import io
import threading

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path

from dashboard.features.downloads.scorecard import latex_text, scorecard_to_file
from dashboard.plots.spec import polygons
from dashboard.plots.verdict.mixing import MIXING
from dashboard.plots.verdict.plane import VERDICT_MAP, plane_inputs
from dashboard.state import State
from dashboard.state.history import History
from dashboard.state.pins import Pin
from dashboard.tabs.verdict import finder
from dashboard.tabs.verdict.finder import Finder
from dashboard.tabs.verdict.scorecard import Scorecard, margin_text
from sidm_model.scenario import TITLES

PIN = Pin("=1+1 <b>$x_1$ & \\input{α}", 2.0, 20.0, 3e-3, "repulsive", decays="visible")


def state_with(**values):
    state = State()
    assert state.change(values) == []
    return state


def holds(drawing, name, *point):
    shapes = polygons(drawing.layers[name]) if name in drawing.layers else []
    paths = (Path(np.log([shape["x"], shape["y"]]).T) for shape in shapes)
    return any(path.contains_point(np.log(point)) for path in paths)


def test_the_scorecard_has_every_test_for_each_model_and_names_stay_text():
    html = Scorecard().compute(state_with(pins=[PIN]).settings())
    assert html.count("<td") == 2 * (len(TITLES) + 1)
    assert "1: =1+1 &lt;b&gt;$x_1$ &amp;" in html
    assert html.count("would be") == 3 + 1  # the measurements for both; the CMB and mediator once
    assert "Not tested" in html


@pytest.mark.parametrize(
    ("margin", "text"),
    [(4.26, "4.3"), (0.9996, "0.9996"), (1.004, "1.004"), (np.inf, "> 10³"), (0, "< 10⁻³")],
)
def test_a_margin_shows_its_side_of_one(margin, text):
    assert margin_text(margin) == text


def test_the_csv_holds_the_librarys_numbers():
    data = scorecard_to_file(state_with(pins=[PIN]).values(), "csv")
    rows = pd.read_csv(io.BytesIO(data), comment="#")
    pinned = rows[rows.model == f"'{PIN.name}"].set_index("test")
    for key, test in PIN.scenario.verdict().tests.items():
        assert pinned.status[key] == test.status
        assert pinned.margin[key] == pytest.approx(test.margin, rel=1e-12)
    assert set(pinned.decays) == {"visible"}


def test_latex_is_ascii_and_names_stay_text():
    assert latex_text(PIN.name) == r"=1+1 $<$b$>$\$x\_1\$ \& $\backslash$input\{$\alpha$\}"
    text = scorecard_to_file(state_with(pins=[PIN], decays="visible").values(), "tex").decode()
    assert latex_text(PIN.name) in text
    assert text.isascii(), {sign for sign in text if not sign.isascii()}


@pytest.mark.parametrize("potential", ["attractive", "repulsive"])
def test_the_drawn_window_is_the_portals(potential):
    state = state_with(m_x_gev=4, potential=potential, decays="visible", lifetime_s=10)
    drawing, seen = MIXING.drawing(state.settings()), set()
    for m_phi in (0.5, 1.3, 33, 150, 230, 400, 2000):
        windows = state.settings().scenario.replace(m_phi_mev=m_phi).portal.allowed_mixings(10)
        for mixing in np.geomspace(1.1e-13, 0.5, 40):
            passes = any(low <= mixing <= high for low, high in windows)
            assert holds(drawing, "window", m_phi, mixing) == passes, (m_phi, mixing)
            seen.add(passes)
    assert seen == {True, False}


def test_the_map_is_kept_while_the_masses_move_and_names_lie_in_their_areas():
    state = state_with(coupling="scalar")
    before, drawing = plane_inputs(state.settings()), VERDICT_MAP.drawing(state.settings())
    state.change({"m_x_gev": 7})
    assert plane_inputs(state.settings()) == before
    for key in ("relic", "dwarfs", "milky_way", "clusters"):
        place = drawing.layers[f"{key}_name"]
        assert holds(drawing, key, place["x"][0], place["y"][0])


def test_a_found_model_is_allowed_and_one_step_away():
    state = state_with(m_x_gev=30, m_phi_mev=2, potential="attractive")
    history, before = History(state), state.values()
    Finder(state).find("allowed")
    assert state.settings().verdict.status == "allowed"
    history.step_back()
    assert state.values() == before


def test_a_search_in_vain_names_the_conflict_until_the_model_changes():
    state = state_with(coupling="vector", decays="visible")
    search, before = Finder(state), state.values()
    search.find("allowed")
    assert "CMB" in search.message.html
    assert search.settle.visible
    assert state.values() == before
    state.change({"decays": "dark"})
    assert (search.message.html, search.settle.visible) == ("", False)


def test_a_move_calls_the_search_off(monkeypatch):
    moved, state, jobs = threading.Event(), State(), []
    monkeypatch.setattr(
        finder, "search_allowed", lambda *_, progress, **__: progress(moved.wait(5))
    )
    search = Finder(state)
    search.progress.watch = lambda job, *_: jobs.append(job)
    search.find("allowed")
    state.change({"m_x_gev": 3})
    moved.set()
    assert jobs[0].wait(5)
    assert "cancelled" in jobs[0].problem
