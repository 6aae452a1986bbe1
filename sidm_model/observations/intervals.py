"""How far a fit's masses can move, written with the digits that this leaves them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sidm_model.model import YukawaModel
from sidm_model.observations.outlines import Outline

MASSES = ("m_x_gev", "m_phi_mev")
_AT_END = 0.02  # a region this near the end of the search may go on past it


class Interval(NamedTuple):
    """The span of one mass over every island of a region. An open end is the search's own."""

    best: float
    low: float
    high: float
    open_below: bool
    open_above: bool

    def written(self, unit: str) -> str:
        """Such as "17.1 (15.2 to 19.6) GeV": to two digits of the distance to the nearer end."""
        nearer = min(self.best - self.low, self.high - self.best)
        # The best point can lie on an edge, and that makes it no better known.
        error = max(nearer, min(self.high - self.low, self.best) / 10, 1e-8 * self.best)
        low, best, high = (
            _to_place(value, min(max(error, abs(value - self.best)), value))
            for value in (self.low, self.best, self.high)
        )
        return f"{best} ({'≤' * self.open_below}{low} to {'≥' * self.open_above}{high}) {unit}"


def _to_place(value: float, error: float) -> str:
    decimals = 1 - math.floor(math.log10(error))
    return f"{round(value, decimals):.{max(decimals, 0)}f}"


def spans(islands: Sequence[Outline], m_x_gev: float, m_phi_mev: float) -> dict[str, Interval]:
    """For each of `MASSES`, the span of the islands and of this best point."""
    m_phi, m_x = np.concatenate([*islands, ([m_phi_mev], [m_x_gev])], axis=1)
    found = {}
    for name, values in zip(MASSES, (m_x, m_phi), strict=True):
        first, last = YukawaModel.param[name].softbounds
        low, high = float(values.min()), float(values.max())
        ends = low < first * (1 + _AT_END), high > last * (1 - _AT_END)
        found[name] = Interval(float(values[-1]), low, high, *ends)
    return found


def meaning(intervals: dict[str, Interval], islands: int, probability: float) -> str:
    """A sentence on what the intervals are, and what they hide."""
    text = f"Ranges span the joint {probability:.0%} region"
    if islands > 1:
        text += f", gaps between its {islands} islands included"
    if any(one.open_below or one.open_above for one in intervals.values()):
        text += "; it runs off the searched masses, which cuts them short"
    return f"{text}."
