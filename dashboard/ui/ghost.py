"""An earlier drawing, left faintly under the present one, on axes that have room for both."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from bokeh.models import ColumnDataSource

from dashboard.plots.colors import colors
from dashboard.plots.spec import Columns, Drawing, Layer, Plot, Span, merge, polygons
from dashboard.plots.styles import marker

_OPACITY, _WIDTH = 0.35, 4.0
LEGEND_ENTRY = (
    '<li><svg width="18" height="12" aria-hidden="true"><path d="M0 6H18" stroke="currentColor" '
    f'stroke-width="{_WIDTH}" opacity="{_OPACITY}"/></svg>Before (faint)</li>'
)


class Comparison(NamedTuple):
    plot: Plot
    spans: Mapping[str, Span]  # kept in view, whatever else is drawn
    earlier: Drawing

    def framed(self, drawing: Drawing) -> Drawing:
        return replace(drawing, spans=merge([drawing, Drawing(spans=self.spans)]).spans)

    def moved(self, drawing: Drawing) -> list[tuple[Layer, Columns]]:
        """The earlier lines, outlines and points that `drawing` has put elsewhere."""
        return [
            (layer, old)
            for layer in self.plot.layers
            if layer.mark in ("line", "area", "point")
            and (old := self.earlier.layers.get(layer.name))
            and len(old["x"])
            and not all(
                np.array_equal(old[axis], drawing.layers.get(layer.name, {}).get(axis, ()))
                for axis in "xy"
            )
        ]


class Ghost:
    """Added to a figure when first needed, so that other visitors pay nothing for it."""

    def __init__(self, figure: Any, theme: str) -> None:
        self._colors = colors(theme)
        self._shown: list[tuple[str, int]] = []
        self.lines = ColumnDataSource({key: [] for key in ("xs", "ys", "color", "width")})
        self.points = ColumnDataSource({key: [] for key in ("x", "y", "color", "marker", "size")})
        look = {"color": "color", "alpha": _OPACITY, "name": "ghost"}
        figure.multi_line("xs", "ys", source=self.lines, line_width="width", **look)
        figure.scatter("x", "y", source=self.points, marker="marker", size="size", **look)

    def show(self, marks: list[tuple[Layer, Columns]]) -> None:
        shown = [(layer.name, id(data)) for layer, data in marks]
        if shown == self._shown:
            return
        self._shown, self._marks = shown, marks  # kept alive, so that their ids stay theirs
        lines = [
            (shape["x"], shape["y"], self._colors[layer.color], _width(layer))
            for layer, data in marks
            if layer.mark != "point"
            for shape in (polygons(data) if layer.mark == "area" else [data])
        ]
        points = [
            (x, y, self._colors[layer.color], marker(layer), layer.size)
            for layer, data in marks
            if layer.mark == "point"
            for x, y in zip(data["x"], data["y"], strict=True)
        ]
        for source, rows in ((self.lines, lines), (self.points, points)):
            source.data = {key: [row[i] for row in rows] for i, key in enumerate(source.data)}


def _width(layer: Layer) -> float:
    """Only the main curves are broad, or the approximations' ghosts would bury them."""
    return _WIDTH if layer.mark == "line" and layer.dash == "solid" and layer.width >= 2 else 1.2
