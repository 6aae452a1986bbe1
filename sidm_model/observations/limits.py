"""Published limits on σ/m. They are claims to compare with, not cuts."""

import csv
import functools
from typing import NamedTuple

from sidm_model.assets import asset_path

CAVEAT = (
    "Velocities are typical ones. Most of these limits assume a constant cross section, and they "
    "disagree with each other."
)


class Limit(NamedTuple):
    """An upper limit, or with `lower_cm2_per_g` a preferred range."""

    system: str
    v_kms: float
    lower_cm2_per_g: float | None
    upper_cm2_per_g: float
    confidence: str  # a percentage, or "range" for one without a stated level
    arxiv: str
    caveat: str  # its own, beside the general `CAVEAT`


@functools.cache
def published_limits() -> tuple[Limit, ...]:
    """The limits of `assets/data/limits.csv`."""
    with asset_path("data", "limits.csv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return tuple(
        Limit(system, float(v), float(lower) if lower else None, float(upper), *texts)
        for system, v, lower, upper, *texts in rows
    )
