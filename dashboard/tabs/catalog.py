"""Any plot of the page by its key, for scripts and notebooks."""

from dashboard.plots.paper import FIGURES
from dashboard.plots.spec import Drawing, Plot
from dashboard.state import State
from dashboard.tabs import TABS
from dashboard.tabs.paper.jobs import shared_job
from sidm_model import checks


def tab_plots() -> dict[str, Plot]:
    """The plots that are drawn from the state alone."""
    found = {}
    for tab in TABS.values():
        for content in tab.plots:
            for plot in [content] if isinstance(content, Plot) else content.plots.values():
                found[plot.key] = plot
    return found


def draw(key: str, state: State) -> tuple[Plot, Drawing]:
    """The plot and its arrays. A panel of the paper has a key such as `figure_3_few`."""
    prefix, number, *_ = f"{key}_".split("_")
    if prefix == "figure" and number in FIGURES:
        content = shared_job(FIGURES[number], state.conventions).result()
        panels = {plot.key: (plot, drawing) for plot, drawing in content.panels}
        return panels[checks.choice("key", key, panels)]
    plots = tab_plots()
    plot = plots[checks.choice("key", key, plots)]
    return plot, plot.drawing(state.settings())
