"""A plot on the page, with its title, legend, axis labels and note."""

from collections.abc import Mapping
from typing import NamedTuple

import panel as pn
from bokeh.palettes import Viridis5

from dashboard.plots.colors import colors
from dashboard.plots.spec import OUTLINED_FROM, Drawing, Layer, Plot, merge
from dashboard.plots.styles import marker
from dashboard.plots.typeset import to_html, to_text
from dashboard.state import State
from dashboard.state.jumps import jumps_of
from dashboard.state.settings import Remembered, Settings
from dashboard.ui.frames import served_document
from dashboard.ui.ghost import LEGEND_ENTRY, Comparison
from dashboard.ui.icons import icon_button
from dashboard.ui.inputs import buttons
from dashboard.ui.live import LiveFigure
from dashboard.ui.spares import SPARES
from dashboard.ui.summary import summary_html
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets.card_frame import CardFrame
from dashboard.ui.workers import short_turns

# Bokeh's patterns, tightened to fit a swatch
_DASHES = {"solid": "none", "dashed": "5 3", "dotted": "2 3", "dashdot": "7 3 2 3"}
_MARKERS = {
    "circle": "M1.5 6a4.5 4.5 0 0 0 9 0a4.5 4.5 0 0 0-9 0",
    "square": "M2 2H10V10H2Z",
    "triangle": "M6 1L11 10.5H1Z",
    "inverted_triangle": "M6 11L11 1.5H1Z",
}


class Switch(NamedTuple):
    """Several plots in one card. The state's parameter `key` says which shows."""

    key: str
    plots: Mapping[str, Plot]


class Shown(NamedTuple):
    plot: Plot
    drawing: Drawing
    theme: str


class PlotCard(pn.viewable.Viewer):
    """A `Follower`. `shown` is what the visitor sees now."""

    def __init__(self, state: State, content: Plot | Switch) -> None:
        super().__init__()
        self._state, self._content = state, content
        plots = content.plots.values() if isinstance(content, Switch) else [content]
        self._parts = {plot: [Remembered(part) for part in plot.parts] for plot in plots}
        self.plots = {plot.key: plot for plot in plots}
        self._comparison: Comparison | None = None
        self.plot_keys = [plot.key for plot in plots]
        self.switch = content if isinstance(content, Switch) else None
        self.shown: Shown | None = None
        self.live: LiveFigure | None = None
        self._next: LiveFigure | None = None  # drawn by `compute`, off the server's event loop
        self._draw = SPARES.take if served_document() else LiveFigure
        tools = [buttons(state, content.key, compact=True)] if isinstance(content, Switch) else []
        self._jumps, self._jumps_seen = jumps_of(state), 0
        waiting = self._without_figure('<span class="spinner"></span>Computing…')
        self.text = CardFrame(html=waiting, styles={"display": "contents"}, margin=0)
        self.tools = pn.Row(*tools, styles={"grid-area": "tools", "align-self": "center"})
        self._holder = pn.Column(styles={"grid-area": "plot"}, sizing_mode="stretch_both")
        self.card = pn.Column(
            self.text,
            self.tools,
            self._holder,  # last, where `CardFrame` looks for it
            css_classes=["card"],
            stylesheets=[stylesheet("card")],
            sizing_mode="stretch_both",
        )

    def __panel__(self) -> pn.Column:
        return self.card

    def stage(self, presented: "PlotCard | None") -> None:
        """Grow if this is the presented card, and hide if another is."""
        self.card.visible = presented in (None, self)
        mark(self.card, "offstage", not self.card.visible)
        for part in (self.card, self.text):
            mark(part, "presented", presented is self)

    def compute(self, settings: Settings, drawing: Drawing | None = None) -> Shown:
        """With a `drawing`, that is shown in place of the plot's own."""
        SPARES.hold_off()
        plot = self._chosen(settings)
        drawing = drawing or merge(part(settings) for part in self._parts[plot])
        if not (_fits(self.live, plot, settings.theme) or _fits(self._next, plot, settings.theme)):
            self._next = self._draw(plot, settings.theme)
        return Shown(plot, drawing, settings.theme)

    def prepare(self, theme: str) -> None:
        """The slow half of a first `display` that no `compute` precedes. For a worker thread."""
        SPARES.hold_off(1.0)
        with short_turns():
            self._next = LiveFigure(self._chosen(self._state), theme)

    def display(self, result: Shown) -> None:
        plot, drawing, theme = self.shown = result
        jumped, self._jumps_seen = self._jumps.shown != self._jumps_seen, self._jumps.shown
        ghosts = []
        if self._comparison and self._comparison.plot is plot and drawing.layers:
            drawing, ghosts = self._comparison.framed(drawing), self._comparison.moved(drawing)
        if self.live and _fits(self.live, plot, theme):
            self.live.show(drawing, refit=jumped)
        else:
            earlier, ready, self._next = self.live, self._next, None
            self.live = ready if ready and _fits(ready, plot, theme) else LiveFigure(plot, theme)
            if earlier and earlier.plot == plot and not jumped:
                self.live.take_view(earlier)
            self.live.show(drawing)
            if plot.click_sets:
                self.live.on_click(self._click)
            self._holder[:] = [self.live.pane()]
        self.live.show_ghosts(ghosts)
        title, x, y = (to_html(plot.label(name, drawing)) for name in ("title", "x", "y"))
        self.text.html = (
            f'<h2>{title}</h2><div class="actions">{_actions(plot)}</div>'
            f'<ul class="legend">{_legend(result)}{LEGEND_ENTRY * bool(ghosts)}</ul>'
            f'<div class="y">{y}</div>'
            f'<div class="x">{x}</div><p class="hint note">{to_html(drawing.note)}</p>'
            + summary_html(plot, drawing)
        )

    def compare(self, comparison: Comparison | None) -> None:
        """Show the plot against an earlier drawing from now on; or, with None, alone again."""
        if comparison is not self._comparison:
            self._comparison, self._jumps_seen = comparison, -1  # framed anew, as after a jump
            if self.shown:
                self.display(self.shown)

    def follow_jump(self) -> None:
        """For a card whose drawing never changes, but which may have been zoomed."""
        if self.shown and self._jumps.shown != self._jumps_seen:
            self.display(self.shown)

    def fail(self, message: str) -> None:
        if self.shown:
            self.display(self.shown._replace(drawing=Drawing(note=message)))
        else:
            self.text.html = self._without_figure(to_html(message))

    def _chosen(self, choices: State | Settings) -> Plot:
        plot = self._content
        return plot.plots[getattr(choices, plot.key)] if isinstance(plot, Switch) else plot

    def _without_figure(self, html: str) -> str:
        title = to_html(self._chosen(self._state).title)
        return f'<h2>{title}</h2><p class="waiting">{html}</p>'

    def _click(self, x: float, y: float) -> None:
        assert self.shown and self.shown.plot.click_sets
        # A click on an axis is out of range, and is meant to do nothing.
        point = dict(zip(self.shown.plot.click_sets, (x, y), strict=True))
        bounds = {key: self._state.param[key].bounds for key in point}
        if all(low <= (point[key] or 0) <= high for key, (low, high) in bounds.items()):
            self._state.change({key: float(f"{value:.5g}") for key, value in point.items()})


def mark(part: pn.viewable.Layoutable, css_class: str, wanted: bool) -> None:
    """Add or remove one class, and leave the others."""
    if wanted != (css_class in part.css_classes):
        others = [name for name in part.css_classes if name != css_class]
        part.css_classes = [*others, css_class] if wanted else others


def _fits(live: LiveFigure | None, plot: Plot, theme: str) -> bool:
    return live is not None and (live.plot, live.theme) == (plot, theme)


def _actions(plot: Plot) -> str:
    name = to_text(plot.title)
    return (
        icon_button("explain", plot.key, name)
        + icon_button("present", plot.key, name, '<span class="leave">Leave (Esc)</span>')
        + icon_button("download", plot.key, name)
    )


def _legend(shown: Shown) -> str:
    plot, drawing, theme = shown
    # The result itself first; the rules that mark velocities last.
    layers = sorted(plot.layers, key=lambda layer: layer.mark == "rule")
    return "".join(
        f"<li>{_swatch(layer, colors(theme))}{to_html(label)}</li>"
        for layer in layers
        if layer.name in drawing.layers
        and layer.mark != "text"
        and (label := plot.label(layer.name, drawing))
    )


def _swatch(layer: Layer, color: dict[str, str]) -> str:
    own = color[layer.color]
    dashes = _DASHES[layer.dash]
    stroke = f'stroke="{own}" stroke-width="{max(layer.width, 1.6)}" stroke-dasharray="{dashes}"'
    outline = color["ink"] if layer.size >= OUTLINED_FROM else "none"
    steps = (
        f'<rect x="{4 * i}" width="4" height="12" fill="{c}"/>' for i, c in enumerate(Viridis5)
    )
    width, shape = {
        "image": (20, "".join(steps)),
        "cross": (12, f'<path d="M2 2L10 10M2 10L10 2" {stroke}/>'),
        "line": (18, f'<path d="M0 6H18" {stroke}/>'),
        "segment": (18, f'<path d="M0 6H18" {stroke}/>'),
        "rule": (4, f'<path d="M2 0V12" {stroke}/>'),
        "area": (12, f'<rect width="12" height="12" fill="{own}"/>'),
        "point": (12, f'<path d="{_MARKERS[marker(layer)]}" fill="{own}" stroke="{outline}"/>'),
    }[layer.mark]
    return (
        f'<svg width="{width}" height="12" viewBox="0 0 {width} 12" opacity="{layer.opacity}" '
        f'aria-hidden="true">{shape}</svg>'
    )
