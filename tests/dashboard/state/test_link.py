from urllib.parse import parse_qsl

import param
import pytest

from dashboard.state import MODEL_KEYS, State
from dashboard.state.link import apply_texts, to_fragment, to_query
from dashboard.state.pins import Pin
from sidm_model.galaxies import Galaxy
from sidm_model.observations import published_measurements
from tests.browser.driver import APP


def another_value(parameter):
    if parameter.name == "pins":
        return [Pin("a, b; 50%3B + é", 1 / 3, 2.0, 1e-5, "mixed")]
    if parameter.name == "measurements":
        return published_measurements().to_csv()
    if parameter.name == "galaxy_data":
        return Galaxy("a & b #1", [1, 2, 3], [10, 20, 1 / 0.03], [1, 1, 1]).to_text()
    if isinstance(parameter, param.Selector):
        return list(parameter.objects)[-1]
    if isinstance(parameter, param.Boolean):
        return not parameter.default
    if isinstance(parameter, param.String):
        return "angles"
    if isinstance(parameter, param.Integer):
        return parameter.default + 1
    return parameter.default * 137 / 133


def test_every_parameter_survives_the_link_exactly():
    state, restored = State(), State()
    assert state.change({key: another_value(state.param[key]) for key in state.values()}) == []
    assert apply_texts(restored, dict(parse_qsl(f"{to_query(state)}&{to_fragment(state)}"))) == []
    assert restored.values() == state.values() != State().values()


def test_a_link_always_names_the_model_and_leaves_out_other_defaults():
    assert tuple(dict(parse_qsl(to_query(State())))) == MODEL_KEYS


def test_the_manual_lists_every_key():
    reference = (APP.parents[1] / "docs" / "reference.md").read_text("utf-8")
    section = reference.split("\n## Link keys\n")[1].split("\n## ")[0]
    cells = [row.split("|")[1] for row in section.splitlines() if row.startswith("| `")]
    listed = [key.strip("` ") for cell in cells for key in cell.split(",")]
    assert sorted(listed) == sorted(State().values())


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("alpha", "1/137", 1 / 137),
        ("alpha", "0,002", 0.002),
        ("m_x_gev", "1e 3", 1000),
        ("potential", "Repulsive", "repulsive"),
        ("born", "TRUE", True),
    ],
)
def test_values_are_read_as_people_write_them(key, text, value):
    state = State()
    assert apply_texts(state, {key: text, "bokeh-session-id": "x"}) == []
    assert getattr(state, key) == value


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("alpha", "nan", "alpha must be a number such as"),
        ("alpha", "", "alpha must be a number such as"),
        ("alpha", "-1", "from 1e-06 to 1, not -1"),
        ("potential", "sticky", "attractive, repulsive, mixed, not 'sticky'"),
        ("born", "maybe", "true or false, not 'maybe'"),
        ("m_x", "3", "did you mean m_x_gev?"),
        ("name", "x", "not a key"),
        ("dwarf_min", "5", "below dwarf_mid = 1, not 5"),
        ("excluded_above", "0.1", "above marginal_above = 0.1, not 0.1"),
    ],
)
def test_a_bad_value_is_named_and_the_good_ones_stay(key, text, message):
    state = State()
    (problem,) = apply_texts(state, {"v_kms": "30", key: text, "m_phi_mev": "5"})
    assert message in problem
    assert state.values() == State(v_kms=30, m_phi_mev=5).values()


def test_levels_may_pass_the_old_ones_together():
    state = State()
    assert state.change({"dwarf_min": 20, "dwarf_mid": 30, "dwarf_max": 40}) == []
    assert len(state.change({"dwarf_min": 35, "dwarf_mid": 50})) == 2
    assert (state.dwarf_min, state.dwarf_mid, state.dwarf_max) == (20, 30, 40)
