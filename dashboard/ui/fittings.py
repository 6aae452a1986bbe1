"""What a plot on the page has beyond HoloViews' options: its ticks, tools and read-outs."""

from collections.abc import Mapping
from typing import Any

from bokeh import models
from bokeh.core.properties import value

from dashboard.plots.colors import colors
from dashboard.plots.spec import Layer, Plot
from dashboard.plots.typeset import to_html, to_text
from dashboard.ui.widgets.card_frame import TICK_LABEL_CODE

# The page's. Bokeh's own is a bare "helvetica", for which a browser may substitute a serif.
FONT = "Roboto, Helvetica, Arial, sans-serif"

_FOUR_DIGITS = """
const size = Math.abs(value)
return size == 0 || (size >= 1e-3 && size < 1e4) ? value.toPrecision(4) : value.toExponential(3)
"""

# The readings of the areas that hold the pointer, by the even-odd rule
_AREAS_HERE = """
const {x, y} = special_vars
const {layer, xs, ys} = source.data
const holds = ([[us]], [[vs]]) => {
    let inside = false
    for (let i = 0, j = us.length - 1; i < us.length; j = i++) {
        if (vs[i] > y == vs[j] > y) continue
        const along = Math.log(y / vs[i]) / Math.log(vs[j] / vs[i])
        if (x < us[i] * (us[j] / us[i]) ** along) inside = !inside
    }
    return inside
}
const found = new Set()
layer.forEach((name, row) => {
    if (!readings[name] || !holds(xs[row], ys[row])) return
    if (opaque.includes(name)) found.clear()
    found.add(readings[name])
})
return [...found].join("\\n")
"""

# Bokeh's ticks leave the powers of ten on less than two decades.
_SHORT_AXIS = 100
_CHOOSE_LABELS = f"""
const short = cb_obj.max < {_SHORT_AXIS} * cb_obj.min
axis.setv({{formatter: short ? plain : powers}}, {{sync: false}})
"""


class LogLabels:
    """Powers of ten, or plain numbers on an axis so short that it has ticks between them.

    Bokeh would write those as "2.000e-5", or round them to a power, so that 0.5 reads 10⁰.
    """

    def __init__(self, axis: Any, span: Any) -> None:
        self._axis, self._powers = axis, axis.formatter
        self._plain = models.CustomJSTickFormatter(code=TICK_LABEL_CODE)
        choose = models.CustomJS(
            args={"axis": axis, "powers": self._powers, "plain": self._plain}, code=_CHOOSE_LABELS
        )
        span.js_on_change("start", choose)
        span.js_on_change("end", choose)

    def start_with(self, low: float, high: float) -> None:
        """The browser chooses only when the range changes."""
        self._axis.formatter = self._plain if high < _SHORT_AXIS * low else self._powers


def dress(figure: Any, plot: Plot, theme: str) -> None:
    color = colors(theme)
    figure.update(
        name=plot.key,
        title=None,
        background_fill_color=color["surface"],
        border_fill_color=color["surface"],
        outline_line_color=None,
        min_border_left=44,  # wide enough for any tick label, so that the frame holds still
        min_border_top=8,
        min_border_right=None,
        min_border_bottom=0,
    )
    (x_axis,), (y_axis,) = figure.xaxis, figure.yaxis
    y_axis.ticker.desired_num_ticks = 5
    # A label's box is taller than its digits, so those of the y axis may touch.
    for axis, spec, gap in ((x_axis, plot.x, 6), (y_axis, plot.y, -3)):
        axis.update(axis_label=None, major_label_standoff=3, major_tick_out=4, minor_tick_out=2)
        axis.major_label_text_font = FONT
        axis.major_label_policy = models.NoOverlap(min_distance=gap)
        if spec.log:
            axis.ticker.mantissas = [1, 2, 5]  # or a zoomed axis may have a single tick
        else:
            axis.formatter = models.CustomJSTickFormatter(code=TICK_LABEL_CODE)
    figure.grid.grid_line_color = color["border"]
    for bar in figure.right:
        bar.update(
            title=None,  # the legend names it, as Bokeh cannot typeset a title
            width=12,
            padding=4,
            location="top_right",
            label_standoff=5,
            background_fill_color=color["surface"],
            major_label_text_font=FONT,
            major_label_text_color=color["ink"],
            major_tick_line_color="white",
            bar_line_color=None,
        )
    for renderer in figure.renderers:  # nothing is ever selected, so these need not be sent
        renderer.update(
            selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None
        )
        if isinstance(renderer.glyph, models.Text):
            renderer.glyph.text_font = value(FONT)  # a bare string would name a column


def add_tools(figure: Any, plot: Plot, renderers: Mapping[str, Any]) -> None:
    """`renderers` are by layer name."""
    tools: list[Any] = [models.BoxZoomTool(), models.PanTool(), models.WheelZoomTool()]
    tools.append(models.ResetTool())
    for layer in plot.layers:
        if layer.hover and layer.mark == "image":
            fields = {"x": "$x", "y": "$y", "z": "@image"}
            rows = {fields[column]: label for column, label in layer.hover.items()}
            tools.append(_hover(rows, renderers[layer.name]))
        elif layer.hover:
            rows = {f"@{column}": label for column, label in layer.hover.items()}
            tools.append(_hover(rows, renderers[layer.name], mode="vline"))
    areas = [layer for layer in plot.layers if layer.reading]
    if (plot.click_sets or areas) and plot.x.limits and plot.y.limits:
        # Something invisible under the pointer, so that the read-out shows where a click leads.
        (left, right), (bottom, top) = plot.x.limits, plot.y.limits
        unseen: dict[str, Any] = {"fill_color": None, "line_color": None}
        whole = models.Quad(left=left, right=right, bottom=bottom, top=top, **unseen)
        backdrop = figure.add_glyph(models.ColumnDataSource({"row": [0]}), whole)
        rows = {"$x": plot.x.label, "$y": plot.y.label}
        tools.append(_hover(rows, backdrop, point_policy="follow_mouse"))
        if areas:
            _name_areas(tools[-1], areas, renderers[areas[0].name].data_source)
    # An active drag tool would stop a finger from scrolling. `CardFrame` gives a mouse one.
    figure.toolbar.update(tools=tools, active_drag=None, logo=None, autohide=True)


def _name_areas(tool: Any, areas: list[Layer], source: Any) -> None:
    """For two or more areas on logarithmic axes. `source` is that of their sheet."""
    readings = {layer.name: to_text(layer.reading) for layer in areas}
    opaque = [layer.name for layer in areas if layer.opacity == 1]
    args = {"source": source, "readings": readings, "opaque": opaque}
    tool.formatters["@row"] = models.CustomJSHover(args=args, code=_AREAS_HERE)
    lines = '<b style="white-space: pre-line">@row{custom}</b>'
    tool.tooltips = tool.tooltips.replace("<div>", f"{lines}<div>", 1)


def _hover(rows: dict[str, str], renderer: Any, **options: Any) -> models.HoverTool:
    lines = "".join(
        f"<div>{to_html(label)}: <b>{field}{{custom}}</b></div>" for field, label in rows.items()
    )
    return models.HoverTool(
        tooltips=f'<div class="read-out" style="font: 13px {FONT}">{lines}</div>',
        formatters=dict.fromkeys(rows, models.CustomJSHover(code=_FOUR_DIGITS)),
        renderers=[renderer],
        line_policy="nearest",
        limit=1,
        visible=False,
        **options,
    )
