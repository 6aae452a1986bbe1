"""What a plot is, apart from any plotting library: a fixed `Plot`, and a `Drawing` of arrays."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dashboard.state.settings import Settings
from sidm_model.checks import Floats

Columns = Mapping[str, Floats]
Span = tuple[float, float]

COLOR_MAP = "viridis"
# A smaller point is one of many, and an outline would hide its colour.
OUTLINED_FROM = 8
# After a layer's name, in a drawing's labels: what a table calls it, where the legend says less
IN_FULL = " in full"


@dataclass(frozen=True)
class Axis:
    """Without `limits`, the axis is fitted to the drawing's span."""

    label: str
    limits: Span | None = None
    log: bool = True


@dataclass(frozen=True)
class Layer:
    """One thing drawn from the columns x and y.

    An area is a polygon, or one for each value of a column `part`. A rule is vertical at x, and a
    segment runs on to the columns x1 and y1. A text is the layer's label, written at each
    point. An image has the cell centres x and y, evenly spaced on their axes, and z[y, x].
    """

    name: str
    label: str = ""  # in the legend, if not empty
    mark: Literal["line", "area", "point", "rule", "segment", "cross", "text", "image"] = "line"
    color: str = "ink"  # a role in assets/theme/colors.toml
    dash: str = "solid"  # or dashed, dotted, dashdot
    width: float = 2.0  # 0 leaves an area without its outline
    opacity: float = 1.0
    hover: Mapping[str, str] = field(default_factory=dict)  # column → its label in the read-out
    size: float = 11.0  # of a point or a cross, in pixels
    align: Literal["left", "center", "right"] = "center"  # of a text
    color_limits: Span = (1.0, 10.0)  # the ends of an image's logarithmic colour bar
    # What the read-out says inside an area. An opaque area silences those behind it.
    reading: str = ""


@dataclass(frozen=True)
class Drawing:
    """A layer left out of `layers` is neither drawn nor listed in the legend."""

    layers: Mapping[str, Columns] = field(default_factory=dict)
    # What must be in view on the axes "x" and "y", where they have no limits
    spans: Mapping[str, Span] = field(default_factory=dict)
    # Replacements for the label of a layer, of "x" or "y", or for the "title"
    labels: Mapping[str, str] = field(default_factory=dict)
    note: str = ""


@dataclass(frozen=True, eq=False)
class Plot:
    """`parts` are pure functions that each give some layers. Only affected ones run again."""

    key: str
    title: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]  # from back to front among marks of one kind; see sheets.py
    parts: tuple[Callable[[Settings], Drawing], ...]
    click_sets: tuple[str, str] | None = None  # the state's keys for a click's x and y

    def drawing(self, settings: Settings) -> Drawing:
        return merge(part(settings) for part in self.parts)

    def label(self, name: str, drawing: Drawing) -> str:
        """The text for "title", "x", "y" or a layer."""
        own = {"title": self.title, "x": self.x.label, "y": self.y.label}
        own |= {layer.name: layer.label for layer in self.layers}
        return drawing.labels.get(name, own[name])

    def limits(self, name: str, drawing: Drawing, held: Span | None = None) -> Span:
        """The ends of axis "x" or "y". They stay at `held` for as long as the drawing fits."""
        axis: Axis = getattr(self, name)
        if axis.limits or name not in drawing.spans:
            return axis.limits or held or (1.0, 10.0)
        return fit_limits(drawing.spans[name], axis.log, held)


@dataclass(frozen=True)
class Table:
    """Rows of typeset texts, in groups that a rule sets apart."""

    heads: Sequence[str]
    groups: Sequence[Sequence[Sequence[str]]]
    note: str = ""
    # All the rows again, with their numbers unrounded
    values: Sequence[Sequence[str | float]] = ()


def columns(x: ArrayLike, y: ArrayLike | None = None, **more: ArrayLike) -> Columns:
    """A layer's data, from arrays or single numbers."""
    given = {"x": x, **({} if y is None else {"y": y}), **more}
    shape = np.broadcast(*map(np.asarray, given.values())).shape or (1,)
    return {name: np.full(shape, values, float) for name, values in given.items()}


def cell_edges(centres: Floats, log: bool) -> Floats:
    """The borders of an image's cells along one axis."""
    scaled = np.log(centres) if log else centres
    half = (scaled[-1] - scaled[0]) / (2 * len(scaled) - 2)
    edges = np.linspace(scaled[0] - half, scaled[-1] + half, len(scaled) + 1)
    return np.exp(edges) if log else edges


def polygons(data: Columns) -> list[Columns]:
    """The outlines of an area."""
    if "part" not in data:
        return [data] if len(data["x"]) else []
    outline = {name: data[name] for name in ("x", "y")}
    return [select(outline, data["part"] == part) for part in np.unique(data["part"])]


def select(data: Columns, keep: ArrayLike) -> Columns:
    return {name: values[np.asarray(keep)] for name, values in data.items()}


def on_log_axis(data: Columns) -> Columns:
    """Without the points that a logarithmic y axis has no place for."""
    return select(data, np.isfinite(data["y"]) & (data["y"] > 1e-300))


def merge(drawings: Iterable[Drawing]) -> Drawing:
    parts = list(drawings)
    spans: dict[str, Span] = {}
    for part in parts:
        for name, (low, high) in part.spans.items():
            old_low, old_high = spans.get(name, (low, high))
            spans[name] = (min(low, old_low), max(high, old_high))
    return Drawing(
        {name: data for part in parts for name, data in part.layers.items()},
        spans,
        {name: label for part in parts for name, label in part.labels.items()},
        " ".join(part.note for part in parts if part.note),
    )


def fit_limits(span: Span, log: bool, held: Span | None = None) -> Span:
    """Limits with room round `span`; or `held`, unless the span leaves it or is lost in it."""
    scale: Callable[[float], float] = math.log10 if log else float
    low, high = scale(span[0]), scale(span[1])
    if log:
        room = 0.25 + 0.03 * (high - low)
        low, high = max(math.floor(low - room), -305), math.ceil(high + room)
        if high - low < 3:  # on a shorter log axis Bokeh crowds in labels between the decades
            low, high = high - 2, high + 1
    else:
        room = 0.1 * (high - low) or 1.0
        low, high = low - room, high + room
    inside = held is not None and held[0] <= span[0] and span[1] <= held[1]
    if held and inside and scale(held[1]) - scale(held[0]) <= 2.5 * (high - low):
        return held
    return (10.0**low, 10.0**high) if log else (low, high)
