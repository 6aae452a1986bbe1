import threading

import holoviews as hv
import numpy as np
import panel as pn
import pytest

from dashboard.plots import ALLOWED
from dashboard.plots.colors import colors
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, columns
from dashboard.state import State
from dashboard.ui import spares
from dashboard.ui.card import PlotCard
from dashboard.ui.live import LiveFigure

MARKS = ("point", "text", "segment", "line", "rule", "area")
LAYERS = [
    Layer(f"{mark}_{color}", color, mark, color, dash)
    for mark in MARKS
    for color, dash in (("ink", "solid"), ("dwarf", "dotted"))
]
PLOT = Plot("pairs", "Pairs", Axis("x", (1, 100)), Axis("y", (1, 100)), tuple(LAYERS), ())
DATA = columns([2, 5, 30], [3, 40, 8], x1=7, y1=9)


@pytest.fixture(scope="module")
def live():
    return LiveFigure(PLOT, "dark")


def test_a_kind_of_mark_is_one_element_with_areas_behind_and_points_in_front(live):
    kinds = [hv.Polygons, hv.VLines, hv.Contours, hv.Segments, hv.Labels, hv.Scatter]
    assert [type(element) for element in live.overlay] == kinds


@pytest.mark.parametrize("mark", MARKS)
def test_a_layer_keeps_its_style_when_it_is_alone_in_its_element(live, mark):
    live.show(Drawing({f"{mark}_dwarf": DATA}))
    renderer = live.renderers[f"{mark}_dwarf"]
    data, glyph = renderer.data_source.data, renderer.glyph
    specs = [glyph.lookup(name).get_value(glyph) for name in glyph.dataspecs()]
    read = {spec.field for spec in specs if hasattr(spec, "field")}
    assert read <= data.keys()
    assert set(data["layer"]) == {f"{mark}_dwarf"}
    color = "text_color" if mark == "text" else "color"
    assert color in read
    assert set(data[color]) == {colors("dark")["dwarf"]}
    assert sum(bool(len(one.data_source.data["layer"])) for one in live.figure.renderers) == 1


def test_a_card_shows_a_holoviews_object_that_follows_the_state():
    state = State()
    card = PlotCard(state, ALLOWED)
    card.display(card.compute(state.settings()))
    (pane,) = card.card.select(pn.pane.HoloViews)
    state.change({"m_x_gev": 30})
    card.display(card.compute(state.settings()))
    assert card.card.select(pn.pane.HoloViews) == [pane]
    assert pane.get_root().select_one({"name": "allowed"}) is card.live.figure
    np.testing.assert_array_equal(list(pane.object)[-1]["y"], [30])


def test_later_visitors_get_figures_of_their_own_that_were_drawn_beforehand(monkeypatch):
    monkeypatch.setattr(spares, "LiveFigure", lambda *_: [threading.current_thread()])
    monkeypatch.setattr(spares, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(spares, "_BUSY_GAP_SECONDS", 0)
    stock = spares.Spares()
    stock.take(PLOT, "light")
    stock._worker.pool.submit(int).result()
    second, third = stock.take(PLOT, "light"), stock.take(PLOT, "light")
    assert second is not third
    assert threading.current_thread() not in second + third
