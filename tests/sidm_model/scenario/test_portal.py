"""The mediator's lifetime, the xenon recast, and the mixings that are left."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from sidm_model import InputError, Portal
from sidm_model.scenario import mixing, xenon
from sidm_model.scenario.portal import mediator_test
from sidm_model.units import HBAR_C_GEV_CM

_TABLE = Path(__file__).parents[2] / "reference" / "portal.csv"
ROWS = list(csv.DictReader(_TABLE.read_text().splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["m_x_gev"])
def test_reference_values(row):
    numbers = {key: float(row[key]) for key in ("m_x_gev", "m_phi_mev", "alpha")}
    portal, rtol = Portal(mediator=row["mediator"], **numbers), float(row["rtol"])
    assert_allclose(portal.direct_detection_limit(), float(row["direct_detection_limit"]), rtol)
    if row["lifetime_s_at_1e-9"]:
        assert_allclose(portal.lifetime_s(1e-9), float(row["lifetime_s_at_1e-9"]), rtol)


def limit_cm2(m_x_gev):
    """The limit on σ a nucleon, through a vector too heavy for any recoil to feel."""
    portal = Portal(m_x_gev=m_x_gev, m_phi_mev=1e5, alpha=0.01)
    g2 = 4 * math.pi / 137.036 * (portal.direct_detection_limit() * 54 / 131.29) ** 2
    return 4 * 0.01 * g2 / (1 / m_x_gev + 1 / 0.939) ** 2 / 100**4 * HBAR_C_GEV_CM**2


def test_a_heavy_mediator_gives_the_published_points_back():
    assert_allclose([limit_cm2(40), limit_cm2(5)], [2.2e-48, 6.0e-45], 1e-4)
    assert_allclose(limit_cm2(6), 2.5e-45, 0.06)  # XENONnT's earlier result, which is no input
    assert_allclose(limit_cm2(2e6) / limit_cm2(1e6), 2, 1e-3)  # half as many particles


def test_how_the_limit_scales():
    def limit(m_phi_mev, alpha=1e-3):
        return Portal(m_phi_mev=m_phi_mev, alpha=alpha).direct_detection_limit()

    assert_allclose(limit(17, 1e-3) / limit(17, 4e-3), 2)
    assert_allclose(limit(2e4) / limit(1e4), 4, 1e-3)
    assert_allclose(limit(0.02) / limit(0.01), 1, 1e-4)


def test_a_grid_agrees_with_single_models():
    m_x, m_phi = [2.9, 3.0, 9.0, 500.0], [0.5, 40.0]
    single = [[Portal(m_x_gev=x, m_phi_mev=y).direct_detection_limit() for y in m_phi] for x in m_x]
    assert_allclose(xenon.largest_mixing(np.c_[m_x], m_phi, 3e-3, "vector"), single)
    assert np.isinf(single).tolist() == [[True] * 2] + [[False] * 2] * 3


def test_the_halo_s_speeds_are_normalised():
    """∫η dv_min = ⟨v/v⟩."""
    total = quad(xenon.mean_inverse_speed, 0, 900, points=[544 - 250.6, 544 + 250.6])[0]
    assert_allclose(total, 1, 1e-8)


@pytest.mark.parametrize("mediator", ["vector", "scalar"])
def test_the_window_s_ends(mediator):
    portal = Portal(mediator=mediator)
    least, largest = portal.window(lifetime_s=30)
    assert_allclose(portal.lifetime_s([least, 2 * least]), [30, 7.5])
    assert largest == portal.direct_detection_limit()
    portal.m_phi_mev = 1.02
    assert portal.lifetime_s(1.0) == math.inf and not portal.window().is_open


def test_each_light_lepton_adds_the_same_to_a_vector_s_width():
    rate = [1 / (mass * Portal(m_phi_mev=mass).lifetime_s(1e-9)) for mass in (100, 3e3, 1e6)]
    assert_allclose(np.divide(rate, rate[0]), [1, 2, 3], 1e-4)


def test_the_rough_limits():
    masses = [0.5, 25, math.sqrt(50 * 100), 250, 251, 600, 601]
    caps = [7e-11, 1e-10, math.sqrt(1.4e-10 * 3e-10), 3e-9, 1e-7, 1e-7, 1e-3]
    assert_allclose(mixing.rough_cap(masses, "vector"), caps)
    light = Portal(m_x_gev=1, m_phi_mev=100, mediator="scalar")
    assert light.allowed_mixings() == [(1e-5, 2e-4)]
    assert light.allowed_mixings(1e4) == [(light.window(1e4).least, 2e-7), (1e-5, 2e-4)]
    light.m_phi_mev = 205
    assert light.allowed_mixings() == [(light.window().least, 2e-4)]


@pytest.mark.parametrize(
    ("m_x_gev", "m_phi_mev", "alpha", "mediator", "status", "says"),
    [
        (5, 30, 1e-3, "vector", "allowed", "passes every limit"),
        (1, 30, 1e-3, "scalar", "allowed", "says nothing below"),
        (1, 5, 1e-3, "vector", "marginal", "rough limits"),
        (100, 17, 3e-3, "vector", "excluded", "xenon"),
        (5, 30, 1e-3, "scalar", "excluded", "xenon"),
        (100, 240, 0.3, "scalar", "excluded", "xenon"),
        (100, 260, 0.3, "scalar", "marginal", "hadrons"),
        (1, 1.0, 1e-3, "vector", "excluded", "2m_e"),
        (1, 1.022, 1e-3, "scalar", "marginal", "rough limits"),
        (0.01, 30, 1e-3, "vector", "allowed", "decays to dark matter"),
    ],
)
def test_the_mediator_s_status(m_x_gev, m_phi_mev, alpha, mediator, status, says):
    portal = Portal(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, mediator=mediator)
    found = mediator_test(portal, 1.0)
    assert found.status == status and says in found.message
    assert (found.margin >= 1) == (status == "allowed") == bool(portal.allowed_mixings())


def test_bad_input_is_named():
    for bad in (0, -1e-9, 2.0, math.nan, "1e-9"):
        with pytest.raises(InputError, match="epsilon must be a positive number up to 1"):
            Portal().lifetime_s(bad)
    with pytest.raises(InputError, match="m_phi_mev must be a number from"):
        Portal(m_phi_mev=1e200).window()
