"""The allowed regions in the plane of the two masses, as in the paper's Fig. 6."""

import functools

import numpy as np

from dashboard.plots.pinned import PIN_MARKS, pins_on_map
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, columns, select
from dashboard.plots.typeset import trimmed
from dashboard.state import State
from dashboard.state.settings import Settings
from sidm_model import regions
from sidm_model.relic import maps
from sidm_model.units import MEV_PER_GEV

_M_PHI_MEV = State.param.m_phi_mev.bounds
_M_X_GEV = State.param.m_x_gev.bounds


def _near_window(contour: Columns) -> Columns:
    """Only points that shape the picture: those beyond one edge with both neighbours are not."""
    x, y = contour["x"], contour["y"]
    keep = np.ones(len(x), bool)
    edges = (x < _M_PHI_MEV[0], x > _M_PHI_MEV[1], y < _M_X_GEV[0], y > _M_X_GEV[1])
    for beyond in edges:
        kept = np.flatnonzero(keep)
        outside = beyond[kept]
        keep[kept[1:-1][outside[:-2] & outside[1:-1] & outside[2:]]] = False
    return select(contour, keep)


def _band(low: Columns, high: Columns) -> Columns:
    return _near_window({name: np.append(low[name], high[name][::-1]) for name in ("x", "y")})


@functools.lru_cache(maxsize=64)
def _relic_contour(relic: maps.RelicMap, v0_kms: float, level: float) -> Columns:
    return columns(*relic.contour(v0_kms, level))


def _relic_map(settings: Settings) -> maps.RelicMap:
    return maps.relic_map(
        settings.coupling, settings.conventions, settings.relic_sommerfeld, settings.bound_states
    )


def _contours(settings: Settings, v0_kms: float, *levels: float) -> list[Columns]:
    if settings.coupling != "free":
        return [_relic_contour(_relic_map(settings), v0_kms, level) for level in levels]
    curve = regions.scattering_curve(settings.alpha, settings.potential, v0_kms)
    return [columns(*curve.contour(level)) for level in levels]


def _regions(settings: Settings) -> Drawing:
    dwarf, *others = settings.halos
    layers, labels = {}, {}

    levels = (settings.dwarf_min, settings.dwarf_mid, settings.dwarf_max)
    edges = _contours(settings, dwarf.v0_kms, *levels)
    for index, name in enumerate(("dwarf_low", "dwarf_high")):
        layers[name] = _band(edges[index], edges[index + 1])
        labels[name] = f"{levels[index]:g}–{levels[index + 1]:g}"
    labels["dwarf_low"] = f"{dwarf.name} {labels['dwarf_low']}"

    for halo in others:
        low, high = settings.marginal_above, settings.excluded_above
        names = f"{halo.key}_marginal", f"{halo.key}_excluded"
        layers |= zip(
            names, map(_near_window, _contours(settings, halo.v0_kms, low, high)), strict=True
        )
        labels |= zip(names, (f"{halo.name} {low:g}", f"{high:g}"), strict=True)

    if settings.coupling == "free":
        alpha = trimmed(settings.alpha)
        labels["title"] = f"Allowed regions at $α_X$ = {alpha}, {settings.potential}"
    else:
        labels["title"] = f"Allowed regions at the relic coupling, {settings.coupling} mediator"
    return Drawing(layers, labels=labels)


def _caveat(settings: Settings) -> Drawing:
    hint = "Click to move the model."
    if settings.coupling != "free" and settings.t_kd_mev != maps.T_KD_MEV:
        hint = f"Drawn for $T_{{kd}}$ = {maps.T_KD_MEV:g} MeV."
    elif settings.potential != "repulsive" and not regions.resolves_spikes(
        settings.alpha, min(halo.v0_kms for halo in settings.halos)
    ):
        hint = "Some spikes are missed."
    return Drawing(note=f"Levels are $⟨σ_T⟩/m_X$ in cm²/g, rising to the left. {hint}")


def _cmb(settings: Settings) -> Drawing:
    if not settings.shade_cmb:
        return Drawing()
    if settings.potential == "repulsive":
        return Drawing(note="Asymmetric dark matter escapes the CMB bound.")
    if settings.mediator == "scalar":
        return Drawing(note="A scalar mediator escapes the CMB bound.")
    if settings.coupling == "free":
        m_phi, m_x = maps.cmb_boundary(
            settings.alpha, settings.f_eff, settings.conventions, settings.relic_sommerfeld
        )
    else:
        m_phi, m_x = _relic_map(settings).cmb_boundary(settings.f_eff)
    # Lighter dark matter is excluded, down to m_X = m_φ, where the channel closes.
    tiny = 1e-9
    outline = columns(np.append(m_phi, [tiny, tiny]), np.append(m_x, [m_x[-1], tiny / MEV_PER_GEV]))
    return Drawing({"cmb": _near_window(outline)})


def _model(settings: Settings) -> Drawing:
    return Drawing({"model": columns(settings.m_phi_mev, settings.m_x_gev)})


ALLOWED = Plot(
    key="allowed",
    title="Allowed regions",
    x=Axis("Mediator mass $m_φ$ (MeV)", _M_PHI_MEV),
    y=Axis("$m_X$ (GeV)", _M_X_GEV),
    layers=(
        Layer("cmb", "CMB excludes", "area", "muted", opacity=0.2),
        Layer("dwarf_low", mark="area", color="dwarf", opacity=0.28),
        Layer("dwarf_high", mark="area", color="dwarf", opacity=0.62),
        Layer("milky_way_marginal", color="milky_way", dash="dashed", width=1.2),
        Layer("milky_way_excluded", color="milky_way", width=1.6),
        Layer("cluster_marginal", color="cluster", dash="dotted", width=1.4),
        Layer("cluster_excluded", color="cluster", dash="dashdot", width=1.8),
        *PIN_MARKS,
        Layer("model", mark="point", color="chosen"),
    ),
    parts=(_regions, _caveat, _cmb, _model, pins_on_map),
    click_sets=("m_phi_mev", "m_x_gev"),
)
