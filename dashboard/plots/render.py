"""A plot and its drawing as HoloViews, for the Bokeh or the Matplotlib back end."""

import importlib
from typing import Any

import holoviews as hv
import numpy as np

from dashboard.plots.spec import Columns, Drawing, Layer, Plot
from dashboard.theme import colors
from dashboard.typeset import to_text

POINT_SIZE = 11


def to_holoviews(
    plot: Plot, drawing: Drawing, theme: str = "light", backend: str = "bokeh"
) -> hv.Overlay:
    """An overlay with one element for each of the plot's layers, in their order."""
    importlib.import_module(f"holoviews.plotting.{'bokeh' if backend == 'bokeh' else 'mpl'}")
    style = _bokeh_style if backend == "bokeh" else _matplotlib_style
    text = to_text if backend == "bokeh" else str
    elements = []
    for layer in plot.layers:
        label = text(plot.label(layer.name, drawing)) if layer.name in drawing.layers else ""
        element = _element(layer, layer_columns(layer, drawing)).relabel(label, group=layer.name)
        options = style(layer, colors(theme)) | {"show_legend": bool(label)}
        elements.append(element.opts(backend=backend, **options))
    size = {"width": 760, "height": 380} if backend == "bokeh" else {"aspect": 1.5}
    return hv.Overlay(elements).opts(
        backend=backend,
        title=text(plot.label("title", drawing)),
        xlabel=text(plot.label("x", drawing)),
        ylabel=text(plot.label("y", drawing)),
        logx=plot.x.log,
        logy=plot.y.log,
        xlim=plot.limits("x", drawing),
        ylim=plot.limits("y", drawing),
        show_grid=True,
        legend_position="right",
        **size,
    )


def layer_columns(layer: Layer, drawing: Drawing) -> Columns:
    """The layer's data; empty columns if the drawing leaves it out."""
    names = ["x"] if layer.mark == "rule" else ["x", "y", *layer.hover]
    return drawing.layers.get(layer.name) or {name: np.empty(0) for name in names}


def _element(layer: Layer, data: Columns) -> Any:
    if layer.mark == "rule":
        return hv.VLines(dict(data), "x")
    if layer.mark == "area":
        return hv.Polygons([dict(data)] if len(data["x"]) else [], ["x", "y"])
    element = hv.Scatter if layer.mark == "point" else hv.Curve
    return element(dict(data), "x", [name for name in data if name != "x"])


def _bokeh_style(layer: Layer, color: dict[str, str]) -> dict[str, Any]:
    shared = {"color": color[layer.color], "alpha": layer.opacity}
    if layer.mark == "area":
        # The outline keeps a spike visible where it is thinner than a pixel.
        return shared | {"line_color": color[layer.color], "line_width": 0.6}
    if layer.mark == "point":
        return shared | {"size": POINT_SIZE, "line_color": color["ink"], "line_width": 1.5}
    return shared | {"line_width": layer.width, "line_dash": layer.dash}


def _matplotlib_style(layer: Layer, color: dict[str, str]) -> dict[str, Any]:
    own, shared = color[layer.color], {"alpha": layer.opacity}
    if layer.mark == "area":
        return shared | {"facecolor": own, "edgecolor": own, "linewidth": 0.4}
    if layer.mark == "point":
        return shared | {"color": own, "s": POINT_SIZE**2 / 2, "edgecolors": color["ink"]}
    return shared | {"color": own, "linewidth": 0.75 * layer.width, "linestyle": layer.dash}
