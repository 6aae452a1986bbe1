"""Measurements of ⟨σv⟩/m in halos: the published ones, or a user's own table."""

import csv
import functools
import io
import os
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidm_model import checks
from sidm_model.assets import asset_path
from sidm_model.checks import Floats, InputError
from sidm_model.observations.halo_columns import RANGES, halo_rows
from sidm_model.observations.halo_names import count_known, simplified
from sidm_model.observations.reading.notation import LOWER, UPPER, Cell
from sidm_model.observations.reading.sheets import MOST_BYTES
from sidm_model.observations.reading.tables import Table, read_table

SOURCE = "Kaplinghat, Tulin and Yu, arXiv:1508.03339, Fig. 1, as read by yng87/selfscat"
COLUMNS = ("kind", *RANGES)
_LONGEST_KIND = 40
_NAME_COLUMNS = ("name", "halo", "galaxy", "cluster", "object", "system", "label", "id")
_SUMMARIES = ("total", "sum", "mean", "average")


@dataclass(frozen=True, eq=False)
class Measurements:
    """⟨σ_T v⟩/m in cm²/g·km/s against ⟨v⟩ in km/s, with both errors in dex.

    `limit` is 0 for a measurement, +1 where the rate is an upper limit and −1 for a lower one.
    `name` holds each halo's own name, or "".
    """

    kind: Sequence[str]
    mean_v_kms: Floats
    sigma_v_over_m_cm2_per_g_kms: Floats
    v_error_dex: Floats
    sigma_v_error_dex: Floats
    limit: NDArray[np.int_] = field(default_factory=lambda: np.zeros(0, dtype=int))
    name: Sequence[str] = ()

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
        names = tuple(self.name) or ("",) * len(self)
        if len(names) != len(self) or not all(isinstance(name, str) for name in names):
            raise InputError("name must hold one text for each kind, or none")
        object.__setattr__(self, "name", names)

    def __len__(self) -> int:
        return len(self.kind)

    def with_published(self) -> "Measurements":
        """These rows and then the published ones, but for any that this table repeats."""
        published = published_measurements()
        own = set(zip(*(getattr(self, name) for name in RANGES), strict=True))
        rows = zip(*(getattr(published, name) for name in RANGES), strict=True)
        new = [index for index, row in enumerate(rows) if row not in own]
        joined: dict[str, Any] = {
            key: (*getattr(self, key), *(getattr(published, key)[index] for index in new))
            for key in (*COLUMNS, "limit", "name")
        }
        return _Joined(**joined)

    def to_csv(self) -> str:
        """The table as clean text, which reads back to the same numbers."""
        text = io.StringIO()
        columns = {name: getattr(self, name).tolist() for name in RANGES}
        if self.limit.any():
            columns["limit"] = [{UPPER: "<", LOWER: ">"}.get(side, "") for side in self.limit]
        if any(self.name):
            columns["name"] = self.name
        # The label goes last, where one such as "#3" cannot start a comment.
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([(*columns, "kind"), *zip(*columns.values(), self.kind, strict=True)])
        return text.getvalue()


class _Joined(Measurements):
    """A user's rows with the published ones, whose source must then be named."""


def source_of(data: Measurements) -> str:
    """Whom to credit for the data."""
    if data is published_measurements():
        return SOURCE
    return "Your own table" + f"; {SOURCE}" * isinstance(data, _Joined)


def counted(count: int) -> str:
    """Such as "1 measurement" or "2,000 measurements"."""
    return f"{count:,} measurement{'s' * (count != 1)}"


def parse_measurements(content: bytes) -> Measurements:
    """The table in the bytes of a text or .xlsx file. An error names the row and the column."""
    return _from_table(read_table(content, count_known), labels_may_flag=True)


def restore_measurements(text: str) -> Measurements:
    """The table that `to_csv` wrote, where a label such as "upper limit" is only a label."""
    table = read_table(text.encode(errors="replace"), count_known)
    return _from_table(table, labels_may_flag=False)


def _name(cell: Cell) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:_LONGEST_KIND]


def _from_table(table: Table, labels_may_flag: bool) -> Measurements:
    labels = [column.cells for column in table.columns if simplified(column.name) == "kind"]
    if len(labels) > 1:
        raise InputError(f"row {table.header_row}: the column kind appears twice")
    kinds = []
    for index, row in enumerate(table.row_numbers):
        label = str(labels[0][index]) if labels else ""
        if simplified(label) in _SUMMARIES:
            raise InputError(f"row {row}, column kind: a summary is not a halo; remove this row")
        kinds.append(" ".join(label.split())[:_LONGEST_KIND] or "halo")
    by_head = {simplified(column.name): column.cells for column in table.columns}
    cells = next((by_head[head] for head in _NAME_COLUMNS if head in by_head), ())
    names = tuple(map(_name, cells))
    if not labels_may_flag:
        plain = [x for x in table.columns if simplified(x.name) not in ("kind", "name")]
        table = table._replace(columns=plain)
    v, rate, v_error, rate_error, limit = map(np.array, zip(*halo_rows(table), strict=True))
    return Measurements(tuple(kinds), v, rate, v_error, rate_error, limit, names)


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
