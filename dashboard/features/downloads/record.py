"""A plot's arrays, together with everything that they were computed from."""

import functools
from collections.abc import Mapping
from importlib import metadata
from typing import Any, NamedTuple

from dashboard.plots.paper import FIGURES
from dashboard.plots.spec import Drawing, Plot, Span
from dashboard.state import State
from dashboard.state.opening import wrong_mediator
from dashboard.state.sample import UPLOADS, members
from dashboard.state.settings import Settings
from dashboard.tabs.catalog import draw, tab_plots
from dashboard.ui.results import leftover_warning
from sidm_model import InputError
from sidm_model.scenario import MEDIATOR_OF


class Record(NamedTuple):
    plot: Plot
    drawing: Drawing
    parameters: Mapping[str, Any]  # keys of the state
    caption: str = ""
    warning: str = ""  # which the page shows above the plots
    scenario: Mapping[str, Any] = {}  # what the model is, whether or not the plot depends on it


@functools.cache
def made_by() -> str:
    return f"SIDM Explorer {metadata.version('sidm-explorer')}"


def record(
    plot: Plot, values: Mapping[str, Any], frame: Mapping[str, Span] | None = None
) -> Record:
    """A plot of a tab, or a panel of the paper. `values` are the state's, `frame` the screen's."""
    if plot.key in tab_plots():
        # The screen may be a frame behind the state. Drawn again, numbers and parameters agree.
        settings = Settings(values)
        drawing = plot.drawing(settings)
        read = {key: value for key, value in values.items() if key in settings.read}
        uploaded = read.pop(UPLOADS, ()) and members(settings).origin == "uploaded"
        warnings = [
            "The galaxies were uploaded, and no link or code holds them." if uploaded else "",
            leftover_warning(Settings(values)) if "alpha" in read else "",
            wrong_mediator(Settings(values)) if "mediator" in read else "",
        ]
        scenario = _scenario(values) if "m_x_gev" in read else {}
        made = Record(plot, drawing, read, "", " ".join(filter(None, warnings)), scenario)
    else:
        made = _paper_record(plot.key, values["conventions"])
    if not made.drawing.layers:
        raise InputError(f"This plot is empty. {made.drawing.note}")
    if frame:
        from dashboard.plots.framing import framed, numbered  # Matplotlib is slow to import

        plot = framed(made.plot, frame)
        return made._replace(plot=plot, drawing=numbered(plot, made.drawing))
    return made


def _scenario(values: Mapping[str, Any]) -> dict[str, Any]:
    keys = ("potential", "coupling", "asymmetric", "decays", "halos", "lifetime_s")
    return {"mediator": MEDIATOR_OF[values["potential"]]} | {key: values[key] for key in keys}


def _paper_record(key: str, conventions: str) -> Record:
    """From the panel's key, as the state may already name another figure than the screen."""
    figure = FIGURES[key.split("_")[1]]
    parameters = {"figure": figure.key}
    if figure.uses_conventions:
        parameters["conventions"] = conventions
    return Record(*draw(key, State(**parameters)), parameters, figure.full_caption)
