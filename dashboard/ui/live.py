"""A Bokeh figure that is built once, and afterwards takes only changed arrays.

It shares its styles with `to_holoviews`, but drawing through HoloViews would hold up the server
for most of a second at each visit.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import (
    BoxZoomTool,
    CustomJSHover,
    CustomJSTickFormatter,
    HoverTool,
    NoOverlap,
    PanTool,
    Range1d,
    ResetTool,
    WheelZoomTool,
)
from bokeh.models.annotations import ColorBar
from bokeh.plotting import figure

from dashboard.plots.colors import colors
from dashboard.plots.render import layer_columns
from dashboard.plots.spec import Columns, Drawing, Layer, Plot, Span, cell_edges, polygons
from dashboard.plots.typeset import to_html, to_text
from dashboard.ui.glyphs import Renderers
from dashboard.ui.widgets.card_frame import TICK_LABEL_CODE

_FOUR_DIGITS = """
const size = Math.abs(value)
return size == 0 || (size >= 1e-3 && size < 1e4) ? value.toPrecision(4) : value.toExponential(3)
"""


class LiveFigure:
    """`figure` has axes and layers only; the card round it holds the title, legend and labels."""

    def __init__(
        self,
        plot: Plot,
        drawing: Drawing,
        theme: str = "light",
        on_click: Callable[[float, float], None] | None = None,
    ) -> None:
        self.plot, self.theme = plot, theme
        self.figure: Any = figure(
            x_axis_type="log" if plot.x.log else "linear",
            y_axis_type="log" if plot.y.log else "linear",
            x_range=Range1d(),
            y_range=Range1d(),
            tools=[],
        )
        self.renderers = Renderers(plot, theme)
        # Only layers that have had data, or have a read-out, are sent to the browser.
        self._drawn = {layer.name for layer in plot.layers if layer.hover}
        self._sent: dict[str, Columns] = {}
        self._texts: dict[str, str] = {}
        self._limits: dict[str, Span] = {}
        self._dress()
        self._add_tools(on_click)
        self.show(drawing)

    def show(self, drawing: Drawing, refit: bool = False) -> None:
        """`refit` lets go of the held axes, and of any zoom."""
        if refit:
            self._limits.clear()
        for layer in self.plot.layers:
            data = layer_columns(layer, drawing)
            if not len(data["x"]) and layer.name not in self._drawn:
                continue
            self._drawn.add(layer.name)
            text = to_text(self.plot.label(layer.name, drawing)) if layer.mark == "text" else ""
            if not _same(data, self._sent.get(layer.name)) or text != self._texts[layer.name]:
                self._sent[layer.name], self._texts[layer.name] = data, text
                source = self.renderers[layer.name].data_source
                source.data = _source_data(self.plot, layer, data, text)
        drawn = [self.renderers[name] for name in self.renderers if name in self._drawn]
        if any(renderer not in self.figure.renderers for renderer in drawn):
            self.figure.renderers = drawn + [one for one in self.figure.renderers if not one.name]
        for name, axis_range in (("x", self.figure.x_range), ("y", self.figure.y_range)):
            limits = self.plot.limits(name, drawing, self._limits.get(name))
            # Writing unchanged limits would undo the visitor's zoom.
            if limits != self._limits.get(name):
                start, end = self._limits[name] = limits
                axis_range.update(start=start, end=end, reset_start=start, reset_end=end)

    def _dress(self) -> None:
        color = colors(self.theme)
        self.figure.update(
            name=self.plot.key,
            output_backend="canvas",  # WebGL paints six times slower without a GPU
            title=None,
            width=None,
            height=None,
            sizing_mode="stretch_both",
            background_fill_color=color["surface"],
            border_fill_color=color["surface"],
            outline_line_color=None,
            min_border_left=44,  # wide enough for any tick label, so that the frame holds still
            min_border_top=8,
            min_border_bottom=0,
            toolbar_location="right",
        )
        self.figure.yaxis.ticker.desired_num_ticks = 5
        for axis in self.figure.axis:
            axis.update(axis_label=None, major_label_standoff=3, major_tick_out=4, minor_tick_out=2)
        # A label's box is taller than its digits, so those of the y axis may touch.
        for axis, spec, gap in (
            (self.figure.xaxis, self.plot.x, 6),
            (self.figure.yaxis, self.plot.y, -3),
        ):
            axis.major_label_policy = NoOverlap(min_distance=gap)
            if spec.log:
                axis.ticker.mantissas = [1, 2, 5]  # or a zoomed axis may have a single tick
            else:
                axis.formatter = CustomJSTickFormatter(code=TICK_LABEL_CODE)
        self.figure.grid.grid_line_color = color["border"]
        for name in (layer.name for layer in self.plot.layers if layer.mark == "image"):
            # The legend names it, as Bokeh cannot typeset a title.
            bar = ColorBar(
                color_mapper=self.renderers[name].glyph.color_mapper,
                width=12,
                padding=4,
                background_fill_color=color["surface"],
                major_label_text_color=color["ink"],
                bar_line_color=None,
            )
            self.figure.add_layout(bar, "right")

    def _add_tools(self, on_click: Callable[[float, float], None] | None) -> None:
        tools: list[Any] = [BoxZoomTool(), PanTool(), WheelZoomTool(), ResetTool()]
        for layer in self.plot.layers:
            if layer.hover and layer.mark == "image":
                fields = {"x": "$x", "y": "$y", "z": "@image"}
                rows = {fields[column]: label for column, label in layer.hover.items()}
                tools.append(self._hover(rows, self.renderers[layer.name]))
            elif layer.hover:
                rows = {f"@{column}": label for column, label in layer.hover.items()}
                tools.append(self._hover(rows, self.renderers[layer.name], mode="vline"))
        if on_click and self.plot.x.limits and self.plot.y.limits:
            # Something invisible under the pointer, so that the read-out shows where a click leads.
            (left, right), (bottom, top) = self.plot.x.limits, self.plot.y.limits
            backdrop = self.figure.quad([left], [right], [top], [bottom], color=None)
            rows = {"$x": self.plot.x.label, "$y": self.plot.y.label}
            tools.append(self._hover(rows, backdrop, point_policy="follow_mouse"))
            self.figure.on_event(Tap, lambda event: on_click(event.x, event.y))
        # An active drag tool would stop a finger from scrolling. `CardFrame` gives a mouse one.
        self.figure.toolbar.update(tools=tools, active_drag=None, logo=None, autohide=True)

    def _hover(self, rows: dict[str, str], renderer: Any, **options: Any) -> HoverTool:
        lines = "".join(
            f"<div>{to_html(label)}: <b>{field}{{custom}}</b></div>"
            for field, label in rows.items()
        )
        return HoverTool(
            tooltips=f'<div class="read-out" style="font-size: 13px">{lines}</div>',
            formatters=dict.fromkeys(rows, CustomJSHover(code=_FOUR_DIGITS)),
            renderers=[renderer],
            line_policy="nearest",
            limit=1,
            visible=False,
            **options,
        )


def _same(new: Columns, old: Columns | None) -> bool:
    if old is None or new.keys() != old.keys():
        return False
    return new is old or all(np.array_equal(new[name], old[name]) for name in new)


def _source_data(plot: Plot, layer: Layer, data: Columns, text: str) -> dict[str, Any]:
    if layer.mark == "text":
        return {"x": data["x"], "y": data["y"], "text": [text] * len(data["x"])}
    if layer.mark == "image":
        if not len(data["x"]):
            return {name: [] for name in ("image", "x", "y", "dw", "dh")}
        x, y = cell_edges(data["x"], plot.x.log), cell_edges(data["y"], plot.y.log)
        # A logarithmic colour bar has no place for zero.
        image = np.maximum(data["z"], 1e-37).astype(np.float32)
        corner = {"x": [x[0]], "y": [y[0]]}
        return {"image": [image], "dw": [x[-1] - x[0]], "dh": [y[-1] - y[0]]} | corner
    if layer.mark == "area":
        # Each shape is one polygon, with no holes.
        return {f"{name}s": [[[one[name]]] for one in polygons(data)] for name in ("x", "y")}
    if layer.mark == "segment":
        return {"x0": data["x"], "y0": data["y"], "x1": data["x1"], "y1": data["y1"]}
    return dict(data)
