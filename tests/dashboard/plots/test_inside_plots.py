import itertools

import numpy as np
import pytest

from dashboard.plots.inside.phases import PHASE_SHIFTS
from dashboard.plots.inside.radial import RADIAL_WAVE
from dashboard.plots.inside.shares import WAVE_SHARES
from dashboard.state import State
from dashboard.tabs.inside.view import Inside

MAIN_LAYERS = {
    "radial_wave": "potential",
    "phase_shifts": "phase_0",
    "wave_shares": "running",
    "regime_map": "sigma",
}
CORNERS = list(itertools.product((1e-2, 1e4), (0.1, 1e4), (1e-6, 1.0), (1.0, 1e4)))


@pytest.mark.parametrize(("potential", "ell"), [("mixed", 0), ("attractive", 30), ("repulsive", 2)])
def test_every_corner_of_the_sliders_has_a_picture(potential, ell):
    for m_x, m_phi, alpha, v in CORNERS:
        state = State(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, v_kms=v, potential=potential)
        state.ell = ell
        for plot in Inside.plots:
            drawing = plot.drawing(state.settings())
            assert len(drawing.layers[MAIN_LAYERS[plot.key]]["x"]) > 3
            assert set(drawing.layers) <= {layer.name for layer in plot.layers}
            assert all(np.isfinite(x).all() for d in drawing.layers.values() for x in d.values())
            for axis in "xy":
                low, high = plot.limits(axis, drawing)
                assert low < high
                if "chosen" in drawing.layers:
                    assert low <= drawing.layers["chosen"][axis][0] <= high


def test_samples_envelopes_and_signs_are_declared():
    settings = State(m_x_gev=200, m_phi_mev=1, v_kms=5000, potential="mixed").settings()
    assert "sample" in WAVE_SHARES.drawing(settings).note
    note = RADIAL_WAVE.drawing(settings).note
    assert "envelope" in note and "Attractive sign" in note


@pytest.mark.parametrize(
    ("m_phi_mev", "words"), [(59.5306, "near 0.5"), (59.531, "near 0.5"), (55, "1, 0, 0, 0")]
)
def test_the_note_on_the_phases_agrees_with_the_curve_at_a_threshold(m_phi_mev, words):
    state = State(m_x_gev=10, m_phi_mev=m_phi_mev, alpha=0.01)
    assert words in PHASE_SHIFTS.drawing(state.settings()).note
