"""Published limits, as marks on the cross section against velocity."""

from typing import Any

import numpy as np

from dashboard.plots.spec import Drawing, Layer, columns
from dashboard.state.settings import Settings
from sidm_model.observations import Limit, published_limits

_HALF_WIDTH, _ARROW = 1.07, 4.0  # as ratios, along v and along σ/m
_CROWDED = 1.35  # limits within this ratio of velocities share the room for their numbers


def _side(limit: Limit) -> str:
    """Where its number goes. Those of a crowd face away from each other."""
    ratios = [other.v_kms / limit.v_kms for other in published_limits()]
    slower = any(1 / _CROWDED < ratio < 1 for ratio in ratios)
    faster = any(1 < ratio < _CROWDED for ratio in ratios)
    if slower != faster:
        return "right" if slower else "left"
    near = (
        x for x, r in zip(published_limits(), ratios, strict=True) if 1 / _CROWDED < r < _CROWDED
    )
    return "below" if any(x.upper_cm2_per_g > limit.upper_cm2_per_g for x in near) else "above"


def _number(number: int, limit: Limit) -> Layer:
    # Blanks keep it a fixed distance from its mark, however many decades the axis spans.
    side = _side(limit)
    text = {"left": "{} ", "right": " {}", "above": "{}\n", "below": "\n{}"}[side].format(number)
    align: Any = {"left": "right", "right": "left"}.get(side, "center")
    return Layer(f"limit_{number}", text, "text", "accent", align=align)


LIMIT_MARKS = (
    Layer("limits", "Published limits", "segment", "accent", width=1.5),
    *(_number(number, limit) for number, limit in enumerate(published_limits(), 1)),
)


def limit_marks() -> Drawing:
    """An arrow hangs from an upper limit, and a bar spans a preferred range."""
    strokes, layers = [], {}
    for number, limit in enumerate(published_limits(), 1):
        v, top = limit.v_kms, limit.upper_cm2_per_g
        left, right = v / _HALF_WIDTH, v * _HALF_WIDTH
        bottom = limit.lower_cm2_per_g or top / _ARROW
        strokes += [(left, top, right, top), (v, top, v, bottom)]
        barb = bottom if limit.lower_cm2_per_g else bottom * _ARROW**0.4
        strokes += [(left, barb, v, bottom), (right, barb, v, bottom)]
        anchors = {
            "left": (left, top),
            "right": (right, top),
            "above": (v, top),
            "below": (v, bottom),
        }
        layers[f"limit_{number}"] = columns(*anchors[_side(limit)])
    x, y, x1, y1 = np.array(strokes).T
    layers["limits"] = columns(x, y, x1=x1, y1=y1)
    return Drawing(layers, spans={"y": (y1.min(), 3 * y.max())})


def limits_on_request(settings: Settings) -> Drawing:
    if not settings.show_limits:
        return Drawing()
    marks = limit_marks()
    return Drawing(marks.layers, marks.spans, note="Halos lists each limit’s source and caveat.")
