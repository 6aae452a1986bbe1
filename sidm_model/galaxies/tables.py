"""The rotation curves, or the catalogue's entries, in one file."""

import itertools
import re
import reprlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from sidm_model.errors import InputError
from sidm_model.galaxies.columns import (
    header_score,
    known_columns,
    meaning,
    numeric_rows,
    stated_values,
)
from sidm_model.galaxies.galaxy import CURVE_RANGES, ENTRY_RANGES, LONGEST_NAME, Galaxy
from sidm_model.observations.reading.notation import PLAIN, Cell
from sidm_model.observations.reading.sheets import HEADER_WITHIN, MOST_BYTES, text_lines
from sidm_model.observations.reading.tables import Column, Table, read_table

_STATEMENT = re.compile(r'"?#+ *([A-Za-z][\w ]{0,40}?) *[=:] *(.{1,100}?)[\s,;"]*')
_NEEDED = {
    "r_kpc": "the radius, such as r_kpc or Rad",
    "v_kms": "the velocity, such as v_kms or Vobs",
    "error_kms": "the velocity's error, such as error_kms or errV",
}
_MOST_TABLES = 10


class Entry(NamedTuple):
    """A galaxy's row in a catalogue."""

    name: str
    values: dict[str, float]


def table_contents(content: bytes, file_name: str) -> Iterator[Galaxy | Entry]:
    """A curve that the table does not name takes the name of the file."""
    stem = PurePosixPath(file_name.replace("\\", "/")).stem
    stem = re.sub(r"(?i)_rotmod$", "", stem).strip()[:LONGEST_NAME] or "Galaxy"
    for skipped, part in _parts(content):
        try:
            table = read_table(part, header_score)
            yield from _contents(table, {"name": stem} | _statements(part, table.header_row))
        except InputError as error:
            pieces = re.split(r"(?<=\brow )(\d+)", str(error))
            pieces[1::2] = [str(int(row) + skipped) for row in pieces[1::2]]
            raise InputError("".join(pieces)) from None


def _parts(content: bytes) -> Iterator[tuple[int, bytes]]:
    """VizieR exports several tables as one file. Each comes with the count of lines before it."""
    starts = [found.start() for found in re.finditer(rb"(?m)^#Table\s", content)]
    if len(starts) > _MOST_TABLES:
        raise InputError(f"the file must hold at most {_MOST_TABLES} tables, not {len(starts):,}")
    cuts = starts[1:] if len(content) <= MOST_BYTES else []
    for start, end in itertools.pairwise([0, *cuts, len(content)]):
        yield content.count(b"\n", 0, start), content[start:end]


def _statements(content: bytes, header_row: int) -> dict[str, Any]:
    """What comments such as "# Distance = 4.04 Mpc" say of the galaxy."""
    if content.startswith(b"PK\x03\x04"):
        return {}
    stated: dict[str, Any] = {}
    lines = text_lines(content)[:HEADER_WITHIN]
    from_vizier = any(line.startswith(("#Table", "#RESOURCE")) for line in lines)
    for number, line in enumerate(lines, 1):
        found = _STATEMENT.fullmatch(line[:500].strip())
        if not found or from_vizier or number == header_row:
            continue
        key, text = found[1].lower(), found[2]
        field, unit = meaning(key) or ("", "")
        if field == "name":
            stated["name"] = text
        elif key == "synthetic":
            stated["synthetic"] = text.lower() not in ("no", "false", "0")
        elif key.startswith("true ") and PLAIN.fullmatch(text):
            stated.setdefault("true_values", {})[key[5:]] = float(text)
        elif field in ENTRY_RANGES and re.match(r"[-+.]?\d", text):
            try:
                stated |= stated_values(field, f"{text} {unit}" if text[-1].isdigit() else text)
            except InputError as error:
                raise InputError(f"row {number}, {found[1]!r}: {error}") from None
    return stated


def _name(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(cell.split())


def _contents(table: Table, stated: dict[str, Any]) -> Iterator[Galaxy | Entry]:
    columns = known_columns(table)
    if "name" in columns and not any(map(_name, columns["name"].cells)):
        del columns["name"]
    fields = columns.keys()
    catalogue = "name" in fields and fields & ENTRY_RANGES and not fields & {"r_kpc", "v_kms"}
    rows = numeric_rows(table, columns) if catalogue or "v_kms" in columns else []
    given = set(fields).union(*rows)
    if fields >= {"r_kpc", "v_kms"} and not rows:
        raise InputError(f"there are no rows under the header in row {table.header_row}")
    if not catalogue and (missing := [text for x, text in _NEEDED.items() if x not in given]):
        raise InputError(f"row {table.header_row}: the header needs a column for {missing[0]}")
    names = map(_name, columns["name"].cells) if "name" in columns else [stated["name"]] * len(rows)
    groups: dict[str, dict[int, dict[str, float]]] = {}
    last = ""
    for number, name, row in zip(table.row_numbers, names, rows, strict=True):
        # A spreadsheet often names a galaxy in its first row only.
        if not (last := name or ("" if catalogue else last)):
            raise InputError(f"row {number}, column {columns['name'].name!r}: the cell is empty")
        groups.setdefault(last, {})[number] = row
    heads = {field: column.name for field, column in columns.items()}
    notes = [] if catalogue else _notes(table, columns)
    for name, group in groups.items():
        entry = _entry(group, heads)
        if catalogue:
            yield Entry(name, entry)
        else:
            yield _curve(group, heads, stated | entry | {"name": name, "notes": notes})


def _notes(table: Table, columns: dict[str, Column]) -> list[str]:
    notes = []
    units = {"r_kpc": "radii in kpc", "v_kms": "velocities in km/s"}
    if taken := " and ".join(text for field, text in units.items() if not columns[field].unit):
        notes.append(f"The file states no unit, so it is read with {taken}.")
    # Missing baryons may be there, under a name that we do not know.
    unread = [repr(x.name[:30]) for x in table.columns if x.name and not meaning(x.name)]
    if unread and not columns.keys() >= {"v_gas_kms", "v_disk_kms"}:
        notes.append(f"Columns such as {', '.join(unread[:4])} are not read.")
    return notes


def _entry(rows: dict[int, dict[str, float]], heads: dict[str, str]) -> dict[str, float]:
    entry: dict[str, float] = {}
    for number, row in rows.items():
        for field in row.keys() & ENTRY_RANGES:
            if entry.setdefault(field, row[field]) != row[field]:
                raise InputError(
                    f"row {number}, column {heads.get(field, field)!r}: {row[field]:g} differs "
                    f"from this galaxy's {entry[field]:g} above"
                )
    return entry


def _curve(
    rows: dict[int, dict[str, float]], heads: dict[str, str], values: dict[str, Any]
) -> Galaxy:
    points: dict[float, dict[str, float]] = {}
    for number, row in rows.items():
        if row["r_kpc"] == 0:
            values["notes"] = [*values["notes"], "The point at r = 0 is left out."]
        elif "error_kms" not in row:
            raise InputError(f"row {number}, column {heads['v_kms']!r}: the error is missing")
        elif points.setdefault(row["r_kpc"], row) is not row:
            raise InputError(
                f"row {number}, column {heads['r_kpc']!r}: the radius {row['r_kpc']:g} kpc occurs "
                "twice; give each once, and several galaxies a column of names"
            )
    fields = set(_NEEDED).union(*points.values()) & CURVE_RANGES.keys()
    curve: dict[str, Any] = {field: [row[field] for row in points.values()] for field in fields}
    try:
        return Galaxy(**values, **curve)
    except InputError as error:
        name = reprlib.repr(values["name"])
        raise InputError(f"the galaxy {name}, from row {min(rows)}: {error}") from None
