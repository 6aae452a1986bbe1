"""What a box says about a value that it refuses."""

import copy

import astropy.units as u
import pytest

from dashboard.state import State
from dashboard.ui.inputs import number


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("alpha", "7", "The value must be a number from 1e-06 to 1, not 7"),
        ("alpha", "alpha", "The value must be a number such as 3e-3, 0,003 or 1/137, not 'alpha'"),
        ("m_x_gev", "1,000", "The value is ambiguous as '1,000': write 1000 or 1.000"),
        ("dwarf_min", "3", "The value must be below “Dwarfs: bands meet” = 1, not 3"),
    ],
)
def test_a_refusal_speaks_of_labels_and_not_of_link_keys(key, text, message, monkeypatch):
    state, answers = State(), []
    before, box = getattr(state, key), number(state, key)
    monkeypatch.setattr(box, "_send_msg", answers.append)
    box._handle_msg({"text": text})
    assert answers == [{"value": before, "error": message}]


def test_the_state_takes_quantities_and_copies_cleanly():
    state = State(m_x_gev=1 * u.TeV)
    assert state.change({"dwarf_max": 2 * u.m**2 / u.kg}) == []
    copy.copy(state).m_x_gev = 5.0
    assert (state.m_x_gev, state.dwarf_max) == pytest.approx((1000, 20))
    with pytest.raises(ValueError, match="Did you mean m_phi_mev"):
        state.m_phi = 5.0
