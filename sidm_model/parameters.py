"""Param classes and parameters whose errors name the value and what is allowed."""

import math
import reprlib
from typing import Any, Self

import numpy as np
import param

from sidm_model import checks, spelling
from sidm_model.checks import InputError


class UnknownParameter(InputError, AttributeError, TypeError):
    """A name that nearly is a parameter's. Python's own errors for one are the other two bases."""


class Parameters(param.Parameterized):
    """Refuses a near miss of a parameter's name, and shares nothing with a copy."""

    def __init__(self, **params: Any) -> None:
        for name in params:
            self._refuse_near_miss(name)
        super().__init__(**params)

    def __setattr__(self, name: str, value: Any) -> None:
        self._refuse_near_miss(name)
        super().__setattr__(name, value)

    def _refuse_near_miss(self, name: str) -> None:
        cls = type(self)
        if name.startswith("_") or any(name in vars(base) for base in cls.__mro__):
            return
        if meant := spelling.meant(name, (key for key in cls.param if key != "name")):
            raise UnknownParameter(f"{cls.__name__} has no parameter {name}. Did you mean {meant}?")

    def __copy__(self) -> Self:
        # Param keeps values and watchers in one private object, which a plain copy would share.
        twin = object.__new__(type(self))
        values = {key: getattr(self, key) for key in self.param if not self.param[key].readonly}
        param.Parameterized.__init__(twin, **values)
        own = {key: value for key, value in vars(self).items() if not key.startswith("_param_")}
        vars(twin).update(own)
        return twin


class Positive(param.Number):
    """A finite number above zero, or a quantity. `softbounds` is the range for a slider."""

    __slots__ = ()

    def __init__(self, default: float = 1.0, **params: Any) -> None:
        params.setdefault("bounds", (0, None))
        params.setdefault("inclusive_bounds", (False, True))
        super().__init__(default=default, **params)

    def __set__(self, obj: Any, value: Any) -> None:
        super().__set__(obj, value if type(value) in (float, int) else self._number(value))

    def _validate(self, value: Any) -> None:
        self._number(value)

    def _number(self, value: Any) -> float:
        name, (_, high) = self.name or "default", self.bounds or (0, None)
        return checks.single(name, checks.positive(name, value, high or math.inf))


class Choice(param.Selector):
    """One of a fixed list of words."""

    __slots__ = ()

    def _validate(self, value: Any) -> None:
        checks.choice(self.name or "default", value, self.objects)


class Switch(param.Boolean):
    """True or False."""

    __slots__ = ()

    def _validate(self, value: Any) -> None:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{self.name} must be True or False, not {reprlib.repr(value)}")


class Instance(param.ClassSelector):
    """An object of one class, or None if that is the default."""

    __slots__ = ()

    def _validate(self, value: Any) -> None:
        wanted: Any = self.class_
        if not (isinstance(value, wanted) or (value is None and self.default is None)):
            raise InputError(
                f"{self.name} must be of the class {wanted.__name__}, not {reprlib.repr(value)}"
            )
