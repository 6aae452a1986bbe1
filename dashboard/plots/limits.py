"""Published limits, as marks on the cross section against velocity."""

import math

import numpy as np

from dashboard.plots.spec import Drawing, Layer, columns
from dashboard.settings import Settings
from sidm_model.observations import published_limits

_HALF_WIDTH, _ARROW = 1.07, 4.0  # as ratios, along v and along σ/m

LIMIT_MARKS = (
    Layer("limits", "Published limits", "segment", "accent", width=1.5),
    *(
        Layer(f"limit_{number}", str(number), "text", "accent")
        for number in range(1, len(published_limits()) + 1)
    ),
)


def _label_shift(v_kms: float) -> float:
    """Away from a close neighbour, so that their numbers do not touch."""
    ratios = [v_kms / other.v_kms for other in published_limits()]
    return math.prod(ratio**0.6 for ratio in ratios if 1 / 1.2 < ratio < 1.2)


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
        layers[f"limit_{number}"] = columns(v * _label_shift(v), 2.4 * top)
    x, y, x1, y1 = np.array(strokes).T
    layers["limits"] = columns(x, y, x1=x1, y1=y1)
    return Drawing(layers, spans={"y": (y1.min(), 3 * y.max())})


def limits_on_request(settings: Settings) -> Drawing:
    if not settings.show_limits:
        return Drawing()
    marks = limit_marks()
    return Drawing(marks.layers, marks.spans, note="Halos lists each limit’s source and caveat.")
