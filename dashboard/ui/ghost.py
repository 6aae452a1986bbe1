"""An earlier drawing, left faintly under the present one, on axes that have room for both."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dashboard.plots.spec import Columns, Drawing, Layer, Plot, Span, merge, polygons

_OPACITY, _WIDTH = 0.35, 4.0
_MARKS = ("line", "area", "point")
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
            if layer.mark in _MARKS
            and (old := self.earlier.layers.get(layer.name))
            and len(old["x"])
            and not all(
                np.array_equal(old[axis], drawing.layers.get(layer.name, {}).get(axis, ()))
                for axis in "xy"
            )
        ]


def ghost_plot(plot: Plot) -> Plot:
    """The same plot with faint lines and points only; an area becomes its outline."""
    faint = []
    for layer in (one for one in plot.layers if one.mark in _MARKS):
        own = Layer(layer.name, color=layer.color, width=_width(layer), opacity=_OPACITY)
        faint.append(replace(own, mark="point", size=layer.size) if layer.mark == "point" else own)
    return replace(plot, layers=tuple(faint), parts=(), click_sets=None)


def ghost_drawing(marks: list[tuple[Layer, Columns]]) -> Drawing:
    return Drawing({layer.name: _outlines(d) if layer.mark == "area" else d for layer, d in marks})


def _outlines(area: Columns) -> Columns:
    """Each closed, with a gap before the next."""
    shapes = polygons(area)
    return {k: np.concatenate([np.r_[s[k], s[k][0], np.nan] for s in shapes]) for k in "xy"}


def _width(layer: Layer) -> float:
    """Only the main curves are broad, or the approximations' ghosts would bury them."""
    return _WIDTH if layer.mark == "line" and layer.dash == "solid" and layer.width >= 2 else 1.2
