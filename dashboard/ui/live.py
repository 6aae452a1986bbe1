"""A plot on the page: HoloViews draws it once, and then changed arrays go to its data sources."""

from collections.abc import Callable
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import param
from bokeh.document import Document
from bokeh.events import Tap
from holoviews.plotting.bokeh import BokehRenderer

from dashboard.plots.render import OPTIONS_LOCK, axes_options
from dashboard.plots.sheets import Sheet, merged_sheets
from dashboard.plots.spec import Columns, Drawing, Layer, Plot, Span, columns
from dashboard.plots.typeset import to_text
from dashboard.ui.defaults import remember_defaults
from dashboard.ui.fittings import LogLabels, add_tools, dress
from dashboard.ui.ghost import ghost_drawing, ghost_plot

# We know the ranges, and the card round the figure holds its title, legend and labels.
_BARE = {"normalize": False, "apply_ranges": False, "show_legend": False}
_FRAME = {"responsive": True, "toolbar": "right", "default_tools": [], "active_tools": []}
_ANY_MARK = {**columns([1, 2, 3], [1, 3, 2], x1=2, y1=2), "z": np.ones((3, 3))}

remember_defaults()


class _Drawn(BokehRenderer):  # type: ignore[misc]
    """Hands a pane what was drawn earlier, as the pane itself would draw on the event loop."""

    drawn = param.Parameter()

    def get_plot(self, *_: Any, **__: Any) -> Any:
        return self.drawn


class LiveFigure:
    """`overlay` is the HoloViews object, and `figure` what it became. Any thread may make one.

    It needs no drawing until `show`, so it can be made before its visitor comes.
    """

    def __init__(self, plot: Plot, theme: str = "light") -> None:
        self.plot, self.theme = plot, theme
        self._sheets = merged_sheets(plot, theme)
        # WebGL paints six times slower without a GPU.
        renderer = BokehRenderer.instance(webgl=False)
        with OPTIONS_LOCK:
            self.overlay = hv.Overlay([_specimen(sheet) for sheet in self._sheets]).opts(
                backend="bokeh", **axes_options(plot, Drawing()), **_FRAME, show_legend=False
            )
            self._drawn = renderer.get_plot(self.overlay, doc=Document(), normalize=False)
        self.figure: Any = self._drawn.state
        self.renderers: dict[str, Any] = {}  # by layer name; the layers of a sheet share one
        for sheet, subplot in zip(self._sheets, self._drawn.subplots.values(), strict=True):
            subplot.handles["glyph_renderer"].name = sheet.name
            for layer in sheet.layers:
                self.renderers[layer.name] = subplot.handles["glyph_renderer"]
        dress(self.figure, plot, theme)
        add_tools(self.figure, plot, self.renderers)
        self._log_labels = {
            name: LogLabels(getattr(self.figure, f"{name}axis")[0], span)
            for name, span in (("x", self.figure.x_range), ("y", self.figure.y_range))
            if getattr(plot, name).log
        }
        self._sent: dict[str, tuple[Columns, str]] = {}
        self.ghost: LiveFigure | None = None
        self._limits: dict[str, Span] = {}

    def pane(self) -> pn.pane.HoloViews:
        return pn.pane.HoloViews(
            self.overlay,
            backend="bokeh",
            renderer=_Drawn.instance(drawn=self._drawn),
            linked_axes=False,
            sizing_mode="stretch_both",
            margin=0,
        )

    def on_click(self, act: Callable[[float, float], None]) -> None:
        self.figure.on_event(Tap, lambda event: act(event.x, event.y))

    def show(self, drawing: Drawing, refit: bool = False) -> None:
        """`refit` lets go of the held axes, and of any zoom."""
        if refit:
            self._limits.clear()
        for key, sheet in zip(list(self.overlay.data), self._sheets, strict=True):
            self._fill(key, sheet, drawing)
        for name, axis_range in (("x", self.figure.x_range), ("y", self.figure.y_range)):
            limits = self.plot.limits(name, drawing, self._limits.get(name))
            # Writing unchanged limits would undo the visitor's zoom.
            if limits != self._limits.get(name):
                start, end = self._limits[name] = limits
                axis_range.update(start=start, end=end, reset_start=start, reset_end=end)
                if labels := self._log_labels.pop(name, None):
                    labels.start_with(start, end)

    def show_ghosts(self, marks: list[tuple[Layer, Columns]]) -> None:
        if marks and not self.ghost:
            # Drawn when first needed, so that other visitors pay nothing. Only its marks are used.
            self.ghost = LiveFigure(ghost_plot(self.plot), self.theme)
            faint = list(dict.fromkeys(self.ghost.renderers.values()))
            for renderer in faint:
                renderer.name = "ghost"
            self.figure.renderers = [*faint, *self.figure.renderers]
        if self.ghost:
            self.ghost.show(ghost_drawing(marks))

    def take_view(self, earlier: "LiveFigure") -> None:
        """Go on with the held axes and the zoom of the same plot in another theme."""
        self._limits = dict(earlier._limits)
        for name, (low, high) in self._limits.items():
            old, new = (getattr(live.figure, f"{name}_range") for live in (earlier, self))
            new.update(start=old.start, end=old.end, reset_start=low, reset_end=high)
            if labels := self._log_labels.pop(name, None):
                labels.start_with(old.start, old.end)

    def _fill(self, key: Any, sheet: Sheet, drawing: Drawing) -> None:
        now = {}
        for name in (layer.name for layer in sheet.layers):
            data = drawing.layers.get(name, {})
            written = data and sheet.kind == "text"
            now[name] = data, to_text(self.plot.label(name, drawing)) if written else ""
        if all(name in self._sent and _same(now[name], self._sent[name]) for name in now):
            return
        self._sent |= now
        data = sheet.data(drawing, {name: text for name, (_, text) in now.items()})
        self.renderers[sheet.layers[0].name].data_source.data = sheet.source_columns(data)
        # The overlay goes on saying what is shown. An image's corners are not in its data.
        element = self.overlay.data[key]
        if sheet.kind == "image":
            image = sheet.element(data)
            self.overlay.data[key] = element.clone(image.data, bounds=image.bounds)
        else:
            element.data = data


def _specimen(sheet: Sheet) -> Any:
    """With a mark for each layer, as HoloViews ties a style to its column only if that varies."""
    wanted = {"image": "x y z", "rule": "x", "segment": "x y x1 y1"}.get(sheet.kind, "x y").split()
    marks = {
        layer.name: {name: _ANY_MARK.get(name, np.ones(3)) for name in (*wanted, *layer.hover)}
        for layer in sheet.layers
    }
    element = sheet.element(sheet.data(Drawing(marks), dict.fromkeys(marks, "")))
    return element.opts(backend="bokeh", **sheet.options, **_BARE)


def _same(new: tuple[Columns, str], old: tuple[Columns, str]) -> bool:
    (data, text), (old_data, old_text) = new, old
    if text != old_text or data.keys() != old_data.keys():
        return False
    return data is old_data or all(
        np.array_equal(data[name], old_data[name], equal_nan=True) for name in data
    )
