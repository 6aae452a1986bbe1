"""The halos' levels in the plane of the two masses, as in the paper's Figs. 6 and 9."""

import functools

import numpy as np

from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, columns, select
from dashboard.plots.typeset import trimmed
from dashboard.state import State
from dashboard.state.settings import Settings
from sidm_model import regions
from sidm_model.edges import Edge
from sidm_model.relic import maps

_M_PHI_MEV = State.param.m_phi_mev.bounds
_M_X_GEV = State.param.m_x_gev.bounds


def near_window(contour: Columns) -> Columns:
    """Only points that shape the picture: those beyond one edge with both neighbours are not."""
    x, y = contour["x"], contour["y"]
    keep = np.ones(len(x), bool)
    edges = (x < _M_PHI_MEV[0], x > _M_PHI_MEV[1], y < _M_X_GEV[0], y > _M_X_GEV[1])
    for beyond in edges:
        kept = np.flatnonzero(keep)
        outside = beyond[kept]
        keep[kept[1:-1][outside[:-2] & outside[1:-1] & outside[2:]]] = False
    return select(contour, keep)


def _band(low: Edge, high: Edge) -> Columns:
    return near_window(columns(*np.hstack([low[1:], np.flip(high[1:], axis=1)])))


_relic_edge = functools.lru_cache(maxsize=64)(maps.RelicMap.edge)
_curve = functools.lru_cache(maxsize=12)(regions.scattering_curve)


def relic_map(settings: Settings) -> maps.RelicMap:
    return maps.relic_map(
        settings.coupling, settings.conventions, settings.relic_sommerfeld, settings.bound_states
    )


def edge(settings: Settings, v0_kms: float, level: float) -> Edge:
    if settings.coupling != "free":
        return _relic_edge(relic_map(settings), v0_kms, level)
    return _curve(settings.alpha, settings.potential, v0_kms).edge(level)


def coupling_words(settings: Settings) -> str:
    """The end of a map's title."""
    if settings.coupling == "free":
        return f"at $α_X$ = {trimmed(settings.alpha)}, {settings.potential}"
    return f"at the relic coupling, {settings.coupling} mediator"


def contours(settings: Settings) -> Drawing:
    dwarf, *others = settings.halos
    layers, labels = {}, {}

    levels = (settings.dwarf_min, settings.dwarf_mid, settings.dwarf_max)
    edges = [edge(settings, dwarf.v0_kms, level) for level in levels]
    for index, name in enumerate(("dwarf_low", "dwarf_high")):
        layers[name] = _band(edges[index], edges[index + 1])
        labels[name] = f"{dwarf.name} {levels[index]:g}–{levels[index + 1]:g}"

    bounds = {"marginal": settings.marginal_above, "excluded": settings.excluded_above}
    for halo in others:
        for status, level in bounds.items():
            name = f"{halo.key}_{status}"
            layers[name] = near_window(columns(*edge(settings, halo.v0_kms, level)[1:]))
            labels[name] = f"{halo.name} {level:g}"
    return Drawing(layers, labels=labels)


CONTOURS = Plot(
    key="contours",
    title="Halo cross sections",
    x=Axis("Mediator mass $m_φ$ (MeV)", _M_PHI_MEV),
    y=Axis("$m_X$ (GeV)", _M_X_GEV),
    layers=(
        Layer("dwarf_low", mark="area", color="dwarf", opacity=0.28),
        Layer("dwarf_high", mark="area", color="dwarf", opacity=0.62),
        Layer("milky_way_marginal", color="milky_way", dash="dashed", width=1.2),
        Layer("milky_way_excluded", color="milky_way", width=1.6),
        Layer("cluster_marginal", color="cluster", dash="dotted", width=1.4),
        Layer("cluster_excluded", color="cluster", dash="dashdot", width=1.8),
    ),
    parts=(contours,),
)
