"""What saves time in a deep well must give the numbers of the plain integration."""

import numpy as np
import pytest

from sidm_model import solver
from sidm_model.solver.partial_waves import DIGITS, SMOOTH_FROM, exact_phases, wave_phases

WELLS = [1e-3, 0.7, 40.0, 900.0, 6e3, 7e4, 3e7]


@pytest.mark.parametrize("kappa", [5.01, 7.3, 13.0, 31.0])
@pytest.mark.parametrize("sign", [1, -1])
def test_smooth_waves_have_the_integrated_phases(kappa, sign):
    for b in WELLS:
        smooth = wave_phases(kappa, sign * b, DIGITS, SMOOTH_FROM)
        exact = exact_phases(kappa, sign * b, DIGITS)
        assert np.abs((smooth / exact).imag).max() < 5e-5, b


@pytest.mark.parametrize("kind", ["transfer", "total", "viscosity_even", "viscosity_odd"])
@pytest.mark.parametrize("b", [6.0, 300.0, 2e4, 1e8])
def test_a_mixed_curve_has_the_values_of_single_points(b, kind):
    kappa, sigma = solver.cross_section_curve(0.003, 30, b, "mixed", kind)
    assert sigma == pytest.approx(solver.cross_section(kappa, b, "mixed", kind), rel=5e-6, abs=0)


@pytest.mark.parametrize(("kappa", "b"), [(21.0, 900.0), (45.0, 6e4), (95.0, 2e6)])
@pytest.mark.parametrize(("potential", "sign"), [("attractive", 1), ("repulsive", -1)])
def test_a_strong_force_has_the_amplitude_of_the_integrated_waves(kappa, b, potential, sign):
    cosines = np.linspace(-1, 1, 41)
    phases = exact_phases(kappa, sign * b, 11.0)
    waves = (2 * np.arange(phases.size) + 1) * phases * phases.imag / kappa
    expected = np.polynomial.legendre.legval(cosines, waves)
    found = solver.amplitude(kappa, b, potential, cosines)
    assert found[:-1] == pytest.approx(expected[:-1], rel=1e-5, abs=2e-5)
    assert found[-1] == pytest.approx(expected[-1], rel=1e-4)
