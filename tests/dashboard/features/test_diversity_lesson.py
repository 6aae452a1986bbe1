"""What the lesson on unequal rotation curves claims."""

import numpy as np
import pytest
from pytest import approx

from dashboard.features.lessons.galaxies import fit_of, twin_core
from dashboard.features.lessons.numbers import value_of
from dashboard.plots.halos.galaxy import GALAXY_DENSITY
from dashboard.plots.halos.halo import fate_of, halo_of
from dashboard.state.settings import Settings
from sidm_model import InputError
from sidm_model.galaxies.synthetic import TRUE_PARTICLE
from sidm_model.halo import median_concentration
from tests.dashboard.features.test_lessons import pair, states


@pytest.mark.parametrize(("step", "least", "most"), [(1, 15, 40), (4, 0, 3)])
def test_only_the_faint_disc_needs_the_scattering(step, least, most):
    scattering, without = states("diversity", step)
    assert {key: getattr(scattering, key) for key in TRUE_PARTICLE} == TRUE_PARTICLE
    cored, cusped = fit_of(scattering), fit_of(without)
    assert cored.galaxy.synthetic and not cored.at_end and cored.chi2 < cored.points
    assert cusped.sigma_over_m < 1e-4
    assert least < cusped.chi2 - cored.chi2 < most


def test_the_faint_disc_rises_slowly_and_the_spiral_steeply():
    speeds = pair("diversity", 2, "twin_speed 2 1 1")
    faint, spiral = fits = [fit_of(one) for one in states("diversity", 2)]
    assert speeds == approx([fit.curves(2.0).total for fit in fits], rel=1e-3)
    assert speeds[0] < faint.v_kms[-1] / 2 and speeds[1] > 0.7 * spiral.v_kms[-1]
    assert faint.curves(2.0).dark ** 2 > 2 / 3 * speeds[0] ** 2
    assert 5 < spiral.m200_msun / faint.m200_msun < 7


def test_packed_stars_pull_a_core_in_until_it_looks_like_a_cusp():
    full, empty = (pair("diversity", 2, f"twin_core {share} 1") for share in (1, 0))
    assert 0.9 < full[0] / empty[0] < 1
    assert full[1] < full[0] < empty[0] < empty[1]
    rich, poor = (pair("diversity", 2, f"twin_speed 2 {share} 1")[1] for share in (1, 0.1))
    assert rich > 2 * poor
    cored, cusped = map(fit_of, states("diversity", 4))
    assert cored.residuals == approx(cusped.residuals, abs=0.5)  # within half of each error


def test_the_plot_draws_the_cores_that_the_text_names():
    for settings in states("diversity", 2):
        layers = GALAXY_DENSITY.drawing(Settings(settings.values | {"pins": ()})).layers
        assert layers["core"]["x"] == approx([value_of("twin_core 1 1", settings)], rel=5e-3)
        bare = layers["bare"]
        assert bare["y"] == approx(twin_core(settings, 0, 1).density(bare["x"]), rel=1e-3)


def test_concentration_doubles_the_inner_speed():
    low, high = both = states("diversity", 3)
    fit, given = fit_of(low), np.array([one.halo_concentration for one in both])
    assert low.halo_mass_msun == high.halo_mass_msun == approx(fit.m200_msun, rel=0.05)
    scatters = np.log10(given / median_concentration(low.halo_mass_msun)) / 0.11
    assert scatters == approx([-2, 2], abs=0.02)
    assert fit.concentration.value * np.array([0.66, 1.8]) == approx(given, rel=0.03)
    slow, fast = pair("diversity", 3, "halo_speed 2")
    assert fast / slow == approx(2, rel=0.05)
    wide, narrow = (fate_of(one).profile for one in both)
    assert narrow.core_radius_kpc < wide.core_radius_kpc
    assert narrow.central_density > wide.central_density
    isothermal = [value_of(f"twin_speed 2 0 {factor}", low) for factor in (0.66, 1.8)]
    cusps = [halo_of(one).initial.circular_velocity(2.0) for one in both]
    assert all(second > 1.5 * first for first, second in (isothermal, cusps))


def test_a_number_past_a_model_s_end_is_refused():
    spiral, _ = states("diversity", 4)
    with pytest.raises(InputError, match="model ends"):
        value_of("twin_core 10 3", spiral)
    dense = Settings(spiral.values | {"halo_concentration": 60.0, "halo_mass_msun": 1e12})
    with pytest.raises(InputError, match="collapsed"):
        value_of("halo_speed 2", dense)
