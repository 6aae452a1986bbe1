"""What the writer of a file is asked for, and what it gives back."""

import json
import textwrap
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.model import YukawaModel
from sidm_model.simulation.forms import EFFECTIVE

NO_THREE_HALVES = "weighted by sin^2(theta), with no factor 3/2"
_EFFECTIVE_MEANS = "sigma_eff = (3/2) <sigma_V v^5>/<v^5> at a 1D dispersion of 0.64 V_max"
# Codes in C read into short buffers, and would take the rest of a long comment for a setting.
_LONGEST_COMMENT = 190


class Written(NamedTuple):
    """Notes put a code's own names in `backticks`."""

    text: str
    notes: list[str]
    warnings: list[str]


class Request(NamedTuple):
    model: YukawaModel
    kind: str
    v_min_kms: float
    v_max_kms: float
    points: int
    caveats: list[str]  # about the model, from the caller

    @property
    def grid(self) -> Floats:
        return np.geomspace(self.v_min_kms, self.v_max_kms, self.points)

    @property
    def held(self) -> str:
        if self.kind == EFFECTIVE:
            return f"the effective cross section, {_EFFECTIVE_MEANS}"
        return f"the {self.kind} cross section" + f", {NO_THREE_HALVES}" * ("visc" in self.kind)

    @property
    def origin(self) -> str:
        model = self.model
        return (
            f"SIDM Explorer {metadata.version('sidm-explorer')}: m_x_gev={model.m_x_gev}, "
            f"m_phi_mev={model.m_phi_mev}, alpha={model.alpha}, potential={model.potential}"
        )

    def commented(
        self, comment: str, body: list[str], notes: list[str], warnings: list[str]
    ) -> Written:
        """The body's lines, under the origin, notes and warnings, each set in `comment`."""
        lines = [
            comment.format(line)
            for remark in (self.origin, *self.caveats, *notes, *warnings)
            for line in textwrap.wrap(remark, _LONGEST_COMMENT, break_on_hyphens=False)
        ]
        return Written("\n".join([*lines, *body]) + "\n", notes, warnings)

    def as_json(self, values: dict[str, Any], notes: list[str], warnings: list[str]) -> Written:
        remarks = {"origin": self.origin, "notes": notes, "warnings": [*self.caveats, *warnings]}
        return Written(json.dumps(values | remarks, indent=2) + "\n", notes, warnings)


def error_words(error: float) -> str:
    """A relative error, as a factor where a percentage would mislead."""
    return f"{error:.1%}" if error < 1 else f"a factor of {1 + error:.3g}"


def worst_ratio(given: Floats, exact: Floats) -> tuple[float, int]:
    """By how much the larger of a pair exceeds the smaller at worst, and for which pair."""
    misses = abs(np.log(given / exact))
    return float(np.expm1(misses.max())), int(misses.argmax())
