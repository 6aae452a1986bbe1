"""Measurements of ⟨σv⟩/m in halos: the published ones, or a user's own table."""

import csv
import functools
import io
import os
import re
import reprlib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sidm_model import checks
from sidm_model.assets import asset_path
from sidm_model.checks import Floats, InputError
from sidm_model.observations.sheets import MOST_BYTES, Cell, Row, read_rows

SOURCE = "Kaplinghat, Tulin and Yu, arXiv:1508.03339, Fig. 1, as read by yng87/selfscat"
# Each column of numbers, and its range
RANGES = {
    "mean_v_kms": (2.0, 1.5e4),
    "sigma_v_over_m_cm2_per_g_kms": (1e-20, 1e20),
    "v_error_dex": (0.0, 3.0),
    "sigma_v_error_dex": (1e-4, 10.0),
}
COLUMNS = ("kind", *RANGES)
_LONGEST_KIND = 40
_SUMMARIES = ("total", "sum", "mean", "average")

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
# One mark before three digits could as well group thousands.
_EITHER = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, eq=False)
class Measurements:
    """⟨σ_T v⟩/m in cm²/g·km/s against ⟨v⟩ in km/s, with both errors in dex.

    `limit` is 0 for a measurement, +1 where the rate is an upper limit and −1 for a lower one.
    """

    kind: Sequence[str]
    mean_v_kms: Floats
    sigma_v_over_m_cm2_per_g_kms: Floats
    v_error_dex: Floats
    sigma_v_error_dex: Floats
    limit: NDArray[np.int_] = field(default_factory=lambda: np.zeros(0, dtype=int))

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            values = checks.within(name, getattr(self, name), low, high).copy()
            values.flags.writeable = False  # the published table is shared by every caller
            if values.shape != (len(self),) or not len(self):
                raise InputError(f"{name} must hold one number for each kind, and at least one")
            object.__setattr__(self, name, values)
        given = (
            checks.within("limit", self.limit, -1, 1) if np.size(self.limit) else [0] * len(self)
        )
        limit = np.array(given, dtype=int)
        if limit.shape != (len(self),) or np.any(limit != given):
            raise InputError("limit must hold 0, +1 (upper) or -1 (lower) for each kind")
        limit.flags.writeable = False
        object.__setattr__(self, "limit", limit)

    def __len__(self) -> int:
        return len(self.kind)

    def to_csv(self) -> str:
        """The table as clean text, which reads back to the same numbers."""
        text = io.StringIO()
        columns = (getattr(self, name).tolist() for name in RANGES)
        # The label goes last, where one such as "#3" cannot start a comment.
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([(*RANGES, "kind"), *zip(*columns, self.kind, strict=True)])
        return text.getvalue()


def counted(count: int) -> str:
    """Such as "1 measurement" or "2,000 measurements"."""
    return f"{count:,} measurement{'s' * (count != 1)}"


def _simplified(name: Cell) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", str(name)).lower())


_BY_SIMPLE_NAME = {_simplified(name): name for name in COLUMNS}


def _count_columns(cells: Sequence[Cell]) -> int:
    return len(_BY_SIMPLE_NAME.keys() & map(_simplified, cells))


def _positions(header: Row) -> dict[str, int]:
    number, cells = header
    positions: dict[str, int] = {}
    for index, cell in enumerate(cells):
        if name := _BY_SIMPLE_NAME.get(_simplified(cell)):
            if name in positions:
                raise InputError(f"row {number}: the column {name} appears twice")
            positions[name] = index
    if not positions:
        raise InputError(f"no row names the columns; the header must have {', '.join(RANGES)}")
    if missing := [name for name in RANGES if name not in positions]:
        raise InputError(f"row {number}: the header lacks the column {' and '.join(missing)}")
    return positions


def _tidied(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-").lstrip("'")
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", text)  # 1 220 and 1'220


def _decimal_marks(texts: Sequence[str]) -> set[str]:
    """The marks that some number of the table uses, beyond doubt, for its decimals."""
    marks = set()
    for text in texts:
        found = re.findall("[.,]", text)
        if found and found.count(found[-1]) == 1 and not _EITHER.fullmatch(text):
            marks.add(found[-1])
    return marks


def _number(cell: Cell, marks: set[str]) -> float:
    if isinstance(cell, float):
        return cell
    text = _tidied(cell)
    found = re.findall("[.,]", text)
    decimal = found[-1] if found and found.count(found[-1]) == 1 else ""
    if _EITHER.fullmatch(text):
        if len(marks) == 2 or (not marks and decimal == ","):
            whole = re.sub("[.,]", "", text)
            raise InputError(
                f"{cell!r} could be {text.replace(',', '.')} or {whole}; "
                "use one decimal mark throughout, and none for thousands"
            )
        decimal = next(iter(marks), ".")
    whole, mark, rest = text.partition(decimal) if decimal else (text, "", "")
    if re.fullmatch(r"\+?\d{1,3}([.,]\d{3})+", whole):
        whole = re.sub("[.,]", "", whole)
    plain = whole + "." * bool(mark) + rest
    if not _PLAIN.fullmatch(plain):
        raise InputError(f"{reprlib.repr(cell)} is not a number" if text else "the cell is empty")
    return float(plain)


def parse_measurements(content: bytes) -> Measurements:
    """The table in the bytes of a text or .xlsx file. An error names the row and the column."""
    header, rows = read_rows(content, _count_columns)
    positions = _positions(header)
    if not rows:
        raise InputError(f"there is no data under the header in row {header[0]}")

    def cell(cells: Sequence[Cell], name: str) -> Cell:
        return cells[positions[name]] if positions.get(name, len(cells)) < len(cells) else ""

    width = max(index for index, name in enumerate(header[1]) if str(name).strip()) + 1
    texts = (cell(cells, name) for _, cells in rows for name in RANGES)
    marks = _decimal_marks([_tidied(text) for text in texts if isinstance(text, str)])
    numbers = np.empty((len(RANGES), len(rows)))
    for index, (number, cells) in enumerate(rows):
        # Text past the last column is a remark. A number there means that the cells have slipped.
        if len(cells) > len(header[1]) and any(_PLAIN.fullmatch(str(x)) for x in cells[width:]):
            raise InputError(
                f"row {number}, column {len(cells)}: the header has only {width} columns. "
                "With decimal commas, separate the columns by semicolons"
            )
        if _simplified(cell(cells, "kind")) in _SUMMARIES:
            raise InputError(f"row {number}, column kind: a summary is not a halo; remove this row")
        for column, (name, (low, high)) in enumerate(RANGES.items()):
            try:
                numbers[column, index] = value = _number(cell(cells, name), marks)
                if not low <= value <= high:
                    raise InputError(f"it must be from {low:g} to {high:g}, not {value:g}")
            except InputError as error:
                raise InputError(f"row {number}, column {name}: {error}") from None
    kinds = (" ".join(str(cell(cells, "kind")).split())[:_LONGEST_KIND] for _, cells in rows)
    return Measurements(tuple(kind or "halo" for kind in kinds), *numbers)


def read_measurements(path: str | os.PathLike[str]) -> Measurements:
    """The table in a text or .xlsx file, of at most 5 MB and 10,000 rows."""
    try:
        with Path(path).open("rb") as file:
            return parse_measurements(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@functools.cache
def published_measurements() -> Measurements:
    """Five dwarfs, seven low-surface-brightness galaxies and six clusters: see `SOURCE`."""
    return read_measurements(asset_path("data", "halo_measurements.csv"))


def given_or_published(data: Measurements | None) -> Measurements:
    """`data`, or for None the published measurements."""
    if data is None:
        return published_measurements()
    if not isinstance(data, Measurements):
        raise InputError(
            f"data must be Measurements, such as read_measurements gives, not {reprlib.repr(data)}"
        )
    return data
