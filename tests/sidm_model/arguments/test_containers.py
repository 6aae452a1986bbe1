"""The forms in which quantities and masks arrive."""

import subprocess
import sys

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
import unyt
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from numpy.testing import assert_allclose

from sidm_model import InputError, YukawaModel, halo, regimes, solver
from sidm_model.scan import scan
from tests.sidm_model.arguments.test_every_call import PINT

PROFILE = halo.nfw(1e10, 13.0)
MASK = [False, True]


@pytest.mark.parametrize(
    "radii",
    [
        Column([150, 300], unit="pc"),
        Column([0.15, 0.3]),
        [150 * u.pc, 0.3 * unyt.kpc],
        np.array([150 * u.pc, 300 * u.pc], object),
        u.Dex(np.log10([150, 300]), u.dex(u.pc)),
        pd.Series([0.15, 0.3], dtype=object),
    ],
)
def test_containers_of_radii(radii):
    found = PROFILE.density(radii)
    assert type(found) is np.ndarray
    assert_allclose(found, PROFILE.density([0.15, 0.3]))


@pytest.mark.parametrize(
    "radii",
    [
        MaskedColumn([150, -1], unit="pc", mask=MASK),
        Masked([150, np.nan] * u.pc, mask=MASK),
        Masked(np.array([0.15, -1]), mask=MASK),
        np.ma.array([150, -1] * u.pc, mask=MASK),
        np.ma.array([150, -1] * unyt.pc, mask=MASK),
        PINT.Quantity(np.ma.array([150, -1], mask=MASK), "pc"),
        [0.15, np.ma.masked],
    ],
)
def test_masked_containers_of_radii(radii):
    assert PROFILE.density(radii).tolist() == [pytest.approx(PROFILE.density(0.15)), None]


def test_masks_broadcast_and_pass_through_a_profile():
    found = solver.cross_section(np.ma.array([1, 0], mask=MASK), [[2.0], [3.0]])
    assert found.tolist() == [[solver.cross_section(1, b), None] for b in (2, 3)]
    profiles = halo.nfw(np.ma.array([1e10, 0], mask=MASK), 13.0)
    assert profiles.density(1).tolist() == [pytest.approx(PROFILE.density(1)), None]
    assert profiles.v_max_kms.tolist() == [pytest.approx(PROFILE.v_max_kms), None]
    assert regimes.regime_map(np.ma.array([1, -1], mask=MASK), [2]).sigma.mask.tolist() == [MASK]
    assert YukawaModel().sigma_over_m(np.ma.masked) is np.ma.masked


def test_a_mask_that_cannot_be_kept_is_refused():
    with pytest.raises(InputError, match=r"m_x_gev must be .* not a masked value"):
        scan(np.ma.array([1.0, 2.0], mask=MASK), 10, 1e-3)


def test_a_profile_is_made_of_quantities():
    made = halo.Profile(0.02 * u.Msun / u.pc**3, 3000 * unyt.pc)._replace(r_c=500 * PINT.pc)
    assert made == pytest.approx((2e7, 3, 0.5))


def test_percent_is_a_number_and_an_angle_is_not():
    for percent in (u.percent, unyt.percent, PINT.percent):
        assert YukawaModel(alpha=2 * percent).alpha == pytest.approx(0.02)
    for degree in (u.deg, unyt.degree, PINT.degree):
        with pytest.raises(InputError, match="cos_theta must be dimensionless"):
            YukawaModel().dsigma_over_m(10, 30 * degree)


def test_no_units_package_is_imported_even_where_numpy_raises():
    code = (
        "import sys, numpy; numpy.seterr(all='raise'); import sidm_model;"
        "sidm_model.Halo().initial.density([1, 2]);"
        "assert not {'astropy', 'unyt', 'pint'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
