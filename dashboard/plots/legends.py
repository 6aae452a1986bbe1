"""The legend and the key of a figure in a file. Both list only what is in the frame."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.offsetbox import HPacker
from matplotlib.patches import Patch
from matplotlib.textpath import text_to_path

from dashboard.plots.framing import in_view
from dashboard.plots.mathtext import to_mathtext, wrapped
from dashboard.plots.spec import Drawing, Layer, Plot
from dashboard.plots.styles import matplotlib_style
from sidm_model.observations import published_limits

UNLISTED = ("text", "image")
POINTS = 7.5
ROW_POINTS = 11.0
# A handle and the gaps round it, in widths of an m
_HANDLE, _GAP = 2.5, 1.1


def entries(plot: Plot, drawing: Drawing) -> dict[str, str]:
    """The legend's label for each layer that has one."""
    return {
        layer.name: label
        for layer in sorted(in_view(plot, drawing), key=lambda layer: layer.mark == "rule")
        if layer.mark not in UNLISTED and (label := plot.label(layer.name, drawing))
    }


def limits_key(plot: Plot, drawing: Drawing, cited: bool = False) -> str:
    """What the numbers beside the published limits stand for."""
    shown = {layer.name for layer in in_view(plot, drawing)}
    return "; ".join(
        f"{number}:\N{NO-BREAK SPACE}{limit.system}" + f", arXiv:{limit.arxiv}" * cited
        for number, limit in enumerate(published_limits(), start=1)
        if f"limit_{number}" in shown
    )


def add_legend(owner: Any, labels: dict[str, str], handles: Any, inches: float, where: Any) -> int:
    """In as few rows as fit, above the frame, where it covers nothing. Returns the rows."""
    room = 72 * inches
    texts = [to_mathtext(label) for label in labels.values()]
    for index, label in enumerate(labels.values()):
        if _width(texts[index]) > room:
            texts[index] = to_mathtext(wrapped(label, int(15 * inches)))
    legend = owner.legend([handles[name] for name in labels], texts, **where)
    # Matplotlib sets entries in columns, where one model's long name would leave room for no other.
    (column,) = legend.get_children()[0].get_children()[-1].get_children()
    items, used = column.get_children(), room
    rows: list[list[Artist]] = []
    for item, width in zip(items, map(_width, texts), strict=True):
        if used + width > room:
            rows.append([])
            used = 0
        rows[-1].append(item)
        used += width + _GAP * POINTS
    items[:] = [HPacker(pad=0, sep=_GAP * POINTS, children=row) for row in rows]
    column.set_figure(legend.figure)
    return len(rows) + sum(text.count("\n") for text in texts)


def _width(text: str) -> float:
    """Of an entry, in points."""
    font, measure = FontProperties(size=POINTS), text_to_path.get_text_width_height_descent
    lines: Sequence[str] = text.split("\n")
    is_math = [line.count("$") > line.count(r"\$") for line in lines]
    return _HANDLE * POINTS + max(map(measure, lines, [font] * len(lines), is_math))[0]


def handle(layer: Layer, theme: str) -> Artist:
    look = matplotlib_style(layer, theme)
    if layer.mark == "area":
        return Patch(color=look["color"], alpha=look["alpha"], linewidth=look["linewidth"])
    if "marker" in look:
        edge = {"mec": look.pop("edgecolors") or look["color"], "mew": look.pop("linewidth")}
        look |= {"linestyle": "", "markersize": min(math.sqrt(look.pop("s")), 7), **edge}
    return Line2D([], [], **look)
