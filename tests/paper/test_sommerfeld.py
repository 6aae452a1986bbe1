"""Section VIII: Sommerfeld enhancement in halos."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from sidm_model import approximations, solver
from sidm_model.units import C_KMS
from tests.paper.models import model_at

HALOS_KMS = [10, 200, 1000]


def test_comparable_masses_give_no_enhancement():
    assert model_at(b=0.02).mean_sommerfeld(HALOS_KMS) == approx(1.04, abs=0.005)


@pytest.mark.parametrize("b", [1e5, 1e6])
def test_the_coulomb_limit_is_twice_the_printed_one(b):
    model, printed = model_at(b), math.pi * 1e-2 * C_KMS / 10
    assert [model.sommerfeld(10), model.hulthen_sommerfeld(10)] == approx([2 * printed] * 2)


@pytest.mark.parametrize(("n", "exact_multiple"), [(1, 3.44), (2, 3.14), (3, 3.03)])
def test_on_resonance_hulthen_gives_four_times_the_printed_limit(n, exact_multiple):
    def printed_at_1_kms(model):
        return math.pi**2 * model.alpha * 1e-3 * model.m_phi_mev / (6 * model.m_x_gev) * C_KMS**2

    hulthen, yukawa = model_at(math.pi**2 * n**2 / 6), model_at(solver.resonance(n))
    assert hulthen.hulthen_sommerfeld(1) / printed_at_1_kms(hulthen) == approx(4, rel=1e-4)
    assert yukawa.sommerfeld(1) / printed_at_1_kms(yukawa) == approx(exact_multiple, abs=0.005)


@pytest.mark.parametrize("n", [1, 2])
def test_annihilation_and_scattering_share_their_resonances(n):
    b = solver.resonance(n) * np.linspace(0.9, 1.1, 2001)
    assert solver.sommerfeld(1e-3, b).argmax() == solver.cross_section(1e-3, b).argmax() == 1000


@pytest.mark.parametrize(
    ("alpha", "b", "factor"),
    [
        (1e-2, 1.679808, 398),
        (1e-3, 1.679808, 287),
        (1e-2, 4, 1.13),
        (1e-2, 1e4, 20),
        (1e-3, 1e4, 20),
    ],
)
def test_dwarfs_against_the_milky_way(alpha, b, factor):
    dwarf, milky_way = model_at(b, alpha=alpha).mean_sommerfeld(HALOS_KMS[:2])
    assert dwarf / milky_way == approx(factor, rel=0.01)


@pytest.mark.parametrize(("ell", "column", "share"), [(0, "s_wave", 0.18), (1, "p_wave", 0.44)])
def test_hulthen_factors_are_often_off_by_over_two(ell, column, share):
    with (Path(__file__).parents[1] / "reference" / "sommerfeld.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["potential"] == "attractive"]
    kappa, b, exact = np.array(
        [[float(row[key]) for row in rows] for key in ("kappa", "b", column)]
    )
    ratio = approximations.hulthen_sommerfeld(kappa, b, "attractive", ell) / exact
    assert np.mean((ratio > 2) | (ratio < 0.5)) == approx(share, abs=0.005)
