"""What a step's plot needs to show its change: one frame for both states, and the earlier curve."""

from typing import Any

from dashboard.features.lessons.files import Step
from dashboard.plots.spec import Drawing, Plot, merge
from dashboard.state.settings import Settings
from dashboard.ui.ghost import Comparison


def comparison(plot: Plot, step: Step, revealed: bool, visitors: dict[str, Any]) -> Comparison:
    """The question is framed for its answer too, so that the axes never move between them."""
    fitted = not (plot.x.limits and plot.y.limits)
    before, after = (
        plot.drawing(Settings(visitors | values)) if needed else Drawing()
        for values, needed in ((step.before, fitted or revealed), (step.after, fitted))
    )
    return Comparison(plot, merge([before, after]).spans, before if revealed else Drawing())
