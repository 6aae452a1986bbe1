"""The kinds of parameter that the state is made of."""

from collections.abc import Mapping
from typing import Any

import param

BOOLEANS = {"true": True, "1": True, "false": False, "0": False}  # as a link spells them


def number(default: float, bounds: tuple[float, float], label: str) -> Any:
    return param.Number(default, bounds=bounds, label=label)


def choice(label: str, options: Mapping[Any, str]) -> Any:
    """One of the keys of `options`, at first the first. Its values are what the page shows."""
    return param.Selector(objects={shown: key for key, shown in options.items()}, label=label)
