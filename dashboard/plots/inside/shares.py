"""Each partial wave's share of σ_T, and their running sum."""

import math

import numpy as np

from dashboard.plots.inside.framed import FramedPlot, round_up
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, columns
from dashboard.state.settings import Settings
from sidm_model.checks import Floats
from sidm_model.waves import wave_shares

_FEWEST_WAVES, _MOST_BARS, _MOST_POINTS = 7, 100, 700


def _bars(ell: Floats, height: Floats) -> Columns:
    x = ell[:, None] + np.array([-0.4, -0.4, 0.4, 0.4])
    return columns(x.ravel(), np.outer(height, [0, 1, 1, 0]).ravel())


def _shares(settings: Settings) -> Drawing:
    model = settings.model
    found = wave_shares(model.kappa(settings.v_kms), model.b, settings.potential)
    l_max = found.l_max()
    last = round_up(max(_FEWEST_WAVES, found.l_max(0.999) + 1))
    shown = np.flatnonzero(found.ell <= last)
    stride = math.ceil(shown.size / _MOST_POINTS)
    ell, share, running = (values[shown[::stride]] for values in found[:3])

    # Among many waves each share is tiny, and is magnified to be seen beside the sum.
    factor = 1 if share.max() > 0.2 else round(round_up(0.6 / share.max()))
    if last <= _MOST_BARS:
        area = _bars(ell, factor * share)
    else:
        area = columns(np.r_[ell[0], ell, ell[-1]], np.r_[0, factor * share, 0])
    layers = {
        "share": area,
        "running": columns(ell, running, share=share),
        "converged": columns(l_max),
    }
    if last <= _MOST_BARS / 3:
        layers["steps"] = columns(ell, running)

    about = "≈" if found.sampled else "="
    labels = {
        "share": "Share of term $l$" + (f" × {factor:,}" if factor > 1 else ""),
        "converged": f"99% at $l$ {about} {l_max:,}",
    }
    if found.sampled or stride > 1:
        note = f"A sample of {ell.size} waves, with "
        note += "exact phases." if found.exact else "semiclassical phases."
    else:
        note = "Term $l$ is ($l$ + 1) sin²($δ_{l+1}$ − $δ_l$)"
        note += "." if found.exact else ", semiclassical."
    if settings.potential == "mixed":
        note += " Mean of both signs."
    return Drawing(layers, {"x": (-max(0.6, 0.012 * last), last + 0.6)}, labels, note)


WAVE_SHARES = FramedPlot(
    key="wave_shares",
    title="Partial waves at the chosen $v$",
    x=Axis("Angular momentum $l$ (ħ)", log=False),
    y=Axis("Fraction of $σ_T$", (0.0, 1.06), log=False),
    layers=(
        Layer("share", "Share", "area", "accent", opacity=0.55),
        Layer("converged", "Converged", "rule", "muted", "dashed", width=1.3),
        Layer(
            "running",
            "Running sum",
            width=2.2,
            hover={"x": "$l$", "share": "Share", "y": "Sum up to $l$"},
        ),
        Layer("steps", mark="point", size=6),
    ),
    parts=(_shares,),
)
