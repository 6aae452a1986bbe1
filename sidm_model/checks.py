"""Checks on what callers pass in. Each error names the argument, its value and what is allowed."""

import math
import reprlib
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sidm_model.errors import InputError as InputError
from sidm_model.quantities import plain

Floats = NDArray[np.float64]
T = TypeVar("T")

POTENTIALS = ("attractive", "repulsive", "mixed")
KINDS = (
    "transfer",
    "viscosity",
    "total",
    "viscosity_even",
    "viscosity_odd",
    "viscosity_spin_0",
    "viscosity_spin_half",
    "viscosity_spin_1",
)
MAX_KAPPA = 1e8
MAX_B = 1e9


def real_numbers(name: str, value: ArrayLike, allowed: str) -> Floats:
    """`value` as a float array, in the unit that `name` ends in.

    Strings, booleans, complex numbers and masked values are refused.
    """
    value = plain(name, value)
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise InputError(f"{name} must be {allowed}, not a masked value")
    try:
        array = np.asarray(value)
    except ValueError:  # a ragged list
        array = np.asarray(None)
    if array.dtype == object:  # whole numbers past 64 bits, perhaps
        array = np.asarray(plain(name, array))
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must be {allowed}, not {reprlib.repr(value)}")
    return array.astype(np.float64, copy=False)


def _require(name: str, array: Floats, good: NDArray[np.bool_], allowed: str) -> Floats:
    if not good.all():
        raise InputError(f"{name} must be {allowed}, not {array[~good].flat[0]:.10g}")
    return array


def positive(name: str, value: ArrayLike, limit: float = math.inf) -> Floats:
    """`value` as an array of finite numbers above zero and at most `limit`."""
    if isinstance(value, float) and 0 < value < limit:  # the common case, without array work
        return np.asarray(value)
    allowed = "a positive number" + (f" up to {limit:g}" if limit < math.inf else "")
    array = real_numbers(name, value, allowed)
    return _require(name, array, (array > 0) & (array <= limit) & np.isfinite(array), allowed)


def from_zero(name: str, value: ArrayLike, limit: float = math.inf) -> Floats:
    """As `positive`, for a velocity or a radius at which zero gives the limit."""
    if isinstance(value, float) and 0 < value < limit:
        return np.asarray(value)
    allowed = "a positive number" + (f" up to {limit:g}" if limit < math.inf else "") + " or 0"
    array = real_numbers(name, value, allowed)
    good = (array >= 0) & (array <= limit) & np.isfinite(array)
    return np.asarray(abs(_require(name, array, good, allowed)))  # −0.0 would flip an infinity


def within(name: str, value: ArrayLike, low: float, high: float) -> Floats:
    """`value` as an array of numbers from `low` to `high`."""
    if isinstance(value, float) and low <= value <= high:
        return np.asarray(value, float)
    allowed = f"a number from {low:g} to {high:g}"
    array = real_numbers(name, value, allowed)
    return _require(name, array, (array >= low) & (array <= high), allowed)


def single(name: str, array: Floats) -> float:
    """The one number in `array`, for arguments that do not broadcast."""
    if array.ndim:
        raise InputError(f"{name} must be a single number, not an array of shape {array.shape}")
    return float(array)


def rising(
    low_name: str, low: float, high_name: str, high: float, limit: float = math.inf
) -> tuple[float, float]:
    """The two ends of a positive range."""
    low = single(low_name, positive(low_name, low, limit))
    high = single(high_name, positive(high_name, high, limit))
    if not low < high:
        raise InputError(f"{high_name} must be above {low_name} = {low:.10g}, not {high:.10g}")
    return low, high


def whole(name: str, value: Any, low: int, high: int) -> int:
    """`value` as an integer from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise InputError(
            f"{name} must be a whole number from {low} to {high}, not {reprlib.repr(value)}"
        )
    if not low <= value <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {value}")
    return int(value)


def choice(name: str, value: T, allowed: Collection[T]) -> T:
    """`value`, if it is one of `allowed`."""
    if isinstance(value, np.ndarray | bool) or value not in tuple(allowed):
        options = ", ".join(map(str, allowed))
        raise InputError(f"{name} must be one of {options}, not {reprlib.repr(value)}")
    return value


def cosine(value: ArrayLike) -> Floats:
    """`cos_theta` as an array."""
    return within("cos_theta", value, -1, 1)


def broadcast(**arrays: Floats) -> tuple[Floats, ...]:
    """The arrays at their common shape."""
    values = tuple(arrays.values())
    if all(value.shape == values[0].shape for value in values):
        return values
    try:
        return tuple(np.broadcast_arrays(*values))
    except ValueError:
        shapes = " and ".join(f"{name} {value.shape}" for name, value in arrays.items())
        raise InputError(f"the shapes of {shapes} must broadcast together") from None


def kappa_and_b(kappa: ArrayLike, b: ArrayLike) -> tuple[Floats, Floats]:
    """The two numbers that fix the scattering, checked and at their common shape."""
    kappas, bs = broadcast(kappa=from_zero("kappa", kappa, MAX_KAPPA), b=positive("b", b, MAX_B))
    return kappas, bs


def like_input(array: ArrayLike) -> Any:
    """A Python scalar where the inputs were scalars, else the array."""
    result = np.asarray(array)
    return result.item() if result.ndim == 0 else result
