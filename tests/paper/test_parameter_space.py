"""Section V and Fig. 9: which masses give the wanted halo cross sections."""

import numpy as np
import pytest
from pytest import approx

from sidm_model import ThermalRelic, regions
from tests.paper.models import SIGNS

MASS_RATIOS = np.geomspace(1, 1e8, 200_001)
ALPHAS = (0.1, 0.01, 0.001)


def halo_curves(alpha, potential):
    """⟨σ_T⟩/m_X at m_X = 1 GeV against m_X/m_φ, for dwarfs, the Milky Way and clusters."""
    curves = (regions.scattering_curve(alpha, potential, v0_kms) for v0_kms in (10, 200, 1000))
    log_b = np.log(alpha * MASS_RATIOS)
    return np.exp([np.interp(log_b, np.log(curve.b), np.log(curve.sigma_m2)) for curve in curves])


def allowed(dwarf, milky_way, cluster):
    return (dwarf > 0.1) & (dwarf < 10) & (milky_way < 1) & (cluster < 1)


def allowed_m_phi_mev(alpha, potential, m_x_gev):
    return 1e3 * m_x_gev / MASS_RATIOS[allowed(*halo_curves(alpha, potential) / m_x_gev**3)]


@pytest.mark.parametrize("potential", SIGNS)
@pytest.mark.parametrize("alpha", ALPHAS)
def test_sub_gev_to_multi_tev_is_allowed_and_the_heaviest_need_light_mediators(alpha, potential):
    assert allowed_m_phi_mev(alpha, potential, 0.1).size
    assert allowed_m_phi_mev(alpha, potential, 5000).max() < 7


def test_a_repulsive_mediator_weighs_1_to_100_mev_within_a_decade():
    bands = [allowed_m_phi_mev(a, "repulsive", m_x) for a in ALPHAS for m_x in (0.1, 1, 10, 100)]
    every = np.concatenate(bands)
    assert [every.min(), every.max()] == approx([2.6, 110], rel=0.02)
    assert max(band.max() / band.min() for band in bands) == approx(10, rel=0.03)


@pytest.mark.parametrize(("alpha", "ends"), [(0.01, [5.4, 620]), (0.1, [11, 6000])])
def test_resonances_allow_far_heavier_attractive_mediators(alpha, ends):
    band = allowed_m_phi_mev(alpha, "attractive", 100)
    assert [band.min(), band.max()] == approx(ends, rel=0.02)


@pytest.mark.parametrize(("alpha", "heaviest_gev"), [(0.001, 6.7), (0.01, 44), (0.1, 190)])
def test_scattering_in_clusters_needs_light_dark_matter(alpha, heaviest_gev):
    curves = halo_curves(alpha, "attractive")
    m_x_gev = (curves[2] / 0.1) ** (1 / 3)
    assert m_x_gev[allowed(*curves / m_x_gev**3)].max() == approx(heaviest_gev, rel=0.03)


@pytest.mark.parametrize(
    ("mediator", "m_x_gev", "m_phi_mev"),
    [("vector", 100, 10), ("vector", 1000, 3), ("scalar", 10, 20), ("scalar", 1000, 3)],
)
@pytest.mark.filterwarnings("ignore::sidm_model.relic.SeveralCouplingsWarning")
def test_allowed_models_survive_the_relic_constraint(mediator, m_x_gev, m_phi_mev):
    model = ThermalRelic(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, mediator=mediator).model()
    assert allowed(*model.mean_sigma_over_m([10, 200, 1000]))
