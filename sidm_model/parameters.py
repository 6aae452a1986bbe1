"""Param parameters whose errors name the argument, its value and what is allowed."""

import math
from typing import Any

import param

from sidm_model import checks


class Positive(param.Number):
    """A finite number above zero. `softbounds` is the range worth putting on a slider."""

    __slots__ = ()

    def __init__(self, default: float = 1.0, **params: Any) -> None:
        params.setdefault("bounds", (0, None))
        params.setdefault("inclusive_bounds", (False, True))
        super().__init__(default=default, **params)

    def _validate(self, value: Any) -> None:
        name, (_, high) = self.name or "default", self.bounds or (0, None)
        checks.single(name, checks.positive(name, value, high or math.inf))


class Choice(param.Selector):
    """One of a fixed list of words."""

    __slots__ = ()

    def _validate(self, value: Any) -> None:
        checks.choice(self.name or "default", value, self.objects)
