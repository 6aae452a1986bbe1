"""Phase shifts against velocity, each starting from its count of bound states."""

import math

import numpy as np

from dashboard.plots.inside.framed import FramedPlot, axis_unit, one_sign, round_up
from dashboard.plots.marks import CHOSEN_VELOCITY, VELOCITY_AXIS
from dashboard.plots.spec import Axis, Drawing, Layer, columns
from dashboard.plots.typeset import rounded
from dashboard.state import V_RANGE_KMS
from dashboard.state.settings import Settings
from sidm_model.phases import EXACT_PHASES_UNTIL, bound_states, continuous_phases, phase_curves

_LOWEST = (0, 1, 2, 3)
# The last curve is the chosen wave, where that is a higher one.
_STYLES = (
    ("wave_0", "solid"),
    ("wave_1", "dashed"),
    ("wave_2", "dashdot"),
    ("wave_3", "dotted"),
    ("wave_4", "solid"),
)
_READ_OUT = {
    "x": "$v$ (km/s)",
    **{f"l{ell}": f"$δ_{ell}/π$" for ell in _LOWEST},
    "own": "Chosen $l$",
}


def _unit(settings: Settings) -> tuple[float, str]:
    """The axis's unit, from the s wave, which a weak force shifts most."""
    model = settings.model
    if model.b > 1 and model.kappa(V_RANGE_KMS[1]) > 0.1:  # no need to look
        return 1.0, ""
    kappa = model.kappa(np.geomspace(*V_RANGE_KMS, 9))
    return axis_unit(abs(continuous_phases(kappa, model.b, one_sign(settings)[0])).max() / math.pi)


def _curves(settings: Settings) -> Drawing:
    model = settings.model
    sign, note = one_sign(settings)
    ells = sorted({*_LOWEST, settings.ell})
    slowest, fastest = model.kappa(np.array(V_RANGE_KMS))
    kappa, phases = phase_curves(slowest, fastest, model.b, sign, ells)
    v, turns = V_RANGE_KMS[0] * kappa / slowest, phases / math.pi
    counts = bound_states(model.b, ells) if sign == "attractive" else np.zeros(len(ells), int)
    unit, unit_words = _unit(settings)
    layers, labels = {}, {"y": f"$δ_l/π${unit_words}"}
    for index, (ell, count) in enumerate(zip(ells, counts, strict=True)):
        layers[f"phase_{index}"] = columns(v, turns[index] / unit)
        labels[f"phase_{index}"] = f"$l$ = {ell}"
        if count:
            layers[f"levinson_{index}"] = columns(V_RANGE_KMS, count / unit)
    own, lowest = turns[ells.index(settings.ell)], {f"l{ell}": turns[ell] for ell in _LOWEST}
    layers["read_out"] = columns(v, own / unit, own=own, **lowest)
    if slowest < 0.01 and abs(turns[0, 0] - counts[0]) > 0.25:
        # The limit as v → 0 is then reached only far to the left of the frame.
        half = math.floor(turns[0, 0]) + 0.5
        note += f"An s state near zero energy holds $δ_0/π$ near {half:g}."
    elif counts.any():
        note += f"Bound states, $δ_l(0)/π$: {', '.join(map(str, counts))}."
    else:
        note += "No bound state, so $δ_l$ → 0 as $v$ → 0."
    if fastest > EXACT_PHASES_UNTIL:
        start = V_RANGE_KMS[0] * EXACT_PHASES_UNTIL / slowest
        where = f"above {rounded(start, 2)} km/s" if slowest < EXACT_PHASES_UNTIL else "throughout"
        labels["title"] = f"Phase shifts (semiclassical {where})"
    size = round_up(max(abs(turns).max(), counts.max()) / unit)
    span = (-0.06 * size, 1.08 * size) if sign == "attractive" else (-1.08 * size, 0.06 * size)
    return Drawing(layers, {"y": span}, labels, note)


def _chosen(settings: Settings) -> Drawing:
    model, v, ell = settings.model, settings.v_kms, settings.ell
    (phase,) = continuous_phases(model.kappa(v), model.b, one_sign(settings)[0], [ell])
    return Drawing(
        {"chosen": columns(v, phase / math.pi / _unit(settings)[0])},
        labels={"chosen": "Chosen $l$, $v$"},
    )


PHASE_SHIFTS = FramedPlot(
    key="phase_shifts",
    title="Phase shifts",
    x=VELOCITY_AXIS,
    y=Axis("$δ_l/π$", log=False),
    layers=(
        *(
            Layer(f"levinson_{index}", color=color, width=1, opacity=0.35)
            for index, (color, _) in enumerate(_STYLES)
        ),
        *(
            Layer(f"phase_{index}", color=color, dash=dash, width=2.2)
            for index, (color, dash) in enumerate(_STYLES)
        ),
        # One unseen curve carries the read-out, as one for each wave would pile up.
        Layer("read_out", opacity=0, hover=_READ_OUT),
        CHOSEN_VELOCITY,
    ),
    parts=(_curves, _chosen),
)
