"""The two judges of halos: the paper's levels of ⟨σ_T⟩/m, and the fit to measurements."""

import math
from typing import Any

import numpy as np

from sidm_model.observations.goodness import (
    ALLOWED_DELTA_CHI2,
    MARGINAL_DELTA_CHI2,
    WORDS,
    judged,
    least_chi2,
)
from sidm_model.observations.measurements import Measurements, source_of
from sidm_model.scenario.results import STATUSES, Result, grade, room, written

LEVEL_KEYS = ("dwarfs", "milky_way", "clusters")
_PLACES = {"dwarfs": "dwarfs", "milky_way": "the Milky Way", "clusters": "clusters"}
PAPER = "Tulin, Yu and Zurek, arXiv:1302.3898"
DWARF_LEVELS, LARGER_LEVELS = (0.1, 10.0), (0.1, 1.0)  # its own, in cm²/g
_OWN = "Your own levels"


def dwarf_grade(sigma_over_m: Any, dwarf_min: float, dwarf_max: float) -> Any:
    """Too little scattering does no harm, but makes no core: that is marginal."""
    weak = np.asarray(sigma_over_m) < dwarf_min
    return grade(~weak & (sigma_over_m <= dwarf_max), weak)


def bound_grade(sigma_over_m: Any, marginal_above: float, excluded_above: float) -> Any:
    """For the Milky Way and clusters, which only bound the scattering."""
    tolerated = np.asarray(sigma_over_m) <= excluded_above
    return grade(tolerated & (sigma_over_m <= marginal_above), tolerated)


def _level_test(key: str, graded: int, sigma: float, clause: str, **fields: Any) -> Result:
    return Result(
        key=key,
        status=STATUSES[graded],
        value=sigma,
        quantity="⟨σ_T⟩/m_X",
        unit="cm²/g",
        message=f"Scattering in {_PLACES[key]} is {written(sigma)} cm²/g, {clause}.",
        **fields,
    )


def dwarf_test(sigma: float, low: float, high: float) -> Result:
    graded = int(dwarf_grade(sigma, low, high))
    words, clause = (
        ("in range", f"within the {low:g} to {high:g} that makes cores"),
        ("too weak", f"below the {low:g} that cores need"),
        ("too strong", f"above the {high:g} that they tolerate"),
    )[graded]
    margin, limit = min((sigma / low, low), (room(high, sigma), high))
    fields = {"limit": limit, "margin": margin, "requirement": f"{low:g} to {high:g}"}
    source = PAPER if (low, high) == DWARF_LEVELS else _OWN
    return _level_test("dwarfs", graded, sigma, clause, words=words, source=source, **fields)


def bound_test(key: str, sigma: float, marginal_above: float, excluded_above: float) -> Result:
    graded = int(bound_grade(sigma, marginal_above, excluded_above))
    limit = min(marginal_above, excluded_above)
    clause = (
        f"within the {limit:g} that is safe",
        f"above the {limit:g} that is safe, but not the {excluded_above:g} that is excluded",
        f"and more than {excluded_above:g} is excluded",
    )[graded]
    rule = f"≤ {limit:g} (marginal to {excluded_above:g})"
    fields = {"limit": limit, "margin": room(limit, sigma), "requirement": rule}
    fields["source"] = PAPER if (marginal_above, excluded_above) == LARGER_LEVELS else _OWN
    return _level_test(key, graded, sigma, clause, words=STATUSES[graded], **fields)


def measurements_test(chi2: float, data: Measurements) -> Result:
    least = least_chi2(data)
    (graded, reason), limit = judged(chi2, data), least + ALLOWED_DELTA_CHI2
    digits = max(3, 2 + int(math.log10(limit)))  # a long table's χ² still shows a difference of 6
    return Result(
        key="measurements",
        status=STATUSES[graded],
        value=chi2,
        limit=limit,
        margin=room(limit, chi2),
        quantity="χ²",
        unit="",
        requirement=f"≤ {limit:.1f} (marginal to {least + MARGINAL_DELTA_CHI2:.1f})",
        words=WORDS[graded],
        message=f"The halo measurements give χ² = {written(chi2, digits)}, {reason}.",
        source=source_of(data),
    )
