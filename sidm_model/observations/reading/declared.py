"""Tables whose header declares each column: ECSV, the journals' MRT and CDS, and IPAC.

astropy reads the header. It is only ever given a list of lines, as it would take a string for a
path or a URL. The cells stay text, so that an error can name its row and a cell can hold a limit.
"""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from sidm_model.checks import InputError
from sidm_model.observations.reading.column_units import from_cds
from sidm_model.observations.reading.sheets import FILTERS_LOCK, Row, holds_data, split_lines

_LONGEST_HEADER = 200_000  # characters; YAML is slow to read
_RULE = re.compile(r"(-{6,}|={7,})\s*")


class Declared(NamedTuple):
    header: Row
    units: Sequence[str]
    rows: Iterable[Row]


def declared_table(lines: Sequence[str]) -> Declared | None:
    """The table, or None if the lines are in none of these formats."""
    filled = [line for line in lines if line.strip()]
    body = [line for line in filled if not line.startswith("\\")]
    if filled and re.match(r"#\s*%ECSV", filled[0]):
        name, read = "ECSV", _ecsv
    elif any(line.lower().startswith("byte-by-byte description") for line in filled):
        name, read = "MRT or CDS", _cds
    elif body and re.fullmatch(r"\|.*\|\s*", body[0]) and "|" not in "".join(body[4:] or body[-1]):
        name, read = "IPAC", _ipac
    else:
        return None
    try:
        # astropy warns of units that it does not know, which matter only in the columns in use.
        with FILTERS_LOCK, warnings.catch_warnings(action="ignore"):
            return read([line.rstrip("\n") for line in lines])
    except InputError:
        raise
    except Exception:  # a damaged header can fail anywhere in astropy and YAML
        raise InputError(f"the header of this {name} table is damaged; write it again") from None


def _short(header: list[str]) -> list[str]:
    if sum(map(len, header)) > _LONGEST_HEADER:
        raise InputError(f"the header must have at most {_LONGEST_HEADER:,} characters")
    return header


def _ecsv(lines: list[str]) -> Declared:
    from astropy.table.meta import get_header_from_yaml

    start = next(n for n, line in enumerate(lines) if line.strip() and not line.startswith("#"))
    text = "\n".join(line[2:] for line in lines[:start] if not line.startswith("##"))
    # The metadata are not needed, and a tag would have astropy build the object that it names.
    text = re.sub(r"(?m)^meta:.*(\n[ -].*)*|![!\w./:]+", "", text)
    header = get_header_from_yaml(_short(text.strip().split("\n")[1:]))
    rows = split_lines([f"{x}\n" for x in lines[start:]], header.get("delimiter", " "), start + 1)
    number, names = next(rows)
    if list(names) != [column["name"] for column in header["datatype"]]:
        raise InputError(f"row {number}: the columns are not those that the ECSV header lists")
    units = [column.get("unit") or "" for column in header["datatype"]]
    if not all(isinstance(unit, str | int | float) for unit in units):
        raise ValueError("a unit is not text")
    return Declared((number, names), list(map(str, units)), _unmasked(rows, list(map(str, names))))


def _unmasked(rows: Iterable[Row], names: list[str]) -> Iterator[Row]:
    """A column "x.mask" says which cells of x are missing, whatever they hold."""
    for number, cells in rows:
        if holds_data(cells) and len(cells) != len(names):
            raise InputError(f"row {number} has {len(cells)} cells for {len(names)} columns")
        row = list(zip(names, cells, strict=False))
        masks = {name for name, cell in row if cell == "True"}
        yield number, ["" if f"{name}.mask" in masks else cell for name, cell in row]


def _cds(lines: list[str]) -> Declared:
    from astropy.io import ascii

    starts = [n for n, line in enumerate(lines) if line.lower().startswith("byte-by-byte desc")]
    if len(starts) > 1:
        raise InputError(f"rows {starts[0] + 1} and {starts[1] + 1} both start a table; keep one")
    rules = [n for n, line in enumerate(lines) if n > starts[0] and _RULE.fullmatch(line)]
    # A rule may also close the data.
    end = rules.pop() if len(rules) > 3 and not "".join(lines[rules[-1] + 1 :]).strip() else None
    header = _short([line for line in lines[starts[0] : rules[2] + 1] if line.strip()])
    reader = ascii.get_reader(reader_cls=ascii.Cds)
    reader.header.get_cols(header)
    columns, units = reader.header.cols, []
    for column in columns:
        # As written: astropy takes cm2/g.km/s for cm2/(g.km/s).
        form = rf"\d +{re.escape(column.raw_type)} +(\S+) +{re.escape(column.name)}(?!\S)"
        units.append(from_cds(re.findall(form, "\n".join(header).expandtabs())[0]))
    nulls = [getattr(column, "null", "") for column in columns]
    rows = _fixed_width(lines[:end], rules[-1] + 1, columns, nulls)
    return Declared((starts[0] + 1, [column.name for column in columns]), units, rows)


def _ipac(lines: list[str]) -> Declared:
    from astropy.io import ascii

    bars = [n for n, line in enumerate(lines) if line.startswith("|")]
    reader = ascii.get_reader(reader_cls=ascii.Ipac)
    reader.header.get_cols(_short([lines[n] for n in bars]))
    columns = reader.header.cols
    null_of = {name: null for null, _, name in (x for x in reader.data.fill_values if len(x) == 3)}
    nulls = [null_of.get(column.name, "") for column in columns]
    units = [getattr(column, "unit", None) or "" for column in columns]
    rows = _fixed_width(lines, bars[-1] + 1, columns, nulls)
    return Declared((bars[0] + 1, [column.name for column in columns]), units, rows)


def _fixed_width(lines: list[str], start: int, columns: Any, nulls: list[str]) -> Iterator[Row]:
    for number, line in enumerate(lines[start:], start + 1):
        if not holds_data([line]) or line.startswith("\\"):
            continue
        cells = [line[column.start : column.end].strip() for column in columns]
        # Some published tables misstate their bytes, which would cut digits off.
        if "".join("".join(cells).split()) != "".join(line.replace("|", " ").split()):
            cells = line.split()
            if len(cells) != len(columns):
                raise InputError(f"row {number} does not keep to the columns that the header gives")
        yield number, ["" if x == null else x for x, null in zip(cells, nulls, strict=True)]
