"""Bokeh's renderers for a plot's layers, in the styles that HoloViews gets too."""

from collections.abc import Iterator, Mapping
from typing import Any

from bokeh import models, palettes
from bokeh.models.renderers import GlyphRenderer

from dashboard.plots.colors import colors
from dashboard.plots.render import bokeh_style
from dashboard.plots.spec import Layer, Plot


class Renderers(Mapping[str, Any]):
    """By layer name. Each is made when first asked for, as many layers never get any data."""

    def __init__(self, plot: Plot, theme: str) -> None:
        self._layers = {layer.name: layer for layer in plot.layers}
        self._color = colors(theme)
        self._made: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._made:
            layer = self._layers[name]
            glyph, columns = _glyph(layer, bokeh_style(layer, self._color))
            self._made[name] = GlyphRenderer(
                name=name,
                glyph=glyph,
                data_source=models.ColumnDataSource({key: [] for key in (*columns, *layer.hover)}),
                selection_glyph=None,
                nonselection_glyph=None,
            )
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._layers)

    def __len__(self) -> int:
        return len(self._layers)


def _glyph(layer: Layer, style: dict[str, Any]) -> tuple[Any, tuple[str, ...]]:
    """The glyph, and the columns that it reads."""
    kinds: dict[str, tuple[Any, tuple[str, ...]]] = {
        "line": (models.Line, ("x", "y")),
        "rule": (models.VSpan, ("x",)),
        "segment": (models.Segment, ("x0", "y0", "x1", "y1")),
        "area": (models.MultiPolygons, ("xs", "ys")),
        "point": (models.Scatter, ("x", "y")),
        "cross": (models.Scatter, ("x", "y")),
        "text": (models.Text, ("x", "y", "text")),
        "image": (models.Image, ("image", "x", "y", "dw", "dh")),
    }
    kind, columns = kinds[layer.mark]
    if layer.mark == "image":
        low, high = style["clim"]
        palette = getattr(palettes, style["cmap"])(256)
        style = {"color_mapper": models.LogColorMapper(palette=palette, low=low, high=high)}
    elif layer.mark == "text":
        style = style | {"text_baseline": "middle"}
    else:
        parts = ("line",) if layer.mark in ("line", "rule", "segment") else ("line", "fill")
        shared = {f"{part}_{key}": style[key] for part in parts for key in ("color", "alpha")}
        style = shared | {key: style[key] for key in style.keys() - {"color", "alpha"}}
    return kind(**{name: name for name in columns}, **style), columns
