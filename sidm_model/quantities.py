"""Quantities of astropy, unyt and pint as plain numbers, in the unit that an argument's name gives.

They are known by their attributes, so none of the three packages is imported.
"""

import contextlib
import functools
import numbers
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from sidm_model.errors import InputError

_GEV_PER_KG = 299_792_458.0**2 / 1.602176634e-10
_KG_PER_MSUN = 1.988409870698051e30
_GEV_PER_MSUN = _GEV_PER_KG * _KG_PER_MSUN
_MEV_PER_KELVIN = 8.617333262e-11
_MASS = "a mass or an energy"
BARE = frozenset({float, int, str, bool, type(None), np.float64})


class _Unit(NamedTuple):
    """`spellings` are tried in turn, each with its size in the library's unit."""

    kind: str
    spellings: dict[str, float]


_PURE_NUMBER = _Unit("dimensionless", {"": 1})
_LENGTH = _Unit("a length", {"kpc": 1})
_CROSS_SECTION = _Unit("an area per mass", {"cm**2/g": 1, "cm**2/GeV": _GEV_PER_KG / 1e3})
_RATE = _Unit(
    "an area per mass times a velocity",
    {"cm**2*km/(g*s)": 1, "cm**2*km/(GeV*s)": _GEV_PER_KG / 1e3},
)
# By how a name ends; the first match counts. Pint has no solar mass.
_UNITS = {
    "sigma_v_over_m": _RATE,
    "cm2_per_g_kms": _RATE,
    "dex": _Unit("in dex", {"dex": 1, "": 1}),
    "over_m": _CROSS_SECTION,
    "cm2_per_g": _CROSS_SECTION,
    "model": _CROSS_SECTION,  # a constant in a particle model's place
    # The levels that the page judges by
    **dict.fromkeys(("dwarf_min", "dwarf_mid", "dwarf_max"), _CROSS_SECTION),
    **dict.fromkeys(("marginal_above", "excluded_above"), _CROSS_SECTION),
    "cm3_per_s": _Unit("a volume per time", {"cm**3/s": 1}),
    "kms": _Unit("a velocity", {"km/s": 1}),
    "t_kd_mev": _Unit(
        "a temperature or an energy", {"MeV": 1, "K": _MEV_PER_KELVIN, "kg": 1e3 * _GEV_PER_KG}
    ),
    "gev": _Unit(_MASS, {"GeV": 1, "kg": _GEV_PER_KG}),
    "mev": _Unit(_MASS, {"MeV": 1, "kg": 1e3 * _GEV_PER_KG}),
    "msun": _Unit(_MASS, {"Msun": 1, "kg": 1 / _KG_PER_MSUN, "GeV": 1 / _GEV_PER_MSUN}),
    "gyr": _Unit("a time", {"Gyr": 1}),
    "lifetime_s": _Unit("a time", {"s": 1}),
    "kpc": _LENGTH,
    "r_s": _LENGTH,
    "r_c": _LENGTH,
    "rho_s": _Unit(
        "a density",
        {"Msun/kpc**3": 1, "kg/kpc**3": 1 / _KG_PER_MSUN, "GeV/kpc**3": 1 / _GEV_PER_MSUN},
    ),
}


@functools.lru_cache(maxsize=256)
def _unit_of(name: str) -> _Unit:
    word = "_" + name.partition(" ")[0]  # as in "m_x_gev of pin 1"
    ends = (unit for end, unit in _UNITS.items() if word.endswith(f"_{end}"))
    return next(ends, _PURE_NUMBER)


def plain(name: str, value: Any) -> Any:
    """`value` without units or number objects, and with any mask as NumPy's.

    Whatever holds none of these comes back as it is, for the checks to judge.
    """
    kind = type(value)
    if kind in BARE or (kind is np.ndarray and value.dtype != object):
        return value
    if isinstance(value, list | tuple):
        return value if hasattr(value, "_fields") else _from_items(name, value)
    if hasattr(kind, "m_as"):  # pint
        return _converted(name, value.magnitude, value.units)
    if isinstance(value, np.ndarray):
        return _from_array(name, value)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Integral):
        return _float(value)
    if hasattr(kind, "__array__") and not isinstance(value, np.generic):  # pandas, xarray
        held = getattr(value, "values", None)
        held = getattr(held, "quantity", getattr(value, "data", held))
        if hasattr(type(held), "m_as") or getattr(held, "dtype", None) == np.dtype(object):
            return plain(name, held)
    return value


def _float(number: Any) -> Any:
    with contextlib.suppress(OverflowError, ValueError):
        return float(number)
    return number


def _from_items(name: str, items: Any) -> Any:
    if BARE.issuperset(map(type, items)):
        return items
    found = [plain(name, item) for item in items]
    if any(np.ma.isMaskedArray(item) for item in found):
        with contextlib.suppress(ValueError):  # a ragged list
            return np.ma.stack(found)
    return tuple(found) if isinstance(items, tuple) else found


def _from_array(name: str, array: Any) -> Any:
    inner = array.data if np.ma.isMaskedArray(array) else array
    units = (getattr(holder, key, None) for holder in (array, inner) for key in ("unit", "units"))
    unit = next((unit for unit in units if unit is not None), None)
    values = np.asarray(getattr(array, "unmasked", array))
    mask = np.array(np.broadcast_to(array.mask, values.shape)) if hasattr(array, "mask") else None
    if values.dtype == object:
        shown = values if mask is None else np.where(mask, 1.0, values)
        items = [plain(name, item) for item in shown.flat]
        items = [_float(item) if type(item) is int else item for item in items]
        if not all(np.ndim(item) == 0 and np.asarray(item).dtype.kind in "fiu" for item in items):
            return array
        values = _from_items(name, items)
        values = np.asanyarray(values, float).reshape(array.shape)
    if mask is not None:
        values = np.ma.array(values, mask=mask)
    return values if unit is None else _converted(name, values, unit)


def _converted(name: str, magnitude: Any, unit: Any) -> Any:
    wanted, given = _unit_of(name), np.asanyarray(plain(name, magnitude))
    if given.dtype.kind not in "fiu":
        return given
    values = np.asarray(np.ma.filled(given, 1), float)
    for spelling, size in wanted.spellings.items():
        try:
            with np.errstate(all="ignore"):
                result = size * np.asarray(_in_unit(values, unit, spelling))
        except Exception:  # each package has errors of its own
            continue
        if np.ma.isMaskedArray(given):
            return np.ma.array(result, mask=np.ma.getmaskarray(given))
        return result if result.ndim else float(result)
    raise InputError(
        f"{name} must be {wanted.kind}, not a quantity in {str(unit) or 'dimensionless units'}"
    )


def _in_unit(values: Any, unit: Any, spelling: str) -> Any:
    if hasattr(unit, "is_equivalent"):  # astropy
        return unit.to(spelling, values)
    if hasattr(unit, "get_conversion_factor"):  # unyt
        return (values * unit).to_value(spelling or "dimensionless")
    quantity = type(1 * unit)(values, unit)
    if not spelling and not quantity.unitless:
        raise ValueError("pint counts an angle as a pure number")
    return quantity.m_as(spelling)
