"""A plot within given ends of its axes, and what can be seen there."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from dashboard.plots.spec import Columns, Drawing, Layer, Plot, Span, columns, polygons
from sidm_model import InputError, checks
from sidm_model.observations import published_limits

Frame = Mapping[str, Span]  # the ends of "x" and "y"


def framed(plot: Plot, frame: Frame) -> Plot:
    """`plot` with its axes fixed. An axis that `frame` leaves out is fitted as before."""
    for name, (low, high) in frame.items():
        axis = getattr(plot, checks.choice("an axis of frame", name, ("x", "y")))
        if not (0 if axis.log else -math.inf) < low < high < math.inf:
            wanted = "positive" if axis.log else "finite"
            raise InputError(f"{name} must run up between {wanted} ends, not {low!r} to {high!r}")
    axes = {name: replace(getattr(plot, name), limits=ends) for name, ends in frame.items()}
    if len(axes) < 2:
        return replace(plot, x=axes.get("x", plot.x), y=axes.get("y", plot.y))
    # A plain plot, as a subclass may choose its own limits
    return Plot(plot.key, plot.title, axes["x"], axes["y"], plot.layers, plot.parts)


def numbered(plot: Plot, drawing: Drawing) -> Drawing:
    """A published limit that the frame cuts keeps its number in view."""
    if "limits" not in drawing.layers:
        return drawing
    layers, strokes = dict(drawing.layers), drawing.layers["limits"]
    low, high = plot.limits("y", drawing)
    margin = (high / low) ** 0.08
    for number, limit in enumerate(published_limits(), start=1):
        stem = (strokes["x"] == limit.v_kms) & (strokes["y"] == limit.upper_cm2_per_g)
        if (strokes["y1"][stem] < high).any() and limit.upper_cm2_per_g > low:
            place = layers[f"limit_{number}"]
            y = place["y"].clip(low * margin, high / margin)
            layers[f"limit_{number}"] = columns(place["x"], y)
    return replace(drawing, layers=layers)


def in_view(plot: Plot, drawing: Drawing) -> list[Layer]:
    """The layers of which something shows, if only between two of its vertices."""

    def placed(name: str, values: np.ndarray) -> np.ndarray:
        """From 0 to 1 across the frame."""
        ends = np.array(plot.limits(name, drawing))
        if getattr(plot, name).log:
            values, ends = np.log(np.clip(values, 1e-308, 1e308)), np.log(ends)
        return (values - ends[0]) / (ends[1] - ends[0])

    def points(data: Columns, x: str = "x", y: str = "y") -> np.ndarray:
        return np.column_stack([placed("x", data[x]), placed("y", data[y])])

    def shows(mark: str, data: Columns) -> bool:
        if mark == "image":
            return True
        if mark == "rule":
            return bool((abs(placed("x", data["x"]) - 0.5) <= 0.5).any())
        if mark == "area":
            return any(_crosses(points(one), filled=True) for one in polygons(data))
        if mark == "segment":
            return any(map(_crosses, np.stack([points(data), points(data, "x1", "y1")], axis=1)))
        return _crosses(points(data)) if mark == "line" else _inside(points(data))

    return [
        layer
        for layer in plot.layers
        if len(drawing.layers.get(layer.name, {}).get("x", ()))
        and shows(layer.mark, drawing.layers[layer.name])
    ]


def _inside(points: np.ndarray) -> bool:
    return bool((abs(points - 0.5) <= 0.5 + 1e-9).all(axis=1).any())


def _crosses(points: np.ndarray, filled: bool = False) -> bool:
    if _inside(points):
        return True
    if filled:
        return Path(np.vstack([points, points[:1]])).intersects_bbox(Bbox.unit(), filled=True)
    # Matplotlib would join the two sides of a gap.
    pieces = np.split(points, np.flatnonzero(np.isnan(points).any(axis=1)))
    whole = (piece[~np.isnan(piece).any(axis=1)] for piece in pieces)
    return any(len(one) > 1 and Path(one).intersects_bbox(Bbox.unit(), False) for one in whole)
