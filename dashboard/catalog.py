"""Any plot of the page by its key, for scripts and notebooks."""

import pkgutil

from dashboard.plots.spec import Drawing, Plot
from dashboard.state import State
from dashboard.tabs import TABS
from sidm_model import checks


def tab_plots() -> dict[str, Plot]:
    """The plots that are drawn from the state alone."""
    found = {}
    for entry in TABS.values():
        for content in pkgutil.resolve_name(entry.view).plots:
            for plot in [content] if isinstance(content, Plot) else content.plots.values():
                found[plot.key] = plot
    return found


def draw(key: str, state: State) -> tuple[Plot, Drawing]:
    """The plot and its arrays. A panel of the paper has a key such as `figure_3_few`."""
    from dashboard.paper import FIGURES, shared_job

    plots = tab_plots()
    if key in plots:
        return plots[key], plots[key].drawing(state.settings())
    prefix, number, *_ = f"{key}_".split("_")
    if prefix == "figure" and number in FIGURES:
        content = shared_job(FIGURES[number], state.conventions).result()
        panels = {plot.key: (plot, drawing) for plot, drawing in content.panels}
        return panels[checks.choice("key", key, panels)]
    shown = _shown_on_open_tab(state)
    return shown[checks.choice("key", key, plots | shown)]


def _shown_on_open_tab(state: State) -> dict[str, tuple[Plot, Drawing]]:
    """A tab may also make plots as it goes, which only its cards know of."""
    tab = pkgutil.resolve_name(TABS[state.tab].view)(State(**state.values()))
    for follower in tab.followers:
        follower.display(follower.compute(state.settings()))
    return {card.shown.plot.key: card.shown[:2] for card in tab.cards if card.shown}
