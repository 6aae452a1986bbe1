"""A plot's arrays, together with everything that they were computed from."""

import functools
from collections.abc import Mapping
from importlib import metadata
from typing import Any, NamedTuple

from dashboard.plots.paper import FIGURES
from dashboard.plots.spec import Drawing, Plot
from dashboard.state import State
from dashboard.state.settings import Settings
from dashboard.tabs.catalog import draw, tab_plots
from dashboard.ui.results import leftover_warning
from sidm_model import InputError


class Record(NamedTuple):
    plot: Plot
    drawing: Drawing
    parameters: Mapping[str, Any]  # keys of the state
    caption: str = ""
    warning: str = ""  # which the page shows above the plots


@functools.cache
def made_by() -> str:
    return f"SIDM Explorer {metadata.version('sidm-explorer')}"


def record(plot: Plot, values: Mapping[str, Any]) -> Record:
    """A plot of a tab, or a panel of the paper. `values` are the state's."""
    if plot.key in tab_plots():
        # The screen may be a frame behind the state. Drawn again, numbers and parameters agree.
        settings = Settings(values)
        drawing = plot.drawing(settings)
        read = {key: value for key, value in values.items() if key in settings.read}
        warning = leftover_warning(Settings(values)) if "alpha" in read else ""
        made = Record(plot, drawing, read, warning=warning)
    else:
        made = _paper_record(plot.key, values["conventions"])
    if not made.drawing.layers:
        raise InputError(f"This plot is empty. {made.drawing.note}")
    return made


def _paper_record(key: str, conventions: str) -> Record:
    """From the panel's key, as the state may already name another figure than the screen."""
    figure = FIGURES[key.split("_")[1]]
    parameters = {"figure": figure.key}
    if figure.uses_conventions:
        parameters["conventions"] = conventions
    return Record(*draw(key, State(**parameters)), parameters, figure.full_caption)
