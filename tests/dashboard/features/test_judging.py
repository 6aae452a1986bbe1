"""A model says what it is, and every tab gives it the same verdict."""

import base64
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest

from dashboard.features.downloads.files import to_csv
from dashboard.features.downloads.record import record
from dashboard.features.judging.banner import VerdictBanner
from dashboard.features.keeping.feature import Keeping
from dashboard.features.lessons.files import find_lessons
from dashboard.page import Dashboard
from dashboard.plots import CROSS_SECTION
from dashboard.state import State
from dashboard.state.link import apply_texts, to_query
from dashboard.state.opening import mediator_note, opening_state, opening_values
from dashboard.state.pins import Pin
from dashboard.state.saved import from_json, to_json
from dashboard.state.scenario import SCENARIO_KEYS
from dashboard.state.settings import Remembered
from dashboard.tabs.halos.results import halo_results
from dashboard.tabs.relic.view import Relic
from dashboard.ui.inputs import buttons
from dashboard.ui.results import TONES, ResultsLine
from dashboard.ui.widgets import Notice
from sidm_model import Scenario
from sidm_model.scenario import MEDIATOR_OF

SAVED = Path(__file__).parents[1] / "saved"


def state_with(**values):
    state = State()
    assert state.change(values) == []
    return state


def keeping(state):
    return Keeping(SimpleNamespace(state=state, notice=Notice()))


def test_the_sign_and_the_mediator_move_together():
    state = State()
    sign = buttons(state, "potential")
    for sign.value, mediator in [("repulsive", "vector"), ("attractive", "scalar")]:
        assert state.mediator == state.settings().scenario.mediator == mediator
    state.change({"mediator": "vector"})
    assert sign.value == "mixed"


def test_the_keys_have_the_librarys_defaults():
    own, usual = State().settings().scenario, Scenario()
    for key in SCENARIO_KEYS[4:-1]:
        assert getattr(own, key) == getattr(usual, key), key


def test_a_frame_has_one_verdict_and_knows_what_it_read():
    state = State(m_x_gev=77.7)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: state.settings().verdict, range(2))
    assert first is second
    judge = Remembered(lambda settings: settings.verdict.applied)
    assert "dwarfs" in judge(state.settings())
    state.change({"halos": "measurements"})
    assert "measurements" in judge(state.settings())


def test_a_pinned_scalar_relic_comes_back_as_one():
    state = state_with(coupling="scalar", decays="visible", conventions="paper", bound_states=False)
    pinned, verdict = state.values(), state.settings().verdict.to_dict()
    keeping(state).answer_pins({"action": "pin"})
    state.change({"coupling": "vector", "decays": "dark", "conventions": "exact", "m_x_gev": 5})
    linked = State()
    assert apply_texts(linked, dict(parse_qsl(to_query(state)))) == []
    for opened in (linked, from_json(to_json(state).encode())):
        (pin,) = opened.pins
        assert pin.scenario.verdict().to_dict() == verdict
        assert opened.settings().of_pin(pin).verdict.to_dict() == verdict
        assert keeping(opened).answer_pins({"action": "go_to", "index": 0}) == {}
        assert opened.values() == pinned | {"pins": state.pins}


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("decays=loud", "decays of pin 1 must be one of"),
        ("asymmetric=maybe", "asymmetric of pin 1"),
        ("colour=red", "also has 'colour'"),
        ("coupling=scalar", "must be attractive with coupling = scalar"),
    ],
)
def test_a_pins_scenario_is_checked(ending, message):
    assert message in apply_texts(State(), {"pins": f"A,5,3,0.001,mixed,{ending}"})[0]


def test_a_pin_of_five_fields_is_written_as_before():
    state = state_with(pins=[Pin("a=b, c=d", 5, 3, 1e-5, "attractive")])
    assert dict(parse_qsl(to_query(state)))["pins"] == "a=b, c=d,5,3,1e-05,attractive"
    opened = State()
    assert apply_texts(opened, dict(parse_qsl(to_query(state)))) == []
    assert opened.pins == state.pins
    assert state.pins[0].scenario.mediator == "scalar"


def test_only_a_mediator_that_is_named_and_wrong_gets_a_note():
    link = dict(parse_qsl(urlsplit((SAVED / "version_1.link").read_text().strip()).query))
    state = opening_state(link)
    apply_texts(state, link)
    assert (state.mediator, mediator_note(state, link, "link")) == ("vector", [])
    assert "means a scalar mediator" in Relic(state).results.compute(state.settings())

    page = Dashboard({"potential": "repulsive", "mediator": "scalar"})
    assert (page.state.potential, page.state.mediator) == ("repulsive", "scalar")
    assert "means a vector mediator" in page.notice.text

    content = base64.b64encode((SAVED / "version_1.json").read_bytes())
    bar = next(one for one in page.features if isinstance(one, Keeping))
    assert bar.answer_bar({"action": "load", "size": len(content), "content": content}) == {}
    assert page.state.values() == state.values()
    assert "This file names a vector" in page.notice.text


def test_only_an_address_that_chooses_nothing_opens_the_first_preset():
    for link in ({}, {"theme": "dark", "tab": "relic", "utm_source": "mail"}):
        assert opening_state(link).values() == opening_values()
    for link in ({"v_kms": "30"}, {"born": "true", "theme": "dark"}):
        assert opening_state(link).values() == State().values() != opening_values()


@pytest.mark.parametrize("halos", ["levels", "measurements"])
@pytest.mark.parametrize("decays", ["dark", "visible"])
@pytest.mark.parametrize(
    "model",
    [
        {"coupling": "vector"},
        {"potential": "repulsive", "m_x_gev": 15, "m_phi_mev": 17, "alpha": 1 / 137},
        {"potential": "attractive", "asymmetric": True, "m_x_gev": 0.5, "m_phi_mev": 900},
    ],
)
def test_every_coloured_chip_is_a_test_of_the_verdict(model, decays, halos):
    state = state_with(**model, decays=decays, halos=halos)
    settings = state.settings()
    lines = (ResultsLine(), halo_results(), Relic(state).results)
    shown = "".join(line.compute(settings) for line in lines)
    chips = re.findall(r'class="verdict (good|marginal|bad)">(?!none works)([^<]+)', shown)
    verdict = settings.verdict
    tests = [test for key, test in verdict.applied.items() if key != "mediator"]
    assert chips == [(TONES[test.status], test.words) for test in tests]
    assert verdict.disagreement in shown
    banner = VerdictBanner(state).compute(settings)
    assert banner["status"].lower() == verdict.status
    assert verdict.deciding.title in banner["reason"]


def test_lessons_pair_each_sign_with_its_mediator():
    for lesson in find_lessons()[0].values():
        for values in (one for step in lesson.steps for one in (step.before, step.after)):
            assert values["mediator"] == MEDIATOR_OF[values["potential"]], lesson.title


def test_a_download_says_what_the_model_is():
    pin = Pin("A", 5, 3, 1e-5, "mixed", decays="visible")
    text = to_csv(record(CROSS_SECTION, state_with(asymmetric=True, pins=[pin]).values()))
    for words in ("mediator = scalar", "asymmetric = True", "potential=mixed decays=visible"):
        assert words in text
