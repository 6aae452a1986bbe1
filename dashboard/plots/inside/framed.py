"""What the Inside tab's plots have in common."""

import math
from dataclasses import dataclass

from dashboard.plots.spec import Drawing, Plot, Span
from dashboard.state.settings import Settings

_ROUND_NUMBERS = (1, 1.5, 2, 3, 5, 7, 10)


@dataclass(frozen=True, eq=False)
class FramedPlot(Plot):
    """A plot that fills its frame: the drawing's spans are its limits, with no room added."""

    def limits(self, name: str, drawing: Drawing, held: Span | None = None) -> Span:
        return drawing.spans.get(name) or super().limits(name, drawing, held)


def round_up(value: float) -> float:
    """The next round number. A frame that ends on one holds still through most of a drag."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in _ROUND_NUMBERS if step * decade >= value * (1 - 1e-12))


def axis_unit(size: float) -> tuple[float, str]:
    """A power of 1000 that keeps a linear axis's ticks short, and the words for its label."""
    if 3e-3 < size < 2e4:
        return 1.0, ""
    power = 3 * math.floor(math.log10(size) / 3)
    return 10.0**power, f" (in $10^{{{power}}}$)".replace("-", "−")


def one_sign(settings: Settings) -> tuple[str, str]:
    """The sign whose waves are drawn, and a sentence to say so if the model has both."""
    if settings.potential == "mixed":
        return "attractive", "Attractive sign shown. "
    return settings.potential, ""
