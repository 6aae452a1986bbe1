"""What the columns of a table of galaxies mean, and their cells as checked numbers."""

import functools
import re
from collections.abc import Sequence

from sidm_model.errors import InputError
from sidm_model.galaxies.galaxy import CURVE_RANGES, ENTRY_RANGES
from sidm_model.observations.reading.column_units import conversion, parse_unit
from sidm_model.observations.reading.notation import Cell, decimal_marks, is_empty, read_cell
from sidm_model.observations.reading.tables import Column, Table

_V = "(v|vel|velocity|speed|(v|vel)(obs|rot|c|circ)|(observed|rotation|circular)(velocity|speed))"
_D, _I = "(d|dist|distance)", "(i|inc|incl|inclination)"
_ERROR = "(e|err|error|sig|sigma|σ|d|delta|δ|unc|uncertainty)"
# Each field's names, in lower case and without punctuation, and its unit
_FIELDS = {
    "name": ("name|id|galaxy|galaxyname|object", ""),
    "r_kpc": ("r|rad|radius|radii", "kpc"),
    "v_kms": (_V, "km/s"),
    "error_kms": (f"{_ERROR}{_V}|{_V}{_ERROR}|err|errors?|uncertainty", "km/s"),
    "v_gas_kms": ("v?gas|vhi|gasvelocity", "km/s"),
    "v_disk_kms": ("v?(dis[ck]|stars?|stellar)|(dis[ck]|stellar)velocity", "km/s"),
    "v_bulge_kms": ("v?bul(ge)?|bulgevelocity", "km/s"),
    "distance_mpc": (_D, "Mpc"),
    "distance_error_mpc": (f"{_ERROR}{_D}|{_D}{_ERROR}", "Mpc"),
    "inclination_deg": (_I, "deg"),
    "inclination_error_deg": (f"{_ERROR}{_I}|{_I}{_ERROR}", "deg"),
    "quality": ("q|qual|quality", ""),
}
_SUFFIXES = {"kpc": "kpc", "mpc": "Mpc", "pc": "pc", "kms": "km/s", "ms": "m/s", "deg": "deg"}
_SUFFIXES |= {"arcsec": "arcsec", "arcmin": "arcmin", "": ""}
# A cell such as "64 ± 3" also gives this field.
ERROR_OF = {
    "v_kms": "error_kms",
    "distance_mpc": "distance_error_mpc",
    "inclination_deg": "inclination_error_deg",
}
_RANGES = CURVE_RANGES | ENTRY_RANGES


@functools.lru_cache(maxsize=1024)
def meaning(name: str) -> tuple[str, str] | None:
    """The field that a column's name stands for, and any unit at its end."""
    key = re.sub(r"[\W_]", "", name[:100].lower())
    for suffix, unit in _SUFFIXES.items():
        for field, (pattern, _) in _FIELDS.items():
            if key.endswith(suffix) and re.fullmatch(pattern, key.removesuffix(suffix)):
                return field, unit
    return None


def header_score(names: Sequence[Cell]) -> int:
    return len({found[0] for name in names if (found := meaning(str(name)))})


def known_columns(table: Table) -> dict[str, Column]:
    """By field, each with the unit that it declares or that its name ends in."""
    columns: dict[str, Column] = {}
    for column in table.columns:
        if found := meaning(column.name):
            field, unit = found
            if field in columns:
                raise InputError(
                    f"row {table.header_row}: the columns {columns[field].name!r} and "
                    f"{column.name!r} both give {field}; keep one"
                )
            columns[field] = column._replace(unit=column.unit or unit)
    return columns


def _factor(field: str, written: str) -> float:
    unit, target = parse_unit(written), _FIELDS[field][1]
    factor = conversion(unit.text, target) if unit.text and target else 1.0
    if factor is None or unit.log:
        raise InputError(f"its unit is {written}; give it in {target}")
    return factor


def _in_range(field: str, value: float) -> float:
    low, high = _RANGES[field]
    if not low <= value <= high:
        limits = f"{low:g} to {high:g} {_FIELDS[field][1]}".strip()
        raise InputError(f"{field} must be from {limits}, not {value:g}")
    return value


def cell_values(field: str, cell: Cell, factor: float, marks: set[str]) -> dict[str, float]:
    """The field's value, and its error if the cell has one."""
    value, errors, limit = read_cell(cell, marks)
    if limit or len(set(errors)) > 1:
        raise InputError(f"{cell!r} must be a value with at most one error, as in 50 ± 2")
    if field == "r_kpc" and value == 0:
        return {field: 0.0}  # the centre, which the caller leaves out
    values = {field: _in_range(field, value * factor)}
    if errors and field in ERROR_OF:
        values[ERROR_OF[field]] = _in_range(ERROR_OF[field], errors[0] * factor)
    return values


def stated_values(field: str, text: str) -> dict[str, float]:
    """From a comment's text, such as "4.04 ± 0.2 Mpc"."""
    number, unit = re.findall(r"^(.*?)[\s(\[]*([A-Za-z]*)[°)\]]?$", text)[0]
    unit = "deg" if unit.lower().startswith("deg") else unit
    return cell_values(field, number, _factor(field, unit), decimal_marks([number]))


def numeric_rows(table: Table, columns: dict[str, Column]) -> list[dict[str, float]]:
    """Each row's numbers in the fields' units. Empty cells of a catalogue's kind are left out."""
    numeric = {field: column for field, column in columns.items() if field != "name"}
    marks = decimal_marks({cell for column in numeric.values() for cell in column.cells})
    rows: list[dict[str, float]] = [{} for _ in table.row_numbers]
    for field, column in numeric.items():
        if field not in ("r_kpc", "v_kms") and all(map(is_empty, column.cells)):
            continue
        number = table.header_row
        try:
            # An error without a unit has its value's.
            owner = next((columns.get(x) for x in ERROR_OF if ERROR_OF[x] == field), None)
            factor = _factor(field, column.unit or (owner.unit if owner else ""))
            for index, cell in enumerate(column.cells):
                number, row = table.row_numbers[index], rows[index]
                centre = row.get("r_kpc") == 0 and field in CURVE_RANGES
                if not centre and (field in CURVE_RANGES or not is_empty(cell)):
                    row.update(cell_values(field, cell, factor, marks))
        except InputError as error:
            raise InputError(f"row {number}, column {column.name!r}: {error}") from None
    return rows
