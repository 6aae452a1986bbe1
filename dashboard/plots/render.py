"""A plot and its drawing as HoloViews, for the Bokeh or the Matplotlib back end."""

import importlib
from typing import Any

import holoviews as hv
import numpy as np

from dashboard.plots.colors import colors
from dashboard.plots.spec import (
    COLOR_MAP,
    OUTLINED_FROM,
    Columns,
    Drawing,
    Layer,
    Plot,
    cell_edges,
    polygons,
)
from dashboard.plots.typeset import to_text


def to_holoviews(
    plot: Plot, drawing: Drawing, theme: str = "light", backend: str = "bokeh"
) -> hv.Overlay:
    """An overlay with one element for each of the plot's layers, in their order."""
    importlib.import_module(f"holoviews.plotting.{'bokeh' if backend == 'bokeh' else 'mpl'}")
    style = bokeh_style if backend == "bokeh" else _matplotlib_style
    text = to_text if backend == "bokeh" else str
    elements = []
    for layer in plot.layers:
        label = text(plot.label(layer.name, drawing)) if layer.name in drawing.layers else ""
        data = layer_columns(layer, drawing)
        if layer.mark == "image":
            element = _image(plot, layer, data, backend)
        else:
            element = _element(layer, data, label)
        element = element.relabel(label, group=layer.name)
        listed = bool(label) and layer.mark not in ("text", "image")
        options = style(layer, colors(theme)) | {"show_legend": listed}
        if layer.mark == "image":
            options["clabel"] = label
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
    names += ["x1", "y1"] * (layer.mark == "segment")
    return drawing.layers.get(layer.name) or {name: np.empty(0) for name in names}


def _image(plot: Plot, layer: Layer, data: Columns, backend: str) -> Any:
    if not len(data["x"]):  # HoloViews has no empty image, so this one lies far out of view
        data = {"x": np.array([1e30, 2e30]), "y": np.array([1e30, 2e30]), "z": np.ones((2, 2))}
    x, y = cell_edges(data["x"], plot.x.log), cell_edges(data["y"], plot.y.log)
    z = np.maximum(data["z"], layer.color_limits[0])
    if backend == "bokeh":
        # Bokeh stretches a picture evenly between its corners, whatever the axes' scales.
        return hv.Image(z[::-1], bounds=(x[0], y[0], x[-1], y[-1]))
    return hv.QuadMesh((x, y, z))


def _element(layer: Layer, data: Columns, label: str) -> Any:
    if layer.mark == "text":
        return hv.Labels((data["x"], data["y"], [label] * len(data["x"])), ["x", "y"], "text")
    if layer.mark == "rule":
        return hv.VLines(dict(data), "x")
    if layer.mark == "area":
        return hv.Polygons([dict(outline) for outline in polygons(data)], ["x", "y"])
    if layer.mark == "segment":
        return hv.Segments(dict(data), ["x", "y", "x1", "y1"])
    element = hv.Scatter if layer.mark in ("point", "cross") else hv.Curve
    return element(dict(data), "x", [name for name in data if name != "x"])


def _image_style(layer: Layer) -> dict[str, Any]:
    return {"cmap": COLOR_MAP, "logz": True, "clim": layer.color_limits, "colorbar": True}


def bokeh_style(layer: Layer, color: dict[str, str]) -> dict[str, Any]:
    shared = {"color": color[layer.color], "alpha": layer.opacity}
    if layer.mark == "image":
        return _image_style(layer)
    if layer.mark == "text":
        font = {"text_font_size": "13px", "text_align": layer.align, "text_alpha": layer.opacity}
        return font | {"text_color": color[layer.color]}
    if layer.mark == "cross":
        return shared | {"marker": "x", "size": layer.size, "line_width": layer.width}
    if layer.mark == "area":
        # The outline keeps a spike visible where it is thinner than a pixel.
        return shared | {"line_color": color[layer.color], "line_width": 0.6}
    if layer.mark == "point":
        outline = color["ink"] if layer.size >= OUTLINED_FROM else None
        return shared | {"size": layer.size, "line_color": outline, "line_width": 1.5}
    return shared | {"line_width": layer.width, "line_dash": layer.dash}


def _matplotlib_style(layer: Layer, color: dict[str, str]) -> dict[str, Any]:
    own, shared = color[layer.color], {"alpha": layer.opacity}
    if layer.mark == "image":
        return _image_style(layer)
    if layer.mark == "text":
        return shared | {"color": own, "horizontalalignment": layer.align}
    if layer.mark == "cross":
        # HoloViews would ask for no edge, and a cross is nothing but its edge.
        return shared | {"color": own, "s": layer.size**2 / 2, "marker": "x", "edgecolors": None}
    if layer.mark == "area":
        return shared | {"facecolor": own, "edgecolor": own, "linewidth": 0.4}
    if layer.mark == "point":
        outline = color["ink"] if layer.size >= OUTLINED_FROM else "none"
        return shared | {"color": own, "s": layer.size**2 / 2, "edgecolors": outline}
    return shared | {"color": own, "linewidth": 0.75 * layer.width, "linestyle": layer.dash}
