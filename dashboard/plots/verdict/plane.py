"""The verdict over the plane of the two masses."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.plots.pinned import PIN_MARKS, pins_on_map
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, Span, columns
from dashboard.plots.typeset import trimmed
from dashboard.state import State
from dashboard.state.scenario import DEFAULTS, SCENARIO_KEYS
from dashboard.state.settings import Settings
from sidm_model.checks import Floats
from sidm_model.scenario import TITLES
from sidm_model.scenario.maps import VerdictMap, verdict_map

Inputs = tuple[tuple[str, Any], ...]

_M_PHI_MEV: Span = State.param.m_phi_mev.bounds
_M_X_GEV: Span = State.param.m_x_gev.bounds
# Each test's colour, and its name within a sentence
_TESTS = {
    "relic": ("muted", "the relic density"),
    "cmb": ("hulthen", "the CMB"),
    "mediator": ("wave_5", "the mediator’s limits"),
    "measurements": ("fit", "halo measurements"),
    "dwarfs": ("dwarf", "dwarfs"),
    "milky_way": ("milky_way", "the Milky Way"),
    "clusters": ("bad", "clusters"),  # their own green would read as allowed
}
# Names are placed on a raster of this many cells a side, in which a letter is this wide and high.
_CELLS, _LETTER = 60, (1.0, 4.0)


def plane_inputs(settings: Settings) -> Inputs:
    """All that the regions depend on, as keys of the state."""
    moving = ("m_x_gev", "m_phi_mev", *(() if settings.coupling == "free" else ("alpha",)))
    keys = [key for key in ("coupling", *SCENARIO_KEYS) if key not in moving]
    return tuple(
        (key, settings.judge if key == "halos" else getattr(settings, key)) for key in keys
    )


def _area(outlines: Sequence[tuple[Floats, Floats]]) -> Columns:
    x, y = (np.concatenate(axis) for axis in zip(*outlines, strict=True))
    return columns(x, y, part=np.repeat(range(len(outlines)), [len(x) for x, _ in outlines]))


def _names(plane: VerdictMap) -> dict[str, Columns]:
    """Each test's name lies deep inside its area, and where the fewest others overlap it."""
    from scipy import ndimage  # slow to import

    m_phi, m_x = (np.geomspace(*ends, 2 * _CELLS + 1)[1::2] for ends in (_M_PHI_MEV, _M_X_GEV))
    reasons = np.asarray(plane.at(*np.meshgrid(m_x, m_phi, indexing="ij"))[1], str)
    overlaps, free, places = np.char.count(reasons, ","), np.ones(reasons.shape, bool), {}
    for key in plane.excluded:
        own = free & (np.char.find(reasons, key) >= 0)
        half_width, half_height = _LETTER[0] * len(TITLES[key]) / 2 + 1, _LETTER[1] / 2 + 1
        for most in range(len(plane.excluded)):
            inside = np.pad(own & (overlaps <= most), 1)
            depth = ndimage.distance_transform_edt(inside, (1 / half_height, 1 / half_width))
            if depth.max() >= 1:
                row, column = np.argwhere(depth == depth.max())[0] - 1
                places[f"{key}_name"] = columns(m_phi[column], m_x[row])
                rows, across = np.ogrid[:_CELLS, :_CELLS]
                free &= (abs(rows - row) > half_height) | (abs(across - column) > half_width)
                break
    return places


@functools.lru_cache(maxsize=32)
def regions(inputs: Inputs) -> Drawing:
    """The slow part, shared by all visitors."""
    settings = Settings(DEFAULTS | dict(inputs))
    scenario, relic = settings.scenario, settings.coupling != "free"
    plane = verdict_map(scenario, relic=relic)
    outlines = {**plane.excluded, "marginal": plane.passing, "allowed": plane.allowed}
    layers = {name: _area(own) for name, own in outlines.items() if own}
    coupling = "the relic coupling" if relic else f"$α_X$ = {trimmed(settings.alpha)}"
    note = "Other shades are excluded."
    if relic and scenario.is_asymmetric:
        note = "An asymmetry needs more than the relic coupling."
    elif not plane.allowed:
        note = f"{'At best marginal' if plane.passing else 'All is excluded'} at this coupling."
    caveat = plane.note.replace("T_kd", "$T_{kd}$")
    return Drawing(
        layers | _names(plane),
        labels={"title": f"The verdict at {coupling}, {settings.potential}"},
        note=" ".join(filter(None, (note, caveat, "Click to move the model."))),
    )


def _regions(settings: Settings) -> Drawing:
    return regions(plane_inputs(settings))


def _model(settings: Settings) -> Drawing:
    return Drawing({"model": columns(settings.m_phi_mev, settings.m_x_gev)})


VERDICT_MAP = Plot(
    key="verdict_map",
    title="The verdict at other masses",
    x=Axis("Mediator mass $m_φ$ (MeV)", _M_PHI_MEV),
    y=Axis("$m_X$ (GeV)", _M_X_GEV),
    layers=(
        Layer("marginal", "Marginal", "area", "marginal_area", width=0, reading="Marginal"),
        Layer("allowed", "Allowed", "area", "good", width=0, reading="Allowed"),
        *(
            Layer(
                key,
                TITLES[key],
                "area",
                color,
                width=0,
                opacity=0.15,
                reading=f"Excluded by {name}",
            )
            for key, (color, name) in _TESTS.items()
        ),
        *(Layer(f"{key}_name", TITLES[key], "text", color) for key, (color, _) in _TESTS.items()),
        *PIN_MARKS,
        Layer("model", mark="point", color="chosen"),
    ),
    parts=(_regions, _model, pins_on_map),
    click_sets=("m_phi_mev", "m_x_gev"),
)
