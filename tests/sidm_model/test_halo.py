import math

import numpy as np
import pytest

from sidm_model import InputError, YukawaModel, halo
from sidm_model.simulation import rutherford_form


def born_model(sigma0_over_m, w_kms):
    """A model so weakly coupled that it has the simulators' form."""
    b = 1e-6  # σ₀ = 4πb²/m_φ²
    m_x_gev = (4 * math.pi * b**2 * 2.1842581e-4 / sigma0_over_m * (299792.458 / w_kms) ** 2) ** (
        1 / 3
    )
    ratio = 299792.458 / w_kms
    return YukawaModel(m_x_gev=m_x_gev, m_phi_mev=1e3 * m_x_gev / ratio, alpha=b / ratio)


@pytest.mark.parametrize(
    ("v_max", "expected"), [(20, 4.956832), (80, 0.3978257), (320, 0.006114589)]
)
def test_effective_cross_sections(v_max, expected):
    assert halo.effective_sigma_over_m(born_model(10, 50), v_max) == pytest.approx(
        expected, rel=1e-3
    )


def test_the_evolved_profile():
    rho_s, r_s, r_c = halo.Profile(1.0, 1.0).evolved([0.1, 0.5, 1])
    assert rho_s == pytest.approx([1.76399, 2.44561, 7.22007], rel=1e-3)
    assert r_s == pytest.approx([0.803291, 0.705622, 0.454683], rel=1e-3)
    assert r_c == pytest.approx([0.464679, 0.375765, 0.107340], rel=1e-3)


@pytest.mark.parametrize(
    ("sigma0", "w", "rho0", "r0", "sigma_eff", "t_c"),
    [
        (147.1, 24.33, 2.74e8, 0.141, 87.4186, 2.27903),
        (147.1, 24.33, 2e7, 2, 10.5659, 67.3989),
        (100, 100, 1e7, 5, 34.6341, 23.2647),
    ],
)
def test_collapse_times(sigma0, w, rho0, r0, sigma_eff, t_c):
    initial = halo.Profile(rho0, r0)
    ours = halo.effective_sigma_over_m(born_model(sigma0, w), initial.v_max_kms)
    assert ours == pytest.approx(sigma_eff, rel=1e-3)
    assert initial.collapse_time_gyr(ours) == pytest.approx(t_c, rel=1e-3)


def test_the_nfw_halo_has_its_mass_and_its_peak_velocity():
    initial = halo.nfw(1e12, 10)
    r200 = 10 * initial.r_s
    assert r200 == pytest.approx(212, rel=0.01)
    assert initial.circular_velocity(r200) ** 2 * r200 / 4.30073e-6 == pytest.approx(1e12, rel=1e-6)
    assert initial.circular_velocity(2.1626 * initial.r_s) == pytest.approx(
        initial.v_max_kms, rel=1e-3
    )
    assert halo.median_concentration(1e12 / 0.671) == pytest.approx(10**0.905)


def test_the_stages_follow_the_central_density():
    taus = np.linspace(0.01, 1.1, 110)
    assert taus[halo.Profile(1.0, 1.0).evolved(taus).central_density.argmin()] == pytest.approx(
        0.14, abs=0.005
    )


def test_the_density_has_halved_at_the_core_radius():
    cored = halo.Profile(1e7, 2.0, np.geomspace(1e-6, 1e3, 200))
    assert cored.density(cored.core_radius_kpc) == pytest.approx(cored.central_density / 2, 1e-9)
    assert halo.nfw(1e10, 13).core_radius_kpc == 0


@pytest.mark.parametrize(
    ("mass", "tau", "stage"),
    [
        (1e10, 0.002, "barely changed"),  # under a sixth of the scale radius
        (1e10, 0.003, "core forming"),
        (1e7, 0.1, "barely changed"),  # under 0.1 kpc
        (1e8, 0.1, "core forming"),
        (1e7, 0.2, "core contracting"),
    ],
)
def test_only_a_core_that_one_could_see_is_forming(mass, tau, stage):
    dwarf, model = halo.Halo(m200_msun=mass), born_model(1000, 100)
    dwarf.age_gyr = tau * dwarf.evolve(model).collapse_time_gyr
    fate, inner = dwarf.evolve(model), dwarf.initial.r_s / 5
    assert fate.stage == stage
    slowed = fate.profile.circular_velocity(inner) < 0.95 * dwarf.initial.circular_velocity(inner)
    assert slowed == (tau > 0.002)


def test_nothing_is_extrapolated_past_collapse():
    dwarf = halo.Halo(m200_msun=1e9, concentration=25)
    fate = dwarf.evolve(born_model(1000, 100))
    assert (fate.stage, fate.profile) == ("collapsed", None)
    with pytest.raises(halo.Collapsed, match=r"ends at τ = 1\.1"):
        dwarf.initial.evolved(1.2)
    cored = dwarf.evolve(born_model(1, 100))
    assert cored.stage == "core forming"
    assert cored.profile.density(1e-3) < dwarf.initial.density(1e-3) / 10
    assert dwarf.collapse_times_gyr(born_model(1, 100), 1e9) == pytest.approx(
        cored.collapse_time_gyr
    )


@pytest.mark.parametrize("values", [{"m200_msun": 1.0}, {"concentration": 0.5}, {"age_gyr": 20}])
def test_errors_name_the_argument(values):
    with pytest.raises(InputError, match=f"{next(iter(values))} must be"):
        halo.Halo(**values)


@pytest.mark.parametrize("kind", ["transfer", "viscosity"])
def test_the_simulators_form_is_the_born_limit(kind):
    v = np.geomspace(1e-3, 1e4, 50)
    assert 10 * rutherford_form(v / 50, kind) == pytest.approx(
        born_model(10, 50).sigma_over_m(v, kind), rel=1e-3
    )


def test_cored_profiles_broadcast_and_have_their_own_peak_velocity():
    initial, taus, radii = halo.nfw(1e10, 13), [0.1, 1.0], np.geomspace(0.5, 20, 300)
    both = initial.evolved(taus)
    curves = both.circular_velocity(radii[:, None])
    for tau, curve in zip(taus, curves.T, strict=True):
        assert curve == pytest.approx(initial.evolved(tau).circular_velocity(radii))
    assert both.v_max_kms == pytest.approx(curves.max(axis=0), rel=1e-4)
    assert initial.central_density == math.inf


@pytest.mark.parametrize("method", ["evolved", "collapse_time_gyr"])
def test_a_cored_profile_is_not_taken_for_an_nfw_one(method):
    with pytest.raises(InputError, match="r_c must be 0"):
        getattr(halo.Profile(1.0, 1.0, 0.3), method)(0.5)
