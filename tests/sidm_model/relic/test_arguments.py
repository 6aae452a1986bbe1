"""NumPy's strictest error state, and where warnings point."""

import numpy as np
import pytest

from sidm_model import ThermalRelic, benchmarks
from sidm_model.relic import UnitarityWarning, maps

HEAVY = ThermalRelic(m_x_gev=3000, m_phi_mev=100)


@pytest.mark.parametrize(
    "call",
    [
        lambda: HEAVY.solve().alpha,
        HEAVY.least_omega_h2,
        lambda: HEAVY.omega_h2(0.05),
        lambda: HEAVY.estimated_freeze_out(0.05),
        lambda: HEAVY.cmb_excess(0.05),
        lambda: HEAVY.couplings_to_plot(0.03, 0.1),
        lambda: maps.relic_map("vector").contour(200, 1),
        lambda: maps.relic_map("vector").cmb_boundary(),
        lambda: maps.cmb_boundary(0.01),
        lambda: benchmarks.resonant_relic(1).alpha,
    ],
)
def test_floating_point_errors_may_be_raised(call):
    with np.errstate(all="raise"):
        strict = call()
    np.testing.assert_array_equal(strict, call())


def test_a_warning_points_to_the_callers_line():
    with pytest.warns(UnitarityWarning) as caught:
        ThermalRelic(m_x_gev=2e5, m_phi_mev=100).model()
    assert caught[0].filename == __file__
