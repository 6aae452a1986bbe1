"""The effective potential, with the radial wave drawn along the line of its energy."""

import math

import numpy as np

from dashboard.plots.inside.framed import FramedPlot, axis_unit, one_sign, round_up
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, columns
from dashboard.plots.typeset import rounded
from dashboard.state.settings import Settings
from sidm_model.checks import Floats
from sidm_model.radial import RadialWaves, Wave, effective_potential, radial_waves

# A wave can be traced, then too short to trace in the well, then traced again beyond it.
_STRETCHES = ("", "_far")
_WELL_RADIUS = 2.0
_RADIUS = {"x": "$r$ (1/$m_φ$)"}


def _stretches(keep: np.ndarray) -> list[slice]:
    edges = np.flatnonzero(np.diff(keep, prepend=False, append=False)).reshape(-1, 2)
    return [slice(start, end) for start, end in edges if end - start > 1]


def _wave_layers(name: str, r: Floats, wave: Wave, scale: float) -> dict[str, Columns]:
    layers = {}
    for suffix, part in zip(_STRETCHES, _stretches(wave.resolved), strict=False):
        layers[name + suffix] = columns(r[part], 1 + scale * wave.u[part])
    for suffix, part in zip(_STRETCHES, _stretches(~wave.resolved), strict=False):
        x, height = r[part], scale * wave.u[part]
        layers[f"{name}_envelope{suffix}"] = columns(
            np.append(x, x[::-1]), 1 + np.append(height, -height[::-1])
        )
    return layers


def _barrier_height(potential: Floats) -> float:
    """The top of the barrier outside a well, or the energy if that is higher."""
    tops = (potential[1:-1] > potential[:-2]) & (potential[1:-1] >= potential[2:])
    return float(potential[1:-1][tops].max(initial=1.0))


def _magnified(waves: RadialWaves, potential: Floats, largest: float) -> tuple[int, int]:
    """A power of ten that lifts a faint wave in the well into view, and for how many points."""
    size = abs(waves.scattered.u)
    inner = size[waves.r < _WELL_RADIUS].max() if potential.min() < -1 else 0.0
    if not 1e-200 < inner < 0.08 * largest:
        return 0, 0
    power = math.floor(math.log10(largest / inner))
    return power, int(np.argmax(size * 10.0**power > 1.3 * largest))


def _radial(settings: Settings) -> Drawing:
    model, ell = settings.model, settings.ell
    sign, note = one_sign(settings)
    problem = (model.kappa(settings.v_kms), model.b, sign, ell)
    waves = radial_waves(*problem)
    r, potential = waves.r, effective_potential(waves.r, *problem)
    height = round_up(_barrier_height(potential))
    largest = max(abs(waves.scattered.u).max(), abs(waves.free.u).max())
    scale = height / largest
    layers = {
        # Far outside the frame, a canvas draws a line wrongly.
        "potential": columns(r, potential.clip(-30 * height, 30 * height), ratio=potential),
        "energy": columns(r[[0, -1]], 1.0),
        **_wave_layers("free", r, waves.free, scale),
        **_wave_layers("wave", r, waves.scattered, scale),
    }
    labels = {"title": f"Potential and wave, $l$ = {ell}"}
    power, count = _magnified(waves, potential, largest)
    if count > 1:
        inner = Wave(waves.scattered.u[:count] * 10.0**power, waves.scattered.resolved[:count])
        layers |= _wave_layers("zoom", r[:count], inner, scale)
        labels["zoom"] = f"Wave × {10**power if power < 4 else f'$10^{{{power}}}$'}"
    if "wave" not in layers:
        labels["wave_envelope"] = "Wave"
    if waves.scattered.resolved.all() and waves.free.resolved.all():
        peak = rounded(abs(waves.scattered.u).max())
        note += f"Drawn along $E$; $u$ peaks at {peak} × its far amplitude."
    else:
        note += "Shaded: envelope of wavelengths too short to draw."
    unit, unit_words = axis_unit(height)
    labels["y"] = f"$V/E${unit_words} and waves"
    layers = {name: {**data, "y": data["y"] / unit} for name, data in layers.items()}
    spans = {"x": (r[0], r[-1]), "y": (-1.25 * height / unit, (1 + 1.25 * height) / unit)}
    return Drawing(layers, spans, labels, note)


def _family(name: str, label: str, color: str, dash: str, width: float, fill: float) -> list[Layer]:
    return [
        layer
        for suffix in _STRETCHES
        for layer in (
            Layer(f"{name}_envelope{suffix}", mark="area", color=color, opacity=fill),
            Layer(name + suffix, "" if suffix else label, "line", color, dash, width),
        )
    ]


RADIAL_WAVE = FramedPlot(
    key="radial_wave",
    title="Potential and wave",
    x=Axis("Separation $r$ (1/$m_φ$)"),
    y=Axis("$V/E$ and waves", log=False),
    layers=(
        *_family("free", "Free wave", "muted", "dashed", 1.2, 0.18),
        *_family("zoom", "Magnified", "accent", "dashdot", 1.0, 0.15),
        *_family("wave", "Wave $u$", "accent", "solid", 1.9, 0.4),
        Layer("energy", "Energy $E$", color="chosen", width=1.6),
        Layer("potential", "Effective $V$", width=2.4, hover=_RADIUS | {"ratio": "$V/E$"}),
    ),
    parts=(_radial,),
)
