"""Each figure against the paper's description of it, and against the library."""

import functools
import threading
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest

from dashboard.features.downloads.files import to_csv
from dashboard.features.downloads.record import Record
from dashboard.plots.paper import FIGURES, regimes
from dashboard.state import State
from dashboard.state.choices.paper import FIGURE_NAMES
from dashboard.tabs.catalog import draw
from dashboard.tabs.paper import jobs
from dashboard.tabs.paper.jobs import shared_job
from dashboard.tabs.paper.view import Paper
from dashboard.ui.progress import JobProgress
from sidm_model import ThermalRelic, YukawaModel, solver
from sidm_model.benchmarks import model_at, refp2, resonant_relic
from sidm_model.regimes import regime_map
from tests.dashboard.ui.test_jobs import Timers

PANELS = {"1": 2, "2": 2, "3": 2, "4": 1, "5": 10, "6": 6, "7": 6, "8": 2, "9": 2, "10": 4}


@functools.cache
def content(key, conventions="exact"):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(regimes, "A_POINTS", 20)
        patch.setattr(regimes, "B_POINTS", 30)
        return FIGURES[key].compute(conventions, lambda fraction: None)


def layer(key, panel, name, conventions="exact"):
    data = content(key, conventions).panels[panel][1].layers[name]
    return data["x"], data["y"]


def at(x, curve):
    order = np.argsort(curve[0])
    return np.exp(np.interp(np.log(x), np.log(curve[0][order]), np.log(curve[1][order])))


@pytest.mark.parametrize("key", FIGURE_NAMES)
def test_panels_are_finite_and_every_button_loads(key):
    found = content(key)
    assert len(found.panels) == PANELS.get(key, 0)
    for plot, drawing in found.panels:
        assert drawing.layers.keys() <= {each.name for each in plot.layers}
        assert all(np.isfinite(a).all() for d in drawing.layers.values() for a in d.values())
    assert found.models
    for values in found.models.values():
        assert State(coupling="scalar").change(values) == []


def test_figure_1_has_the_papers_points_and_its_missing_corner():
    assert regimes.A_POINTS * regimes.B_POINTS >= 2e5
    sigma, waves = (drawing.layers["map"] for _, drawing in content("1").panels)
    a, b = sigma["x"][-1], sigma["y"][-1]
    direct = solver.cross_section(a * b, b, "attractive", "transfer") * (a * b) ** 2 / 4
    assert sigma["z"][-1, -1] == pytest.approx(direct)
    assert waves["z"][0, 0] == 1
    assert waves["z"][-1, -1] > 1e4


def test_figure_1s_passes_are_true_maps_of_rising_detail(monkeypatch):
    monkeypatch.setattr(regimes, "A_POINTS", 10)
    monkeypatch.setattr(regimes, "B_POINTS", 32)
    fractions = []
    _, *passes = FIGURES["1"].passes("exact", fractions.append)
    assert fractions == pytest.approx(np.arange(1, 33) / 32)
    for rows, found in zip((4, 8, 16, 32), passes, strict=True):
        sigma, waves = (drawing.layers["map"] for _, drawing in found.panels)
        direct = regime_map(sigma["x"], sigma["y"])
        assert sigma["z"].shape == (rows, 10)
        assert np.array_equal(sigma["z"], direct.sigma)
        assert np.array_equal(waves["z"], direct.l_max + 1)


def test_a_draft_is_marked_and_then_replaced_and_no_file_gets_it(monkeypatch):
    drafted, resume = threading.Event(), threading.Event()
    final = content("2")
    draft = final._replace(
        panels=[(plot, replace(drawing, spans={"y": (0, 1)})) for plot, drawing in final.panels]
    )

    def passes(conventions, progress):
        yield draft
        drafted.set()
        resume.wait(30)
        yield final

    monkeypatch.setattr(jobs, "_JOBS", {})
    monkeypatch.setattr("dashboard.ui.progress.set_curdoc", nullcontext)  # `Timers` is none
    monkeypatch.setitem(FIGURES, "2", replace(FIGURES["2"], passes=passes))
    state, timers = State(figure="2"), Timers()
    tab = Paper(state)
    tab.progress = JobProgress(timers)
    request = tab.compute(state.settings())
    assert drafted.wait(30)
    tab.display(request)
    timers.due.pop()()
    cards = tab.cards
    assert ["being refined" in card.text.html for card in cards] == [True, True]
    assert "Refining Fig. 2" in tab.progress.markup.html

    threading.Timer(0.1, resume.set).start()
    assert draw("figure_2_sum", state)[1] is final.panels[0][1]
    while timers.due:
        timers.due.pop()()
    assert (tab.cards, tab.progress.markup.html) == (cards, "")
    assert all(c.shown.drawing is d for c, (_, d) in zip(cards, final.panels, strict=True))


def test_figure_2_converges_and_meets_both_limits():
    l_max, partial = layer("2", 0, "sum")
    assert partial.min() < 0
    assert l_max[-1] >= 2000
    assert partial[-1] == pytest.approx(4.858e-3, rel=1e-3)
    exact, born, classical = (layer("2", 1, name) for name in ("exact", "born", "classical"))
    assert at(1e5, born) == pytest.approx(at(1e5, exact), rel=0.03)
    assert at(0.1, classical) == pytest.approx(at(0.1, exact), rel=0.2)
    assert at(0.1, born) > 10 * at(0.1, exact)


def test_figure_3_has_the_resonances_that_its_caption_names():
    s_wave, dip, (v, p_wave) = (layer("3", 0, f"curve_{index}") for index in (1, 2, 3))
    assert at(1, s_wave) / at(10, s_wave) == pytest.approx(100, rel=0.01)
    assert at(10, dip) < 1e-4 * at(1000, dip)
    assert v[p_wave.argmax()] == pytest.approx(30, rel=0.1)


@pytest.mark.parametrize("key", ["3", "4"])
def test_velocity_buttons_give_one_cm2_per_g_in_dwarfs(key):
    for values in content(key).models.values():
        state = State()
        state.change(values)
        assert state.settings().model.sigma_over_m(10) == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize(("v_kms", "ratio"), [(10, 10), (300, 50)])
def test_refp2_has_its_defining_numbers(v_kms, ratio):
    model = refp2(v_kms, ratio)
    assert 2 * model.kappa(v_kms) == pytest.approx(ratio)
    assert model.beta(30) == pytest.approx(np.pi)
    assert model.approximate_sigma_over_m("classical", 30)[0] == pytest.approx(3.5, rel=0.03)


def test_figure_5_goes_from_flat_through_cos_squared_to_rutherford():
    def value(panel, name, cosine):
        return np.interp(cosine, *layer("5", panel, name))

    assert np.ptp(layer("5", 1, "model")[1]) < 0.1 * value(1, "model", 0)
    assert value(3, "model", -1) > 30 * value(3, "model", 0)
    for panel in (8, 9):
        assert value(panel, "model", 0) == pytest.approx(value(panel, "rutherford", 0), rel=0.2)


def test_figure_6_contours_have_their_level():
    m_phi, m_x = layer("6", 3, "milky_way_excluded")
    middle = len(m_x) // 2
    model = YukawaModel(
        m_x_gev=m_x[middle], m_phi_mev=m_phi[middle], alpha=0.01, potential="repulsive"
    )
    assert model.mean_sigma_over_m(200) == pytest.approx(1, rel=0.02)


def test_figure_7_peaks_reach_the_unitarity_limit():
    limit = model_at(solver.resonance(1, 0), 1, 0.1).sigma_over_m(10)
    for name in ("exact", "hulthen"):
        x, y = layer("7", 0, name)
        for low, high in ((0.03, 0.1), (0.012, 0.02)):  # the first two resonances
            assert y[(x > low) & (x < high)].max() == pytest.approx(limit, rel=0.05)


def test_figure_7s_file_names_the_faded_formula():
    text = to_csv(Record(*content("7").panels[-1], {}))
    assert '"Hulthén, s-wave, where not valid"' in text


@pytest.mark.parametrize(("panel", "mediator"), [(0, "vector"), (1, "scalar")])
def test_figure_8_shows_the_enhancement_only_for_heavy_dark_matter(panel, mediator):
    enhanced, plain = (layer("8", panel, name) for name in ("enhanced", "plain"))
    relic = ThermalRelic(m_x_gev=2600, mediator=mediator)
    assert at(2600, enhanced) == pytest.approx(relic.solve().alpha, rel=0.01)
    assert at(10, enhanced) == pytest.approx(at(10, plain), rel=0.02)
    assert at(4000, enhanced) < 0.7 * at(4000, plain)


@pytest.mark.parametrize(("level", "m_x", "alpha"), [(1, 210, 0.023), (10, 100, 0.011)])
def test_the_papers_conventions_give_back_table_1(level, m_x, alpha):
    model = resonant_relic(level, conventions="paper")
    assert model.sigma_over_m(10) == pytest.approx(level, rel=1e-3)
    assert (model.m_x_gev, model.alpha) == pytest.approx((m_x, alpha), rel=0.05)
    assert model.m_phi_mev in layer("9", 1, "table", "paper")[0]


def test_figure_10_peaks_coincide():
    peaks = []
    for panel in (0, 2):
        x, y = layer("10", panel, "dwarf")
        peaks.append(x[np.where(x < 400, y, 0).argmax()])
    assert peaks == pytest.approx([167.98, 167.98], rel=2e-3)


def test_visitors_share_one_job_unless_the_conventions_matter():
    assert shared_job(FIGURES["4"], "exact") is shared_job(FIGURES["4"], "paper")
    assert shared_job(FIGURES["table"], "exact") is not shared_job(FIGURES["table"], "paper")


def test_the_tab_draws_without_a_server_and_rests_while_sliders_move():
    state = State(figure="4")
    tab = Paper(state)
    tab.display(tab.compute(state.settings()))
    (card,) = tab.cards
    state.change({"alpha": 0.5})
    tab.display(tab.compute(state.settings()))
    assert tab.cards == [card]
    state.change({"figure": "table"})
    tab.display(tab.compute(state.settings()))
    assert tab.cards == []
    assert "2875.33" in tab.table.html
