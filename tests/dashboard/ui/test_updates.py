"""Only what changed is computed and sent, on the tab that shows, one frame at a time."""

import queue

import pytest
from bokeh.document import Document

from dashboard import tabs
from dashboard.features.lessons.files import find_lessons
from dashboard.page import Dashboard
from dashboard.plots import ALLOWED, ANGLES, CROSS_SECTION
from dashboard.state import State
from dashboard.state.jumps import jumping
from dashboard.state.presets import presets
from dashboard.state.settings import Remembered
from dashboard.ui.card import PlotCard
from dashboard.ui.controls import ModelControls
from dashboard.ui.frames import FrameLoop
from dashboard.ui.tab import Tab
from sidm_model import InputError


def test_a_function_runs_again_only_for_values_that_it_read():
    calls, state = [], State()
    remembered = Remembered(lambda s: calls.append(s.v_kms if s.born else s.model.alpha))
    for change in ({}, {"v_kms": 20}, {"alpha": 0.1}, {"born": True}, {"alpha": 1}, {"v_kms": 5}):
        state.change(change)
        remembered(state.settings())
    assert calls == [3e-3, 0.1, 20, 5]


def elements_sent(plot, change):
    state, sent = State(), set()
    card = PlotCard(state, plot)
    FrameLoop(state, lambda: [card])
    live = card.live
    for one in live.figure.renderers:
        one.data_source.on_change("data", lambda attr, old, new, name=one.name: sent.add(name))
    state.change(change)
    assert card.live is live
    return sent


def test_only_changed_elements_are_sent():
    assert elements_sent(CROSS_SECTION, {"v_kms": 30}) == {"chosen"}
    assert elements_sent(ALLOWED, {"m_x_gev": 30}) == {"points"}
    assert elements_sent(ALLOWED, {"dwarf_max": 30}) == {"areas"}


class AnglesTab(Tab):
    plots = (ANGLES,)


def test_a_tab_is_built_when_opened_and_rests_when_hidden(monkeypatch):
    monkeypatch.setitem(tabs.TABS, "angles", AnglesTab)
    dashboard = Dashboard()
    state, hidden = dashboard.state, dashboard.tabs["explore"].cards[1]
    assert list(dashboard.tabs) == ["explore"]
    state.param.tab.objects = ["explore", "angles"]
    state.change({"tab": "angles", "v_kms": 77})
    assert "at 77 km/s" in dashboard.tabs["angles"].cards[0].text.html
    assert "at 77 km/s" not in hidden.text.html
    state.change({"tab": "explore"})
    assert "at 77 km/s" in hidden.text.html


class SteppedDocument(Document):
    """Its callbacks run when the test says so."""

    def __init__(self):
        super().__init__()
        self.ticks, self.timeouts = queue.Queue(), []

    def add_next_tick_callback(self, callback):
        self.ticks.put(callback)

    def add_timeout_callback(self, callback, timeout_milliseconds):
        self.timeouts.append(callback)
        return callback

    def remove_timeout_callback(self, callback_obj):
        self.timeouts.remove(callback_obj)

    def tick(self):
        self.ticks.get(timeout=60)()


class Recorder:
    def __init__(self):
        self.shown = []
        self.display = self.fail = self.shown.append

    def compute(self, settings):
        if settings.v_kms == 13:
            raise InputError("unlucky")
        return settings.v_kms


def test_one_frame_is_in_flight_and_the_next_shows_the_newest_state():
    state, recorder, document = State(), Recorder(), SteppedDocument()
    loop = FrameLoop(state, lambda: [recorder], document)
    state.v_kms = 20
    state.v_kms = 30
    document.tick()
    state.v_kms = 40
    loop.bridge._handle_msg(loop.bridge.frame - 1)  # a late echo
    state.v_kms = 50
    assert "v_kms=20" in loop.bridge.query
    loop.bridge._handle_msg(loop.bridge.frame)
    document.tick()
    assert recorder.shown == [10, 20, 50]

    state.v_kms = 60
    (lost_echo,) = document.timeouts
    lost_echo()
    document.tick()
    assert recorder.shown[-1] == 60


def frame_of(card):
    figure = card.live.figure
    return [(one.start, one.end) for one in (figure.x_range, figure.y_range)]


def fresh_frame(card):
    plot, drawing, _ = card.shown
    return [plot.limits(axis, drawing) for axis in "xy"]


def test_axes_hold_in_a_drag_and_are_refitted_by_the_frame_that_shows_a_jump():
    state, document = State(), SteppedDocument()
    card = PlotCard(state, CROSS_SECTION)
    loop = FrameLoop(state, lambda: [card], document)
    held = frame_of(card)
    state.change({"m_phi_mev": 40})
    with jumping(state):  # while the drag's frame is on its way
        state.change({"m_phi_mev": 41})
    document.tick()
    assert frame_of(card) == held != fresh_frame(card)
    loop.bridge._handle_msg(loop.bridge.frame)
    document.tick()
    assert frame_of(card) == fresh_frame(card) != held


@pytest.mark.parametrize("jump", ["reset", "preset", "lesson", "pin", "on another tab"])
def test_a_jump_undoes_zoom(jump):
    page = Dashboard({"pins": "A,50,25.6,0.003,attractive"} if jump == "pin" else {})
    features = {type(one).__name__: one for one in page.features}
    card = page.card("cross_section")
    card.live.figure.x_range.update(start=60, end=150)
    page.state.change({"v_kms": 10 if jump == "reset" else 20})
    assert frame_of(card)[0] == (60, 150)
    match jump:
        case "reset":  # with nothing else to undo
            features["Keeping"].history.reset()
        case "preset":
            ModelControls(page.state)._menu.value = list(presets())[-1]
        case "lesson":
            features["Lessons"].act("list")
            features["Lessons"].act(f"open {next(iter(find_lessons()[0]))}")
        case "pin":
            features["Keeping"].answer_pins({"action": "go_to", "index": 0})
        case _:
            page.state.change({"tab": "inside"})
            features["Keeping"].history.reset()
            page.state.change({"tab": "explore"})
    if jump == "lesson":  # its axes have room for the answer too, as when opened by a link
        linked = Dashboard({"lesson": page.state.lesson}).card("cross_section")
        assert frame_of(card) == frame_of(linked)
        assert frame_of(card)[0] == fresh_frame(card)[0]
    else:
        assert frame_of(card) == fresh_frame(card)


def test_a_card_has_its_title_while_it_is_computed():
    state = State()
    card = PlotCard(state, ANGLES)
    assert "<h2>Scattering angles" in card.text.html
    assert "Computing" in card.text.html
    FrameLoop(state, lambda: [card])
    assert "Computing" not in card.text.html


def test_a_failure_is_shown_and_later_frames_still_come(caplog):
    state, recorder = State(), Recorder()
    FrameLoop(state, lambda: [recorder])
    state.v_kms = 13
    state.v_kms = 14
    assert recorder.shown == [10, "This could not be computed: unlucky", 14]
    assert "unlucky" in caplog.text


def test_a_failed_plot_does_not_keep_the_last_model_on_show():
    state = State()
    card = PlotCard(state, ANGLES)
    FrameLoop(state, lambda: [card])
    card.fail("a < b")
    assert len(card.live.renderers["model"].data_source.data["x"]) == 0
    assert "a &lt; b" in card.text.html
