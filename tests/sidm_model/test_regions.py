"""The tables behind the maps, sampled against the solver."""

import numpy as np
import pytest

from sidm_model import POTENTIALS, InputError, YukawaModel, regions, solver
from sidm_model.tables import build, table
from tests.sidm_model import along_lines


def assert_within_one_percent(errors):
    assert errors.size > 0
    assert np.mean(abs(errors) < 0.01) >= 0.97


@pytest.mark.parametrize(
    ("alpha", "potential", "v0_kms", "level"),
    [
        (1.0, "attractive", 10, 1.0),
        (1e-2, "attractive", 10, 10.0),
        (3e-3, "mixed", 23, 1.0),
        (0.05, "attractive", 200, 1.0),
        (1e-3, "attractive", 1000, 0.1),
        (1e-2, "repulsive", 10, 1.0),
        (1.0, "repulsive", 1, 1.0),
        (1e-6, "attractive", 1, 0.1),
        (1e-4, "mixed", 1e4, 1e-3),
        *((1e-5, potential, 1000, 0.1) for potential in POTENTIALS),
    ],
)
def test_contours_hold_along_their_length(alpha, potential, v0_kms, level):
    random = np.random.default_rng(0)
    assert_within_one_percent(
        along_lines.contour_errors(alpha, potential, v0_kms, level, 70, random)
    )


@pytest.mark.parametrize(
    ("alpha", "potential", "v0_kms"),
    [
        (1e-2, "attractive", 10),
        (0.5, "mixed", 200),
        (1e-3, "repulsive", 200),
        (0.1, "repulsive", 10),
        (1e-5, "attractive", 1),
        (1e-4, "attractive", 200),
    ],
)
def test_mean_sommerfeld_curves_hold_along_their_length(alpha, potential, v0_kms):
    random = np.random.default_rng(1)
    assert_within_one_percent(
        along_lines.mean_sommerfeld_errors(alpha, potential, v0_kms, 70, random)
    )


@pytest.mark.parametrize(("n", "below"), [(1, 1e-3), (4, 1e-5)])
def test_a_p_wave_peak_holds_along_its_flanks(n, below):
    b = solver.resonance(n, 1) * (1 - below)
    model = YukawaModel(m_x_gev=100, m_phi_mev=1e4 / b, alpha=0.1)
    assert_within_one_percent(
        along_lines.sommerfeld_errors(model, 1, 200, np.random.default_rng(2))
    )


def test_a_steep_suppression_holds_along_its_length():
    model = YukawaModel(m_x_gev=1e4, m_phi_mev=0.1, alpha=1, potential="repulsive")
    assert_within_one_percent(
        along_lines.sommerfeld_errors(model, 0, 100, np.random.default_rng(3))
    )


def test_a_spike_reaches_the_height_of_its_resonance():
    curve = regions.scattering_curve(1e-2, "attractive", 10)
    on_resonance = YukawaModel(m_x_gev=1, m_phi_mev=10 / 1.679808, alpha=1e-2).mean_sigma_over_m(10)
    assert curve.sigma_m2[curve.b < 3].max() == pytest.approx(on_resonance, rel=0.02)


@pytest.mark.parametrize("alpha", [1e-7, 1.0])
@pytest.mark.parametrize("v0_kms", [1.0, 1e4])
@pytest.mark.parametrize("potential", ["mixed", "repulsive"])
def test_curves_are_whole_at_the_ends_of_the_ranges(alpha, v0_kms, potential):
    curve = regions.scattering_curve(alpha, potential, v0_kms)
    assert (np.diff(curve.b) > 0).all()
    assert curve.b[[0, -1]] / alpha == pytest.approx(regions.MASS_RATIO_RANGE)
    for end in (0, -1):
        model = YukawaModel(
            m_x_gev=1, m_phi_mev=1e3 * alpha / curve.b[end], alpha=alpha, potential=potential
        )
        assert curve.sigma_m2[end] == pytest.approx(
            model.mean_sigma_over_m(v0_kms), rel=0.02, abs=0
        )


def test_out_of_range_is_refused():
    with pytest.raises(InputError, match="alpha must be a number from 1e-07 to 1, not 2"):
        regions.scattering_curve(2, "attractive", 10)


@pytest.mark.parametrize("name", table.NAMES)
def test_the_build_command_reproduces_a_stored_band(name):
    built = build.build_band(name, 1)
    b = np.exp(built.log_b)
    stored = table.look_up(name, np.full(b.size, table.band_grid(1)[5]), b)
    assert np.median(abs(np.log(stored) - built.log_mean[:, 5])) < 1e-3
