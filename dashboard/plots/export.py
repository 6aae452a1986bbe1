"""Plots as SVG, PDF or PNG, drawn by HoloViews on Matplotlib, with no browser."""

import io
import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from dashboard.plots.colors import colors
from dashboard.plots.mathtext import to_mathtext, visible_length, wrapped
from dashboard.plots.render import draw_into, to_holoviews
from dashboard.plots.spec import Drawing, Layer, Plot, Table
from dashboard.plots.styles import matplotlib_style
from dashboard.state.choices.page import THEMES
from sidm_model import checks

FORMATS = ("svg", "pdf", "png")

# Matplotlib's settings, fonts and formula parser are shared by the whole process.
_LOCK = threading.Lock()
_UNLISTED = ("text", "image")
_LEGEND_ROW_POINTS = 10.5
# Two panels span a journal's page.
_PANEL_INCHES = 3.7
_CHARACTERS_AN_INCH = 15


def export_plot(
    plot: Plot, drawing: Drawing, file_format: str, theme: str = "light", about: str = ""
) -> bytes:
    """One plot as the bytes of a file, with `about` in its metadata. Any thread may call it."""
    return _export(lambda _: _grid([(plot, drawing)], theme), file_format, theme, about)


def export_panels(
    panels: Sequence[tuple[Plot, Drawing]], file_format: str, theme: str = "light"
) -> bytes:
    """Plots in rows of two. A legend or note that they share is drawn once."""
    return _export(lambda _: _grid(panels, theme), file_format, theme)


def export_table(table: Table, file_format: str, theme: str = "light", about: str = "") -> bytes:
    return _export(lambda color: _table(table, color), file_format, theme, about)


def _export(
    build: Callable[[dict[str, str]], Figure], file_format: str, theme: str, about: str = ""
) -> bytes:
    checks.choice("file_format", file_format, FORMATS)
    color = colors(checks.choice("theme", theme, THEMES))
    # With no date, the same figure gives the same file.
    metadata: dict[str, Any] = {"CreationDate" if file_format == "pdf" else "Date": None}
    if about:
        printable = "".join(filter(str.isprintable, about))
        metadata["Subject" if file_format == "pdf" else "Description"] = printable
    output = io.BytesIO()
    with _LOCK, matplotlib.rc_context(_style(color)):
        build(color).savefig(output, format=file_format, dpi=300, metadata=metadata)
    return output.getvalue()


def _style(color: dict[str, str]) -> Any:
    inked = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    return (
        # The user's own matplotlibrc might ask for LaTeX, or for fonts without Greek.
        {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
        | dict.fromkeys(inked, color["ink"])
        | dict.fromkeys(("figure.facecolor", "axes.facecolor"), color["surface"])
        | dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 8)
        | {"font.size": 9, "axes.titlesize": 9.5, "axes.linewidth": 0.6, "grid.linewidth": 0.4}
        | {"legend.fontsize": 7.5, "legend.frameon": False, "legend.columnspacing": 1.1}
        | {"legend.handletextpad": 0.5, "legend.labelspacing": 0.3, "legend.borderpad": 0}
        | {"grid.color": color["border"], "axes.axisbelow": True, "svg.hashsalt": "sidm"}
        | {"figure.constrained_layout.wspace": 0.05}
        | {"pdf.fonttype": 42}  # journals refuse Type 3 fonts
    )


def _grid(panels: Sequence[tuple[Plot, Drawing]], theme: str) -> Figure:
    color = colors(theme)
    across, down = min(len(panels), 2), math.ceil(len(panels) / 2)
    width = _PANEL_INCHES if across == 2 else 5.2
    height = {1: 3.5 if across == 2 else 4.0, 2: 2.8, 3: 2.7}.get(down, 1.9)
    figure = Figure((across * width, down * height), layout="constrained")
    legends, notes = [_entries(*panel) for panel in panels], [panel[1].note for panel in panels]
    fullest = max(legends, key=len)
    one_legend = across > 1 and all(legend.items() <= fullest.items() for legend in legends)
    one_note = len(set(notes)) == 1
    for index, (plot, drawing) in enumerate(panels):
        axes = figure.add_subplot(down, across, index + 1)
        artists, legend, rows = _draw(axes, plot, drawing, theme), legends[index], 0
        if one_legend:
            if legend and legend is fullest:
                _legend(figure, legend, artists, across * width, {"loc": "outside upper center"})
        elif legend and (index < across or legend != legends[index - across]):
            where = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.3}
            rows = _legend(axes, legend, artists, width - 0.7, where)
        title = wrapped(plot.label("title", drawing), int(11.5 * width))
        axes.set_title(to_mathtext(title), loc="left", pad=5 + _LEGEND_ROW_POINTS * rows)
        if drawing.note and not one_note:
            under: Any = {"xycoords": axes.xaxis.label, "textcoords": "offset points", "va": "top"}
            axes.annotate(_note(drawing.note, width), (0.5, 0), (0, -3), **under, **_small(color))
    if one_note and notes[0]:
        figure.supxlabel(_note(notes[0], across * width), **_small(color))
    return figure


def _note(text: str, inches: float) -> str:
    return to_mathtext(wrapped(text, int(_CHARACTERS_AN_INCH * inches)))


def _small(color: dict[str, str]) -> dict[str, Any]:
    return {"ha": "center", "fontsize": 7, "color": color["muted"]}


def _entries(plot: Plot, drawing: Drawing) -> dict[str, str]:
    """The legend's label for each layer that has one."""
    return {
        layer.name: label
        for layer in sorted(plot.layers, key=lambda layer: layer.mark == "rule")
        if layer.name in drawing.layers
        and layer.mark not in _UNLISTED
        and (label := plot.label(layer.name, drawing))
    }


def _legend(owner: Any, entries: dict[str, str], artists: Any, inches: float, where: Any) -> int:
    """In as few rows as fit, above the frame, where it covers nothing. Returns the rows."""
    handles, labels = [artists[name] for name in entries], list(entries.values())
    for rows in range(1, len(labels) + 1):
        groups = np.array_split([visible_length(s) for s in labels], math.ceil(len(labels) / rows))
        if sum(group.max() + 6 for group in groups) <= (_CHARACTERS_AN_INCH + 2) * inches:
            break
    owner.legend(handles, [to_mathtext(label) for label in labels], ncols=len(groups), **where)
    return rows


def _draw(axes: Axes, plot: Plot, drawing: Drawing, theme: str) -> dict[str, Any]:
    """HoloViews draws the layers into `axes`. Returns a legend's handle for each."""
    limits = {f"{name}lim": plot.limits(name, drawing) for name in "xy"}
    axes.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    layers = [
        layer for layer in plot.layers if len(drawing.layers.get(layer.name, {}).get("x", ()))
    ]
    labels = {layer.name: to_mathtext(plot.label(layer.name, drawing)) for layer in layers}
    if layers:
        filled = replace(plot, layers=tuple(layers))
        draw_into(axes, to_holoviews(filled, replace(drawing, labels=labels), theme, "matplotlib"))
    axes.set(**limits, **{f"{n}label": to_mathtext(plot.label(n, drawing)) for n in "xy"})
    axes.grid(True)
    if not plot.x.log:
        axes.locator_params("x", nbins=5)
    for text in axes.texts:
        text.set_clip_on(True)
    meshes = [one for one in axes.collections if isinstance(one, QuadMesh)]
    for layer, mesh in zip([one for one in layers if one.mark == "image"], meshes, strict=True):
        mesh.set_rasterized(True)  # as vectors, the cells would take tens of megabytes
        (low, high), z = layer.color_limits, drawing.layers[layer.name]["z"]
        extend = ("neither", "min", "max", "both")[int((z < low).any()) + 2 * int((z > high).any())]
        label = labels[layer.name]
        axes.figure.colorbar(mesh, ax=axes, label=label, extend=extend, pad=0.02, aspect=28)
    return {one.name: _handle(one, theme) for one in plot.layers if one.mark not in _UNLISTED}


def _handle(layer: Layer, theme: str) -> Artist:
    look = matplotlib_style(layer, theme)
    if layer.mark == "area":
        return Patch(color=look["color"], alpha=look["alpha"], linewidth=look["linewidth"])
    if "marker" in look:
        edge = {"mec": look.pop("edgecolors") or look["color"], "mew": look.pop("linewidth")}
        look |= {"linestyle": "", "markersize": math.sqrt(look.pop("s")), **edge}
    return Line2D([], [], **look)


def _table(table: Table, color: dict[str, str]) -> Figure:
    rows = [table.heads, *(row for group in table.groups for row in group)]
    widths = np.array([[visible_length(text) + 3 for text in row] for row in rows]).max(axis=0)
    note = wrapped(table.note, int(1.2 * widths.sum()))
    lines = len(rows) + 1.5 + 0.6 * note.count("\n")
    figure = Figure((widths.sum() / 13, 0.28 * lines))
    axes = figure.add_axes((0.02, 0, 0.96, 1), xlim=(0, widths.sum()), ylim=(lines - 0.3, -0.3))
    axes.set_axis_off()
    for line, row in enumerate(rows):
        axes.text(0, line + 0.5, to_mathtext(row[0]), va="center")
        for right, text in zip(np.cumsum(widths)[1:], row[1:], strict=True):
            axes.text(right, line + 0.5, to_mathtext(text), ha="right", va="center")
    for line in np.cumsum([0, 1, *map(len, table.groups)]):
        axes.axhline(line, color=color["ink"], linewidth=0.9 if line in (0, len(rows)) else 0.4)
    axes.text(0, len(rows) + 0.3, to_mathtext(note), va="top", fontsize=7.5, color=color["muted"])
    return figure
