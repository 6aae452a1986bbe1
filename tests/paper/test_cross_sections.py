"""Sections I, III and IV A: the size of σ, its kinds, and the sum over waves."""

import numpy as np
import pytest
from pytest import approx

from sidm_model import YukawaModel, solver
from sidm_model.solver.partial_waves import exact_phases
from sidm_model.units import GRAMS_PER_GEV
from tests.paper.models import SIGNS


def figure_2_model():
    return YukawaModel(m_x_gev=200, m_phi_mev=1, alpha=0.01)


def seeded_points():
    random = np.random.default_rng(0)
    return 10 ** random.uniform(-2, 2, 2000), 10 ** random.uniform(-2, 3, 2000)


def test_equation_1_is_a_hundred_times_too_small_and_outside_the_born_regime():
    model = YukawaModel(m_x_gev=10, m_phi_mev=10, alpha=0.01)
    grams = 10 * GRAMS_PER_GEV
    born, valid = model.approximate_sigma_over_m("born", 0.01)
    assert born * grams / 1e-21 == approx(4.9, abs=0.05)
    assert not valid
    assert model.sigma_over_m(0.01) * grams / 1e-22 == approx(1.9, abs=0.05)
    model.potential = "repulsive"
    assert model.sigma_over_m(0.01) * grams / 1e-22 == approx(2.3, abs=0.05)


def test_one_cm2_per_gram_is_about_two_barns_per_gev():
    barns_per_gev = GRAMS_PER_GEV / 1e-24
    assert barns_per_gev == approx(1.78, abs=0.005)


@pytest.mark.parametrize(("potential", "sign"), [("attractive", 1), ("repulsive", -1)])
def test_the_radial_equation_has_the_opposite_sign_to_the_potential(potential, sign):
    # A term +b e^(−r)/r in the equation advances the slow s wave by bκ, and belongs to V < 0.
    assert solver.phase_shifts(0.01, 1e-3, potential)[0] == approx(sign * 1e-5, rel=1e-3)


@pytest.mark.parametrize(
    ("potential", "lowest", "share_below_half"),
    [("attractive", 0.32, 0.04), ("repulsive", 0.67, 0)],
)
def test_viscosity_is_mostly_within_a_factor_two_of_transfer(potential, lowest, share_below_half):
    kappa, b = seeded_points()
    viscosity = solver.cross_section(kappa, b, potential, "viscosity")
    ratio = viscosity / solver.cross_section(kappa, b, potential)
    assert [ratio.min(), ratio.max()] == approx([lowest, 1.79], abs=0.005)
    assert np.mean(ratio < 0.5) == approx(share_below_half, abs=0.002)


@pytest.mark.parametrize("potential", SIGNS)
def test_identical_fermions_change_viscosity_by_a_factor_of_order_one(potential):
    kappa, b = seeded_points()
    identical = solver.cross_section(kappa, b, potential, "viscosity_spin_half")
    ratio = identical / solver.cross_section(kappa, b, potential, "viscosity")
    assert ratio.min() == approx(0.5, abs=1e-3)
    assert 1 < ratio.max() < 1.5


def test_a_thousand_waves_suffice_in_figure_2_and_five_do_not():
    model = figure_2_model()
    kappa = model.kappa(1000)
    delta = np.angle(exact_phases(kappa, model.b, 9.0))
    running = 4 / kappa**2 * np.cumsum(np.arange(1, delta.size) * np.sin(np.diff(delta)) ** 2)
    share = running / solver.cross_section(kappa, model.b)
    assert share[5] < 0.25
    assert np.argmax(share > 0.99) == approx(530, abs=5)
    assert share[1000] == approx(0.9995, abs=1e-4)


def test_in_figure_2_the_classical_fit_is_close_and_born_is_too_high():
    model = figure_2_model()
    exact = model.sigma_over_m(1000)
    assert exact == approx(4.858e-3, rel=1e-3)
    assert model.approximate_sigma_over_m("classical", 1000)[0] / exact == approx(1.08, abs=0.005)
    assert model.approximate_sigma_over_m("born", 1000)[0] / exact == approx(1.37, abs=0.005)
