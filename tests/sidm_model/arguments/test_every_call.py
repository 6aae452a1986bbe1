"""Each public function and method takes what physicists pass."""

from fractions import Fraction

import astropy.units as u
import numpy as np
import pint
import pytest
import unyt
from numpy.testing import assert_allclose

from sidm_model import InputError
from tests.sidm_model.arguments.catalog import CALLS, numbers_in

PINT = pint.UnitRegistry()
PACKAGES = {
    "astropy": lambda value, unit: u.Quantity(value, unit),
    "unyt": lambda value, unit: np.asarray(value) * unyt.Unit(unit.replace("percent", "%")),
    "pint": lambda value, unit: PINT.Quantity(np.asarray(value), unit),
}
# How a name ends, another unit for it, and how many of those make the library's
OTHER_UNITS = [
    ("per_g_kms", "m**3/(kg*s)", 100.0),
    ("kms", "m/s", 1e3),
    ("gev", "g", 1.78266192e-24),
    ("mev", "keV", 1e3),
    ("msun", "kg", 1.98841e30),
    ("gyr", "Myr", 1e3),
    ("kpc", "pc", 1e3),
    ("lifetime_s", "ms", 1e3),
    (("over_m", "cm2_per_g", "dwarf_min", "dwarf_max", "_above"), "m**2/kg", 0.1),
    ("", "km/m", 1e-3),
]
ZERO_HAS_A_LIMIT = {"v_kms", "v0_kms", "mean_v_kms", "kappa", "kappa0", "r_kpc", "r", "v_over_w"}
SLOW = {"fit_masses", "resonant_relic", "Scenario.nearest_allowed", "search_allowed"}


def quantity(package, name, value):
    unit, count = next(rest for end, *rest in OTHER_UNITS if name.endswith(end))
    return PACKAGES[package](count * np.asarray(value), unit)


def each(calls):
    return pytest.mark.parametrize("call", calls, ids=lambda call: call.name)


def assert_same(found, expected, rtol=1e-4):
    found, expected = numbers_in(found), numbers_in(expected)
    assert not np.isnan(found).any()
    assert_allclose(found, expected, rtol=rtol)


@each(CALLS)
def test_quantities_are_converted_and_numpy_may_raise(call):
    with np.errstate(all="raise"):
        expected = call()
    for package in list(PACKAGES)[: 1 if call.name in SLOW or not call.numbers else None]:
        given = {name: quantity(package, name, call.arguments[name]) for name in call.numbers}
        with np.errstate(all="raise"):
            found = call(**given)
        assert_same(found, expected)


@each([call for call in CALLS if call.numbers])
def test_a_wrong_dimension_is_refused(call):
    for name in call.numbers:
        for make in PACKAGES.values():
            with pytest.raises(InputError, match=rf"{name}\S* must be .*not a quantity in"):
                call(**{name: make(call.arguments[name], "A")})


@each([call for call in CALLS if call.arrays])
def test_masks_are_kept_and_objects_read(call):
    for name in call.arrays:
        value = call.arguments[name]
        expected = call(**{name: [value]})
        assert_same(call(**{name: np.array([Fraction(value)], object)}), expected)
        assert_same(call(**{name: [quantity("pint", name, value)]}), expected)
        for junk in ([np.nan, value, -1e99], np.array([None, value, "n/a"], object)):
            with np.errstate(all="raise"):
                found = call(**{name: np.ma.array(junk, mask=[1, 0, 1])})
            parts = found if isinstance(found, tuple) else [found]
            assert all(part.mask.ravel().tolist() == [True, False, True] for part in parts)
            shown = [part.compressed() for part in parts]
            assert_allclose(numbers_in(shown)[:1], numbers_in(expected)[:1], rtol=1e-12)
        found = call(**{name: np.ma.masked_all(2)})
        assert all(part.mask.all() for part in (found if isinstance(found, tuple) else [found]))


@each([call for call in CALLS if ZERO_HAS_A_LIMIT.intersection(call.arrays)])
def test_zero_gives_the_limit(call):
    for name in ZERO_HAS_A_LIMIT.intersection(call.arrays):
        with np.errstate(all="raise"):
            at_zero = numbers_in(call(**{name: [0]}))
        near, nearer = (numbers_in(call(**{name: [small]})) for small in (1e-9, 1e-18))
        finite = np.isfinite(at_zero)
        assert_allclose(at_zero[finite], nearer[finite], rtol=1e-6, atol=1e-7)
        assert (nearer[~finite] / near[~finite] > 2).all()
        assert (at_zero[~finite] == np.inf * np.sign(nearer[~finite])).all()
