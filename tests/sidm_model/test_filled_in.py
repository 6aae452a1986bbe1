import numpy as np
import pytest

from sidm_model import solver
from sidm_model.checks import KINDS
from sidm_model.interpolation import filled_in


@pytest.mark.parametrize("kind", KINDS[:5])
@pytest.mark.parametrize(
    ("b", "potential"), [(0.05, "mixed"), (1.68, "attractive"), (4.9, "mixed"), (60, "repulsive")]
)
def test_a_smooth_curve_matches_the_solver_at_every_vertex(b, potential, kind):
    kappa, sigma = solver.cross_section_curve(0.03, 300, b, potential, kind)
    np.testing.assert_allclose(sigma, solver.cross_section(kappa, b, potential, kind), rtol=1e-5)


@pytest.mark.parametrize("points", [297, 298, 299, 300])
def test_only_kinks_and_zeros_are_computed_point_by_point(points):
    asked = []

    def f(x):
        asked.extend(x)
        return np.where(x > 5e3, 0, np.minimum(x, 30) / (1 + x**2))

    t = np.linspace(0, 9.2, points)
    values = filled_in(f, t)
    assert len(asked) < 0.45 * points
    np.testing.assert_allclose(values, f(np.exp(t)), rtol=1e-5)
