"""The way into a public function: units converted, masks kept, NumPy's error state reset."""

import functools
import inspect
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from sidm_model import checks
from sidm_model.quantities import BARE, plain

F = TypeVar("F", bound=Callable[..., Any])


def default_errors(function: F) -> F:
    """Run `function` in NumPy's default error state: tails of weights underflow by design."""
    return np.errstate(all="warn", under="ignore")(function)


def outside_level() -> int:
    """The `stacklevel` at which the caller's warning points to the user's own line."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        ("sidm_model.", "numpy.")
    ):
        level, frame = level + 1, frame.f_back
    return level


def public(function: F) -> F:
    """Hand `function` plain numbers, each in the unit that its argument's name ends in."""
    return elementwise()(function)


def elementwise(*broadcasting: str) -> Callable[[F], F]:
    """As `public`, and the result is masked wherever one of these arguments is.

    "self" stands for the fields of a named tuple.
    """

    def decorate(function: F) -> F:
        names, run = tuple(inspect.signature(function).parameters), default_errors(function)
        first = int(names[:1] == ("self",) and "self" not in broadcasting)

        @functools.wraps(function)
        def entry(*args: Any, **kwargs: Any) -> Any:
            bare = BARE.issuperset(map(type, args[first:]))
            if bare and (not kwargs or BARE.issuperset(map(type, kwargs.values()))):
                return run(*args, **kwargs)
            if len(args) > len(names) or not kwargs.keys().isdisjoint(names[: len(args)]):
                return run(*args, **kwargs)  # for Python's own TypeError
            given = dict(zip(names, args, strict=False), **kwargs)
            given = {name: plain(name, value) for name, value in given.items()}
            arrays = {name: given[name] for name in broadcasting if name in given}
            if "self" in arrays:
                arrays |= arrays.pop("self")._asdict()
            if any(map(np.ma.isMaskedArray, arrays.values())):
                return _where_unmasked(run, given, arrays)
            return run(**given)

        return cast(F, entry)

    return decorate


def _where_unmasked(run: Callable[..., Any], given: dict[str, Any], arrays: dict[str, Any]) -> Any:
    """What lies under a mask is neither checked nor computed."""
    masks = checks.broadcast(**{name: _mask(name, value) for name, value in arrays.items()})
    mask = np.asarray(np.any(masks, axis=0))
    shown = {name: np.broadcast_to(value, mask.shape)[~mask] for name, value in arrays.items()}
    if fields := {name: shown.pop(name) for name in arrays if name not in given}:
        shown["self"] = given["self"]._replace(**fields)
    return with_mask(run(**given | shown), mask)


def _mask(name: str, value: Any) -> Any:
    if not np.ma.isMaskedArray(value):
        value = checks.real_numbers(name, value, "numbers")
    return np.ma.getmaskarray(value)


def with_mask(result: Any, mask: Any) -> Any:
    """`result`, whose last axis runs over the unmasked places, at the shape of `mask`."""
    if isinstance(result, tuple):
        parts = [with_mask(part, mask) for part in result]
        return getattr(type(result), "_make", tuple)(parts)
    values = np.asarray(result)
    data = np.zeros(values.shape[:-1] + mask.shape, values.dtype)
    if values.dtype.kind in "fc":
        data[...] = np.nan  # so that dropping the mask shows no number that looks right
    data[..., ~mask] = values
    if data.ndim == 0:
        return np.ma.masked if mask else data.item()
    return np.ma.array(data, mask=np.broadcast_to(mask, data.shape).copy())
