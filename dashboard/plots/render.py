"""A plot and its drawing as HoloViews, for the Bokeh or the Matplotlib back end."""

import importlib
import threading
from typing import Any

import holoviews as hv

from dashboard.plots.sheets import Sheet
from dashboard.plots.spec import Drawing, Plot
from dashboard.plots.styles import matplotlib_style
from dashboard.plots.typeset import to_text

# HoloViews keeps all objects' options in one table, and numbers its rows with no lock.
OPTIONS_LOCK = threading.RLock()


def to_holoviews(
    plot: Plot, drawing: Drawing, theme: str = "light", backend: str = "bokeh"
) -> hv.Overlay:
    """An overlay with one element for each of the plot's layers, in their order."""
    importlib.import_module(f"holoviews.plotting.{'bokeh' if backend == 'bokeh' else 'mpl'}")
    text = to_text if backend == "bokeh" else str
    size = {"width": 760, "height": 380} if backend == "bokeh" else {"aspect": 1.5}
    elements = []
    with OPTIONS_LOCK:
        for layer in plot.layers:
            label = text(plot.label(layer.name, drawing)) if layer.name in drawing.layers else ""
            sheet = Sheet(plot, [layer], theme)
            element = sheet.element(sheet.data(drawing, {layer.name: label}), backend)
            options = sheet.options if backend == "bokeh" else matplotlib_style(layer, theme)
            options["show_legend"] = bool(label) and layer.mark not in ("text", "image")
            if layer.mark == "image":
                options["clabel"] = label
            element = element.relabel(label, group=layer.name)
            elements.append(element.opts(backend=backend, **options))
        return hv.Overlay(elements).opts(
            backend=backend,
            title=text(plot.label("title", drawing)),
            xlabel=text(plot.label("x", drawing)),
            ylabel=text(plot.label("y", drawing)),
            legend_position="right",
            **axes_options(plot, drawing),
            **size,
        )


def axes_options(plot: Plot, drawing: Drawing) -> dict[str, Any]:
    return {
        "logx": plot.x.log,
        "logy": plot.y.log,
        "xlim": plot.limits("x", drawing),
        "ylim": plot.limits("y", drawing),
        "show_grid": True,
    }


def draw_into(axes: Any, overlay: hv.Overlay) -> None:
    """Only the marks of a Matplotlib overlay. The axes, legend and colour bar are the caller's."""
    renderer = hv.Store.renderers["matplotlib"]
    for number, element in enumerate(overlay, start=1):
        # Above the grid and below the frame. At depth 0 HoloViews would restyle the axes.
        place = {"fig": axes.figure, "axis": axes, "zorder": 1 + number / len(overlay)}
        plotter = renderer.plotting_class(element)(element, renderer=renderer, **place)
        is_image = isinstance(element, hv.QuadMesh)
        plotter.param.update({"colorbar" if is_image else "normalize": False}, show_legend=False)
        # HoloViews' rules write "x" and "y" on the figure's first axes, whichever they are in.
        first = axes.figure.axes[0]
        labels = {"xlabel": first.get_xlabel(), "ylabel": first.get_ylabel()}
        plotter.initialize_plot()
        first.set(**labels)
