"""The line on which a fixed α leaves the observed density."""

import numpy as np
import pytest

from sidm_model import ThermalRelic
from sidm_model.checks import InputError
from sidm_model.relic.annihilation import Channel
from sidm_model.relic.line import relic_line


@pytest.mark.parametrize("mediator", ["vector", "scalar"])
@pytest.mark.parametrize("alpha", [1e-5, 3e-3, 0.05])
def test_freeze_out_on_the_line_leaves_the_observed_density(mediator, alpha):
    m_phi, m_x = relic_line(alpha, mediator)
    log_ratio = np.log(1e3 * m_x / m_phi)
    # Between the vertices: below the first resonance, and in the valleys between later ones
    channel = Channel(mediator, "exact")
    valleys = [np.sqrt(channel.threshold(n) * channel.threshold(n + 1)) for n in (1, 4, 21)]
    wanted = np.log([1.05, 1.5, 3, 10, 0.3 / alpha, 1 / alpha, *np.divide(valleys, alpha)])
    masses = np.exp(np.interp(wanted, log_ratio, np.log(m_x)))
    left = [
        ThermalRelic(m_x_gev=mass, m_phi_mev=1e3 * mass / ratio, mediator=mediator).omega_h2(alpha)
        for mass, ratio in zip(masses, np.exp(wanted), strict=True)
    ]
    assert left == pytest.approx([0.12] * 9, rel=0.01)


@pytest.mark.parametrize(("mediator", "alpha"), [("vector", 0.03), ("scalar", 0.1)])
def test_where_the_density_is_off_the_true_line_is_within_a_percent(mediator, alpha):
    def left(m_phi, m_x):
        return ThermalRelic(m_x_gev=m_x, m_phi_mev=m_phi, mediator=mediator).omega_h2(alpha)

    line = np.array(relic_line(alpha, mediator))
    steps = np.hypot(*np.diff(np.log(line)))
    long = np.flatnonzero((steps > 0.1) & (line[0, :-1] > 0.1) & (line[0, :-1] < 1e4))
    segments = [line[:, index : index + 2] for index in long[:: long.size // 40]]
    off = [ends for ends in segments if abs(left(*np.sqrt(ends.prod(axis=1))) / 0.12 - 1) > 0.05]
    assert off
    for m_phi, m_x in off:  # the true line runs between the same two ends
        assert [*map(left, m_phi, m_x)] == pytest.approx([0.12, 0.12], rel=0.02)
        assert abs(np.diff(np.log(m_x / m_phi))) < 0.01


def test_an_unknown_mediator_is_refused():
    with pytest.raises(InputError, match="axion"):
        relic_line(1e-3, "axion")
