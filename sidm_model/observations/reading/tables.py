"""From the bytes of a file to named columns with units, and rows with their numbers.

Nothing here knows what the columns mean: the caller says only how to recognise the header.
"""

import itertools
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sidm_model.checks import InputError
from sidm_model.observations.reading import sheets
from sidm_model.observations.reading.column_units import from_cds, looks_like_unit
from sidm_model.observations.reading.declared import declared_table
from sidm_model.observations.reading.delimited import delimited_rows
from sidm_model.observations.reading.latex import is_latex, latex_rows
from sidm_model.observations.reading.notation import PLAIN, Cell, is_empty, plain_text
from sidm_model.observations.reading.sheets import MOST_BYTES, MOST_ROWS, HeaderScore, Row

_NAME_AND_UNIT = re.compile(r"(.+?)[ /_]*(\[.*\]|\(.*\))")
# A rule, or the columns' numbers
_DECORATION = re.compile(r"[-=+:| ]*[-=]{3}[-=+:| ]*|(\(\d+\) *)+")
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "this is an old or protected Excel file; save it as .xlsx or as CSV",
    b"SIMPLE  =": "this is a FITS file; save it as ECSV",
    b"<?xml": "this is XML, such as a VOTable; save it as ECSV",
    b"\x1f\x8b": "this file is compressed; unpack it first",
}


class Column(NamedTuple):
    name: str
    unit: str  # as declared, or else as in brackets after the name; empty for none
    cells: Sequence[Cell]


class Table(NamedTuple):
    header_row: int
    columns: Sequence[Column]  # any text past the last one is a column without a name
    row_numbers: Sequence[int]  # in the file, from 1


def name_and_unit(head: Cell) -> tuple[str, str]:
    """Such as ("v", "(km/s)") for "v (km/s)"."""
    text = plain_text(head)
    found = _NAME_AND_UNIT.fullmatch(text)
    while found and not looks_like_unit(found[2]):  # log(v) [km/s]
        found = re.fullmatch(rf"(.{{{found.start(2) + 1},}}?)[ /_]*(\[.*\]|\(.*\))", text)
    return (found[1], found[2]) if found else (text, "")


def read_table(content: bytes, score: HeaderScore) -> Table:
    """The table whose header scores best. `score` gets a row's names, without their units."""
    if len(content) > MOST_BYTES:
        raise InputError(f"the file must be at most {MOST_BYTES / 1e6:g} MB, and this is larger")
    for start, problem in _NOT_READ.items():
        if content.startswith(start):
            raise InputError(problem)

    def by_name(cells: Sequence[Cell]) -> int:
        words = (x for x in cells if isinstance(x, str) and re.search(r"[^\W\deE]", x))
        return score([name_and_unit(word)[0] for word in words])

    if content.startswith(b"PK\x03\x04"):
        return _assembled(*sheets.workbook_rows(content, by_name))
    lines = sheets.text_lines(content)
    if declared := declared_table(lines):
        return _assembled(declared.header, declared.rows, declared.units)
    header, rows = (latex_rows if is_latex(lines) else delimited_rows)(lines, by_name)
    from_vizier = any(re.match(r"#(Column\s.*\([AIFE]\d|RESOURCE=|\s+VizieR A)", x) for x in lines)
    return _assembled(header, rows, cds=from_vizier)


def _is_unit_row(cells: Sequence[Cell]) -> bool:
    texts = [plain_text(cell) for cell in cells]
    return any(map(looks_like_unit, texts)) and not any(
        re.fullmatch(r"[<>]?[\d.,e ±+^_-]*\d", text) for text in texts
    )


def _assembled(
    header: Row, rows: Iterable[Row], units: Sequence[str] = (), cds: bool = False
) -> Table:
    number, heads = header
    data = (
        (n, cells)
        for n, cells in rows
        # Tables that were pasted together repeat their header.
        if sheets.holds_data(cells)
        and cells != heads
        and not _DECORATION.fullmatch(" ".join(map(str, cells)).strip()[:1000])
    )
    kept = list(itertools.islice(data, MOST_ROWS + 2))
    width = max((n for n, head in enumerate(heads, 1) if str(head).strip()), default=0)
    if kept and not units and _is_unit_row(kept[0][1]):
        row, cells = kept.pop(0)
        units = [from_cds(str(cell)) if cds else str(cell) for cell in cells]
        if len(units) < width or any(map(looks_like_unit, units[len(heads) :])):
            raise InputError(
                f"row {row} has {len(units)} units for {width} columns; "
                "give one for each, with - for none and brackets round one that has spaces"
            )
    if len(kept) > MOST_ROWS:
        raise InputError(f"the table must have at most {MOST_ROWS:,} rows, and this has more")
    for row, cells in kept:
        # Text past the last column is a remark. A number there means that the cells have slipped.
        slipped = len(cells) > len(heads) and any(PLAIN.fullmatch(str(x)) for x in cells[width:])
        if slipped and width > 1:
            raise InputError(
                f"row {row}, column {len(cells)}: the header has only {width} columns. "
                "With decimal commas, separate the columns by semicolons"
            )
    columns = []
    for index, head in enumerate(heads[:width]):
        name, unit = name_and_unit(head)
        if index < len(units) and not is_empty(units[index]):
            unit = units[index]
        columns.append(Column(name, unit, [x[index] if index < len(x) else "" for _, x in kept]))
    remarks = [" ".join(map(str, cells[width:])).strip() for _, cells in kept]
    if any(remarks):
        columns.append(Column("", "", remarks))
    return Table(number, columns, [row for row, _ in kept])
