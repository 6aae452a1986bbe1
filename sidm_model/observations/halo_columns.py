"""From the columns of a table to halo measurements, in km/s, cm²/g·km/s and dex."""

import contextlib
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from sidm_model.checks import InputError
from sidm_model.observations.halo_limits import limits_of
from sidm_model.observations.halo_names import Meaning, meaning_of, simplified
from sidm_model.observations.reading.column_units import Unit, conversion, parse_unit
from sidm_model.observations.reading.notation import Reading, decimal_marks, is_empty, read_cell
from sidm_model.observations.reading.tables import Column, Table

# Each column of numbers, and its range
RANGES = {
    "mean_v_kms": (2.0, 1.5e4),
    "sigma_v_over_m_cm2_per_g_kms": (1e-20, 1e20),
    "v_error_dex": (0.0, 3.0),
    "sigma_v_error_dex": (1e-4, 10.0),
}
LIMIT_ERROR_DEX = 0.1  # how sharp a limit is that has no error of its own

_V, _RATE, _V_ERROR, _RATE_ERROR = RANGES
_FULL_NAMES = {simplified(name) for name in RANGES}
_UNITS = {"v": "km/s", "rate": "cm2/g km/s", "sigma": "cm2/g"}
_COULD_BE_DEX = 2.0  # errors without a unit are taken for linear only if one is larger


@contextlib.contextmanager
def _at(column: str, row: int | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{f'row {row}, ' * bool(row)}column {column}: {error}") from None


def _in_range(value: float, name: str) -> float:
    low, high = RANGES[name]
    if not low <= value <= high:
        raise InputError(f"it must be from {low:g} to {high:g}, not {value:g}")
    return value


@dataclass(eq=False)
class _Known:
    """A column whose name we know."""

    column: Column
    meaning: Meaning

    @property
    def name(self) -> str:
        return self.column.name

    @functools.cached_property
    def unit(self) -> Unit:
        """A declared unit wins over the name's."""
        declared, named = parse_unit(self.column.unit), self.meaning
        # "log v" in km/s is still a logarithm, but "v_error_dex" in km/s is not.
        overruled = bool(declared.text) and "dex" in self.name.lower()
        return Unit(declared.text or named.unit, declared.log or (named.log and not overruled))

    def size(self, quantity: str) -> float:
        """Of its unit, in ours."""
        with _at(self.name):
            size = conversion(self.unit.text or _UNITS[quantity], _UNITS[quantity])
            if size is None:
                raise InputError(f"its unit {self.unit.text} is not like {_UNITS[quantity]}")
        return size


def _only(candidates: list[_Known], table: Table) -> _Known | None:
    chosen = [one for one in candidates if simplified(one.name) in _FULL_NAMES] or candidates
    if len(chosen) > 1:
        first, second = (one.name for one in chosen[:2])
        problem = (
            f"the column {first} appears twice"
            if first == second
            else f"the columns {first} and {second} could both hold the same thing; keep one"
        )
        raise InputError(f"row {table.header_row}: {problem}")
    return next(iter(chosen), None)


def _lacks(table: Table, name: str) -> InputError:
    others = [x.name for x in table.columns if x.name and not meaning_of(x.name)]
    others = [other[:40] for other in others if simplified(other) != "kind"][:8]
    unknown = f"; these names do not say what they hold: {', '.join(others)}" * bool(others)
    return InputError(f"row {table.header_row}: the header lacks the column {name}{unknown}")


class _Axis:
    """A column of values, with those of its errors."""

    def __init__(self, table: Table, value: _Known, known: list[_Known], marks: set[str]) -> None:
        self.table, self.value, self.marks = table, value, marks
        self.quantity = self._quantity()
        self.size = value.size(self.quantity)
        self.readings, self.values = [], []
        for row, cell in zip(table.row_numbers, value.column.cells, strict=True):
            with _at(value.name, row):
                self.readings.append(reading := read_cell(cell, marks))
                self.values.append(_linear(reading.value, value.unit.log) * self.size)
        self.errors = self._error_columns(known)

    def _quantity(self) -> str:
        if self.value.meaning.quantity != "either":
            return self.value.meaning.quantity
        with _at(self.value.name):
            for quantity in ("rate", "sigma") if self.value.unit.text else ():
                if conversion(self.value.unit.text, _UNITS[quantity]):
                    return quantity
            raise InputError(
                "it could be σ/m, ⟨σv⟩/m or a velocity dispersion; "
                "name it sigma_over_m or sigma_v_over_m"
            )

    def _error_columns(self, known: list[_Known]) -> list[_Known]:
        def one(role: str) -> _Known | None:
            found = [x for x in known if x.meaning.role == role]
            own = [x for x in found if x.meaning.quantity == self.quantity]
            return _only(own or found, self.table)

        error = one("error")
        if error and simplified(error.name) in _FULL_NAMES:
            return [error]
        minus, plus, low, high = map(one, ("minus", "plus", "low", "high"))
        if plus and not minus and plus.name.startswith("E_"):
            minus, plus, error = (error, plus, None) if error else (None, None, plus)
        for pair in ((minus, plus), (low, high)):
            if len(found := list(filter(None, pair))) == 2 and not error:
                return found
            if len(found) == 1 and not (error and pair == (low, high)):
                raise InputError(f"column {found[0].name}: it needs a column for the other side")
        return [error] if error else []

    @functools.cached_property
    def _error_units(self) -> list[tuple[bool, float | None]]:
        """For each column: whether it is logarithmic, and its unit's size; None for per cent."""
        return [self._error_unit(column) for column in self.errors]

    def _error_unit(self, error: _Known) -> tuple[bool, float | None]:
        unit, is_bound = error.unit, error.meaning.role in ("low", "high")
        if unit.log and not is_bound:
            return True, 1.0
        if unit.text.endswith("%") and not is_bound:
            return False, None
        if unit.text:
            return unit.log, error.size(self.quantity)
        with _at(error.name):
            if error.meaning.quantity not in (self.quantity, "either"):
                raise InputError(f"it belongs to another quantity than {self.value.name}")
            # Beside a column that only its unit makes logarithmic, the same holds for this one.
            log = unit.log or (self.value.unit.log and not self.value.meaning.log)
            if not (is_bound or error.meaning.linear or log) and self._could_be_dex(error):
                raise InputError(
                    "its errors could be in dex or linear; "
                    f"name it {error.name}_dex or {error.name}_linear, or give its unit"
                )
        return log and not error.meaning.linear, self.size

    def _could_be_dex(self, error: _Known) -> bool:
        sizes = [abs(x) for i in range(len(self.values)) if (x := self._number(error, i))]
        return bool(sizes) and (self.value.unit.log or max(sizes) <= _COULD_BE_DEX)

    def _number(self, error: _Known, index: int) -> float | None:
        cell = error.column.cells[index]
        if is_empty(cell):
            return None
        with _at(error.name, self.table.row_numbers[index]):
            reading = read_cell(cell, self.marks)
            if reading != Reading(reading.value):
                raise InputError(f"{cell!r} is not a plain number")
        return reading.value

    def error_dex(self, index: int, name: str, default: float | None) -> float:
        """The error in a row, where `name` gives its range. Only a limit has a `default`."""
        own, row = self.readings[index].errors, self.table.row_numbers[index]
        if not (own or self.errors or default is not None):
            if not any(reading.errors for reading in self.readings):
                raise _lacks(self.table, name)
            raise InputError(f"row {row}, column {self.value.name}: the value has no error")
        numbers, units = [self._number(one, index) for one in self.errors], self._error_units
        given = [number for number in numbers if number is not None]
        with _at(" and ".join(x.name for x in ([self.value] if own else self.errors)), row):
            if own and given:
                raise InputError(f"it has an error, and so has {self.errors[0].name}; keep one")
            if own:
                return _in_range(self._dex(index, own, self.value.unit.log, self.size), name)
            is_bounds = bool(self.errors) and self.errors[0].meaning.role == "low"
            one_sided = len(given) < len(numbers) or (len(given) == 2 and not all(given))
            if default is not None and (one_sided or not any(given)):
                return default
            if len(given) < len(numbers):
                raise InputError("the cell is empty")
            if is_bounds:
                ends = zip(given, units, strict=True)
                low, high = (_linear(x, log) * (size or 1.0) for x, (log, size) in ends)
                return _in_range(_half_width(low, self.values[index], high), name)
            if units[0] != units[-1]:
                raise InputError("the errors below and above must have the same unit")
            log, size = units[0]
            if size is None:
                size = self.values[index] / (100 if self.errors[0].unit.text == "%" else 1)
            below = (abs(given[0]), *given[1:]) if len(given) == 2 else tuple(given)
            return _in_range(self._dex(index, below, log, size), name)

    def _dex(self, index: int, errors: tuple[float, ...], log: bool, size: float) -> float:
        value = self.values[index]
        if min(errors) < 0:
            raise InputError(f"an error must be at least 0, not {min(errors):g}")
        if log:
            return sum(errors) / len(errors)
        if len(errors) == 1:
            return errors[0] * size / (value * math.log(10))
        return _half_width(value - errors[0] * size, value, value + errors[1] * size)


def _linear(number: float, log: bool) -> float:
    return (10**number if number < 300 else math.inf) if log else number


def _half_width(low: float, value: float, high: float) -> float:
    if low <= 0:
        raise InputError("the range reaches zero, which has no logarithm; give an upper limit")
    if not low <= value * (1 + 1e-9) or not value <= high * (1 + 1e-9):
        raise InputError(
            f"{low:g} to {high:g} does not hold the value {value:g}; "
            "if these are errors, end their names in _minus and _plus"
        )
    return math.log10(high / low) / 2


def _axes(table: Table) -> tuple[_Axis, _Axis]:
    known = [_Known(x, meaning) for x in table.columns if (meaning := meaning_of(x.name))]
    if not known:
        raise InputError(f"no row names the columns; the header must have {', '.join(RANGES)}")
    if not table.row_numbers:
        raise InputError(f"there is no data under the header in row {table.header_row}")
    in_full = [one for one in known if simplified(one.name) in _FULL_NAMES]
    in_use = in_full if len(in_full) == len(RANGES) else known
    marks = decimal_marks(cell for one in in_use for cell in one.column.cells)
    axes = []
    for name in (_V, _RATE):
        own = [one for one in known if (one.meaning.quantity == "v") == (name == _V)]
        values = [one for one in own if one.meaning.role == "value"]
        sure = [one for one in values if one.meaning.quantity != "either"]
        if not (value := _only(sure or values, table)):
            raise _lacks(table, name)
        axes.append(_Axis(table, value, own, marks))
    return axes[0], axes[1]


def halo_rows(table: Table) -> Iterator[tuple[float, float, float, float, int]]:
    """For each row, the numbers of `RANGES` and then its limit."""
    x, y = _axes(table)
    limits = limits_of(table, [reading.limit for reading in y.readings])
    for index, (row, limit) in enumerate(zip(table.row_numbers, limits, strict=True)):
        with _at(x.value.name, row):
            v = _in_range(x.values[index], _V)
            if x.readings[index].limit:
                raise InputError("only the rate or σ/m can be a limit, not the velocity")
        with _at(y.value.name, row):
            rate = _in_range(y.values[index] * (v if y.quantity == "sigma" else 1), _RATE)
        v_error = x.error_dex(index, _V_ERROR, 0.0 if limit else None)
        rate_error = y.error_dex(index, _RATE_ERROR, LIMIT_ERROR_DEX if limit else None)
        yield v, rate, v_error, rate_error, limit
