"""The allowed regions in the plane of the two masses, as in the paper's Fig. 6."""

import numpy as np

from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, columns, select
from dashboard.settings import Settings
from dashboard.state import State
from sidm_model import regions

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


def _regions(settings: Settings) -> Drawing:
    dwarf, *others = settings.halos
    layers, labels = {}, {}

    curve = regions.scattering_curve(settings.alpha, settings.potential, dwarf.v0_kms)
    levels = (settings.dwarf_min, settings.dwarf_mid, settings.dwarf_max)
    edges = [columns(*curve.contour(level)) for level in levels]
    for index, name in enumerate(("dwarf_low", "dwarf_high")):
        layers[name] = _band(edges[index], edges[index + 1])
        labels[name] = f"{levels[index]:g}–{levels[index + 1]:g}"
    labels["dwarf_low"] = f"{dwarf.name} {labels['dwarf_low']}"

    for halo in others:
        curve = regions.scattering_curve(settings.alpha, settings.potential, halo.v0_kms)
        for name, level, prefix in (
            (f"{halo.key}_marginal", settings.marginal_above, f"{halo.name} "),
            (f"{halo.key}_excluded", settings.excluded_above, ""),
        ):
            layers[name] = _near_window(columns(*curve.contour(level)))
            labels[name] = f"{prefix}{level:g}"

    labels["title"] = f"Allowed regions at $α_X$ = {settings.alpha:.4g}, {settings.potential}"
    note = "Levels are $⟨σ_T⟩/m_X$ in cm²/g, rising to the left. Click to move the model."
    return Drawing(layers, labels=labels, note=note)


def _model(settings: Settings) -> Drawing:
    return Drawing({"model": columns(settings.m_phi_mev, settings.m_x_gev)})


ALLOWED = Plot(
    key="allowed",
    title="Allowed regions",
    x=Axis("Mediator mass $m_φ$ (MeV)", _M_PHI_MEV),
    y=Axis("$m_X$ (GeV)", _M_X_GEV),
    layers=(
        Layer("dwarf_low", mark="area", color="dwarf", opacity=0.28),
        Layer("dwarf_high", mark="area", color="dwarf", opacity=0.62),
        Layer("milky_way_marginal", color="milky_way", dash="dashed", width=1.2),
        Layer("milky_way_excluded", color="milky_way", width=1.6),
        Layer("cluster_marginal", color="cluster", dash="dotted", width=1.4),
        Layer("cluster_excluded", color="cluster", dash="dashdot", width=1.8),
        Layer("model", mark="point", color="chosen"),
    ),
    parts=(_regions, _model),
    click_sets=("m_phi_mev", "m_x_gev"),
)
