import io
import json
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import matplotlib
import pytest
from matplotlib.figure import Figure

from dashboard.features.keeping.feature import Keeping
from dashboard.plots import ALLOWED, ANGLES, CROSS_SECTION, SOMMERFELD
from dashboard.plots.mathtext import to_mathtext
from dashboard.plots.typeset import literal, to_html, to_text
from dashboard.state import State
from dashboard.state.choices.text import MAX_LONG_TEXT_LENGTH, LongText
from dashboard.state.history import History
from dashboard.state.link import apply_texts, to_fragment, to_query
from dashboard.state.opening import opening_values
from dashboard.state.pins import Pin
from dashboard.state.saved import MAX_BYTES, from_json, to_json
from dashboard.state.settings import Remembered
from sidm_model import InputError

# Never edit these two: they stand for files and links that people have kept.
SAVED = Path(__file__).parents[1] / "saved"
FILE = (SAVED / "version_1.json").read_text("utf-8")
LINK = (SAVED / "version_1.link").read_text("utf-8").strip()
PINS = (Pin("Hulthén; 50%", 200, 3.5, 0.01, "mixed"), Pin("Light", 5, 3, 1e-5, "repulsive"))


def file_with(version=1, **state):
    return json.dumps({"format": "sidm-explorer", "version": version, "state": state}).encode()


def test_a_kept_link_and_a_kept_file_open_the_same_state():
    """The link leaves out defaults and the file does not, so this fails if a default changes."""
    state = State()
    assert apply_texts(state, dict(parse_qsl(urlsplit(LINK).query))) == []
    assert state.values() == from_json(FILE.encode()).values()
    assert (state.m_phi_mev, state.born, state.tab, state.pins) == (17.06, True, "relic", PINS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_opens_as_editors_save_it(encoding):
    assert from_json(FILE.replace("\n", "\r\n").encode(encoding)).pins == PINS


def test_missing_keys_take_defaults_and_a_relic_coupling_survives():
    assert from_json(file_with(v_kms=3)).values() == State(v_kms=3).values()
    state = State()
    state.change({"coupling": "vector", "m_x_gev": 0.01, "m_phi_mev": 1})
    assert from_json(to_json(state).encode()).values() == state.values()


def test_edited_values_are_read_as_in_a_link():
    state = from_json(file_with("1", alpha="1/137", potential=" Mixed", ell=2.0))
    assert (state.alpha, state.potential, state.ell) == (1 / 137, "mixed", 2)


BROKEN = {
    "it is empty": b"",
    "not valid JSON at line": FILE[:99].encode(),
    "save the file as UTF-8": FILE.encode("cp1252"),
    "not a saved state": b"[1]",
    "nested too deeply": b"[" * 100_000,
    "the limit is 10 MB": b" " * (MAX_BYTES + 1),
    "gives 'a' twice": b'{"a": 1, "a": 2}',
    "format version 2, and this release reads up to 1": file_with(2),
    "whole number from 1, not True": file_with(True),
    "did you mean m_x_gev": file_with(m_x=3),
    "alpha must be a number from 1e-06 to 1, not nan": file_with(alpha=float("nan")),
    "v_kms must be a number": file_with(v_kms=10**400),
    "tab must be one of": file_with(tab=[]),
    "at most 5 models": file_with(pins=[{}] * 6),
    "pin 1 must have name": file_with(pins=[3]),
    "name of pin 1": file_with(pins=[PINS[0]._replace(name="a\nb")._asdict()]),
    "alpha of pin 1": file_with(pins=[PINS[0]._replace(alpha=2)._asdict()]),
}


@pytest.mark.parametrize("message", BROKEN)
def test_a_broken_file_is_refused_with_its_cause(message):
    with pytest.raises(InputError, match=message):
        from_json(BROKEN[message])


def test_a_long_text_is_checked_and_follows_the_hash():
    class WithTable(State):
        own_table = LongText("")

    state, restored = WithTable(), WithTable()
    assert state.change({"own_table": "v,σ\r\n1,2 #&+\n" * 5000}) == []
    assert "own_table" not in to_query(state)
    assert apply_texts(restored, dict(parse_qsl(to_fragment(state)))) == []
    for bad in (3, "\ud800", "x" * (MAX_LONG_TEXT_LENGTH + 1)):
        assert "own_table must" in restored.change({"own_table": bad})[0]
    assert restored.values() == state.values()


def test_steps_go_back_in_turn_and_keep_the_theme():
    state = State()
    history = History(state)
    state.change({"tab": "relic"})
    assert not history.can_step_back
    for mass in (1, 2, 3):
        state.change({"m_x_gev": mass, "pins": PINS, "theme": "dark"})
    history.reset()
    assert state.values() == opening_values() | {"tab": "relic", "theme": "dark"}
    history.step_back()
    assert (state.m_x_gev, state.pins) == (3, PINS)
    history.step_back()
    assert state.values() == State(tab="relic", theme="dark").values()
    assert not history.can_step_back


def test_the_list_of_pins_says_what_it_refuses():
    state = State()
    answer = Keeping(SimpleNamespace(state=state)).answer_pins
    for mass in range(1, 6):
        state.change({"m_x_gev": mass})
        assert answer({"action": "pin"}) == {}
    assert "already pinned, as Model E" in answer({"action": "pin"})["error"]
    state.change({"m_x_gev": 60, "coupling": "vector"})
    assert "room for 5" in answer({"action": "pin"})["error"]
    for name in (" ", "x" * 41, "Model B"):
        assert "Not renamed" in answer({"action": "rename", "index": 0, "name": name})["error"]
    assert answer({"action": "go_to", "index": 0}) == {}
    assert state.pins[0].name == "Model A"
    assert state.pins[0].values.items() <= state.values().items()


@pytest.mark.parametrize(
    ("plot", "own"),
    [(CROSS_SECTION, "exact"), (ANGLES, "model"), (SOMMERFELD, "exact"), (ALLOWED, "model")],
)
def test_a_pin_is_drawn_as_its_model_and_rests_while_sliders_move(plot, own):
    state = State(pins=PINS, kind="viscosity", sommerfeld_wave="p")
    part = Remembered(plot.parts[-1])
    pinned = part(state.settings())
    state.change({"m_x_gev": 200, "m_phi_mev": 3.5})
    assert part(state.settings()) is pinned
    state.change(PINS[0].values)
    assert list(plot.drawing(state.settings()).layers[own]["y"]) == list(
        pinned.layers["pin_1"]["y"]
    )


@pytest.mark.parametrize("name", ["$x_1$", "5$", r"\$\frac$", "<b>&amp;", "a\\"])
def test_a_name_stays_text(name):
    label = literal(name)
    assert to_text(f"{label} ($α_X$)") == f"{name} (α_X)"
    assert to_html(label) == name.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    figure, svg = Figure(), io.StringIO()
    figure.text(0, 0, to_mathtext(label))
    figure.text(0, 0.5, to_mathtext(f"{label} ($α_X$)"))
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg")
    assert f">{to_html(label)}</text>" in svg.getvalue()
