"""The tables behind the maps, sampled against the solver."""

import numpy as np
import pytest

from sidm_model import InputError, YukawaModel, regions
from sidm_model.tables import build, table


def share_within(errors, tolerance):
    return np.mean(np.abs(errors) < tolerance)


@pytest.mark.parametrize(
    ("alpha", "potential", "v0_kms", "level"),
    [
        (1.0, "attractive", 10, 1.0),
        (0.1, "attractive", 10, 0.1),
        (1e-2, "attractive", 10, 10.0),
        (3e-3, "mixed", 23, 1.0),
        (0.05, "attractive", 200, 1.0),
        (1e-3, "attractive", 1000, 0.1),
        (1e-2, "repulsive", 10, 1.0),
        (1e-6, "attractive", 1, 0.1),
    ],
)
def test_contours_hold_at_their_vertices_and_between_them(alpha, potential, v0_kms, level):
    m_phi, m_x = regions.scattering_curve(alpha, potential, v0_kms).contour(level)
    shown = np.flatnonzero(((m_phi > 0.1) & (m_phi < 1e4) & (m_x > 0.01) & (m_x < 1e4))[:-1])
    random = np.random.default_rng(0)
    errors = []
    for start in random.choice(shown, 60):
        s = random.choice([0, random.random()])
        masses = [mass[start] ** (1 - s) * mass[start + 1] ** s for mass in (m_x, m_phi)]
        model = YukawaModel(
            m_x_gev=masses[0], m_phi_mev=masses[1], alpha=alpha, potential=potential
        )
        errors.append(model.mean_sigma_over_m(v0_kms) / level - 1)
    assert share_within(errors, 0.02) >= 0.95


@pytest.mark.parametrize(
    ("alpha", "potential", "v0_kms"),
    [
        (1e-2, "attractive", 10),
        (0.5, "mixed", 200),
        (1e-3, "repulsive", 200),
        (1e-5, "attractive", 1),
    ],
)
def test_sommerfeld_curves_hold(alpha, potential, v0_kms):
    ratio, mean = regions.sommerfeld_curve(alpha, potential, v0_kms)
    picked = np.random.default_rng(1).choice(np.flatnonzero(ratio < 1e8), 50)
    direct = [
        YukawaModel(
            m_x_gev=ratio[i], m_phi_mev=1e3, alpha=alpha, potential=potential
        ).mean_sommerfeld(v0_kms)
        for i in picked
    ]
    assert share_within(mean[picked] / direct - 1, 0.02) >= 0.95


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
