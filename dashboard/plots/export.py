"""Plots as SVG, PDF or PNG, drawn by HoloViews on Matplotlib, with no browser."""

import io
import math
import re
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from dashboard.plots import legends
from dashboard.plots.colors import colors
from dashboard.plots.framing import in_view
from dashboard.plots.mathtext import to_mathtext, visible_length, wrapped
from dashboard.plots.render import draw_into, to_holoviews
from dashboard.plots.spec import Drawing, Plot, Table
from dashboard.plots.typeset import trimmed
from dashboard.state.choices.page import THEMES
from sidm_model import InputError, checks

FORMATS = ("svg", "pdf", "png")
# The widths of the Physical Review, which most journals' columns hold
COLUMN_INCHES = {1: 3.375, 2: 7.0}

Panels = Sequence[tuple[Plot, Drawing]]

# Matplotlib's settings, fonts and formula parser are shared by the whole process.
_LOCK = threading.Lock()
_MOST_STACKED = 4
# Two panels span a journal's page.
_PANEL_INCHES = 3.7
_CHARACTERS_AN_INCH = 17


def export_plot(
    plot: Plot,
    drawing: Drawing,
    file_format: str,
    theme: str = "light",
    about: str = "",
    columns: int | None = None,
) -> bytes:
    """One plot as the bytes of a file, with `about` in its metadata. Any thread may call it.

    For a journal's 1 or 2 `columns`, titles and notes are left to the caption.
    """
    return _export(lambda _: _grid([(plot, drawing)], theme, columns), file_format, theme, about)


def export_panels(
    panels: Panels, file_format: str, theme: str = "light", columns: int | None = None
) -> bytes:
    """Plots in rows of two. A legend or note that they share is drawn once."""
    return _export(lambda _: _grid(panels, theme, columns), file_format, theme)


def draw_panels(figure: Figure, panels: Panels, columns: int | None = None) -> None:
    with _LOCK, matplotlib.rc_context(_style(colors("light"))):
        _grid(panels, "light", columns, figure)


def save_figure(figure: Figure, path: str | Path) -> None:
    """As SVG, PDF or PNG, by the path's ending, with fonts as journals want them."""
    Path(path).write_bytes(_export(lambda _: figure, Path(path).suffix[1:].lower(), "light"))


def panel_letter(index: int) -> str:
    return f"({chr(ord('a') + index)})"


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
    if file_format == "svg":  # few readers have Matplotlib's font, and Verdana is as wide
        return re.sub(
            rb"(font[^;\"]*'DejaVu Sans')(?=[;\"])", rb"\1, Verdana, sans-serif", output.getvalue()
        )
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
        | {"legend.fontsize": legends.POINTS, "legend.frameon": False, "legend.columnspacing": 1.1}
        | {"legend.handletextpad": 0.5, "legend.labelspacing": 0.3, "legend.borderpad": 0}
        | {"grid.color": color["border"], "axes.axisbelow": True, "svg.hashsalt": "sidm"}
        | {"figure.constrained_layout.wspace": 0.05}
        | {"svg.fonttype": "none", "font.sans-serif": ["DejaVu Sans", "Verdana"]}
        | {"pdf.fonttype": 42}  # journals refuse Type 3 fonts
    )


def _layout(count: int, columns: int | None) -> tuple[int, float, float]:
    """How many panels go across, and the width and height of each in inches."""
    if columns not in (None, *COLUMN_INCHES):
        raise InputError(f"columns must be 1 or 2, not {columns!r}")
    if columns == 1:
        if count > _MOST_STACKED:
            raise InputError(f"one column holds {_MOST_STACKED} panels, not {count}: use two")
        return 1, COLUMN_INCHES[1], 2.5 if count < 3 else 1.9
    if count == 1:
        return (1, COLUMN_INCHES[2], 3.6) if columns else (1, 5.2, 4.0)
    height = {1: 3.5, 2: 2.8, 3: 2.7}.get(math.ceil(count / 2), 1.9)
    return (2, COLUMN_INCHES[2] / 2, min(height, 2.7)) if columns else (2, _PANEL_INCHES, height)


def _grid(
    panels: Panels, theme: str, columns: int | None = None, figure: Figure | None = None
) -> Figure:
    color, several = colors(theme), len(panels) > 1
    across, width, height = _layout(len(panels), columns)
    down, figure = math.ceil(len(panels) / across), figure or Figure()
    figure.set_layout_engine("constrained")
    listed, notes = [legends.entries(*p) for p in panels], [_under(*p, columns) for p in panels]
    fullest = max(listed, key=len)
    shared = all(legend.items() <= fullest.items() for legend in listed)
    one_legend, one_note = shared and (several or bool(columns)), len(set(notes)) == 1
    lines = 0  # of text round the frames, which must not squeeze them
    for index, (plot, drawing) in enumerate(panels):
        axes = figure.add_subplot(down, across, index + 1)
        handles, legend, rows = _draw(axes, plot, drawing, theme), listed[index], 0
        if one_legend:
            if legend and legend is fullest:
                where: Any = {"loc": "outside upper center", "borderaxespad": 0.2}
                lines += legends.add_legend(figure, legend, handles, across * width - 0.1, where)
        elif legend and (index < across or legend != listed[index - across]):
            where = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.3}
            rows = legends.add_legend(axes, legend, handles, width - 0.8, where)
            lines += 0 if several else max(rows - 2, 0)
        title = wrapped(plot.label("title", drawing), int(11.5 * width))
        if columns:
            title = panel_letter(index) if several else ""
            axes.grid(False)
            axes.tick_params(which="both", direction="in", top=True, right=True)
        axes.set_title(to_mathtext(title), loc="left", pad=5 + legends.ROW_POINTS * rows)
        if notes[index] and not one_note:
            under: Any = {"xycoords": axes.xaxis.label, "textcoords": "offset points", "va": "top"}
            axes.annotate(_note(notes[index], width), (0.5, 0), (0, -3), **under, **_small(color))
    if one_note and notes[0]:
        note = figure.supxlabel(_note(notes[0], across * width), **_small(color))
        lines += note.get_text().count("\n")
    figure.set_size_inches(across * width, down * height + lines * legends.ROW_POINTS / 72)
    return figure


def _under(plot: Plot, drawing: Drawing, columns: int | None) -> str:
    key = legends.limits_key(plot, drawing)
    return key if columns else f"{drawing.note} {key}".strip()


def _note(text: str, inches: float) -> str:
    return to_mathtext(wrapped(text, int(_CHARACTERS_AN_INCH * inches)))


def _small(color: dict[str, str]) -> dict[str, Any]:
    return {"ha": "center", "fontsize": 7, "color": color["muted"]}


def _draw(axes: Axes, plot: Plot, drawing: Drawing, theme: str) -> dict[str, Any]:
    """HoloViews draws the layers into `axes`. Returns a legend's handle for each."""
    limits = {f"{name}lim": plot.limits(name, drawing) for name in "xy"}
    axes.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    layers = in_view(plot, drawing)
    labels = {layer.name: to_mathtext(plot.label(layer.name, drawing)) for layer in layers}
    if layers:
        filled = replace(plot, layers=tuple(layers))
        draw_into(axes, to_holoviews(filled, replace(drawing, labels=labels), theme, "matplotlib"))
    axes.set(**limits, **{f"{n}label": to_mathtext(plot.label(n, drawing)) for n in "xy"})
    axes.grid(True)
    if not plot.x.log:
        axes.locator_params("x", nbins=5)
    for name in "xy":
        if getattr(plot, name).log:
            _short_log_ticks(getattr(axes, f"{name}axis"), *limits[f"{name}lim"])
    for text in axes.texts:
        text.set(clip_on=True, fontsize=legends.POINTS)
        # A name near the edge turns inwards, or the frame would cut it.
        across = (axes.transScale + axes.transLimits).transform(text.get_position())[0]
        if len(text.get_text().strip()) > 2 and abs(across - 0.5) > 0.35:
            text.set_horizontalalignment("left" if across < 0.5 else "right")
    meshes = [one for one in axes.collections if isinstance(one, QuadMesh)]
    for layer, mesh in zip([one for one in layers if one.mark == "image"], meshes, strict=True):
        mesh.set_rasterized(True)  # as vectors, the cells would take tens of megabytes
        (low, high), z = layer.color_limits, drawing.layers[layer.name]["z"]
        extend = ("neither", "min", "max", "both")[int((z < low).any()) + 2 * int((z > high).any())]
        label = labels[layer.name]
        axes.figure.colorbar(mesh, ax=axes, label=label, extend=extend, pad=0.02, aspect=28)
    return {x.name: legends.handle(x, theme) for x in layers if x.mark not in legends.UNLISTED}


def _short_log_ticks(axis: Any, low: float, high: float) -> None:
    """A zoomed axis may hold one power of ten, or none."""
    if high / low >= 50:
        return
    if high / low < 6:
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(NullLocator())
    else:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: trimmed(value, 10)))
    axis.set_minor_formatter(NullFormatter())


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
