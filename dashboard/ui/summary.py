"""What a screen reader says in place of a plot."""

import html

from dashboard.plots.spec import Drawing, Plot
from dashboard.plots.typeset import to_text
from dashboard.ui.explanations import explanations


def summary_html(plot: Plot, drawing: Drawing) -> str:
    """The axes, and the first sentence of the plot's explanation. `CardFrame` reads it."""
    x, y = (plot.label(name, drawing) for name in "xy")
    text = f"A plot of {y} against {x}."
    if explanation := explanations().get(f"plots.{plot.key}"):
        text += f" {explanation.text.partition('. ')[0].rstrip('.:')}."
    return f'<p class="summary">{html.escape(to_text(text))}</p>'
