"""The plane of the two masses: where the halo tests all pass, and the relic density is right."""

from dataclasses import replace

import numpy as np

from dashboard.plots.explore.contours import (
    CONTOURS,
    contours,
    coupling_words,
    edge,
    near_window,
    relic_map,
)
from dashboard.plots.pinned import PIN_MARKS, pins_on_map
from dashboard.plots.spec import IN_FULL, Columns, Drawing, Layer, Plot, columns, select
from dashboard.state.scenario import data_of
from dashboard.state.settings import Settings
from sidm_model import regions
from sidm_model.edges import Outline, between
from sidm_model.observations.goodness import ALLOWED_DELTA_CHI2, least_chi2
from sidm_model.observations.passing import under_chi2
from sidm_model.relic import maps
from sidm_model.relic.line import relic_line
from sidm_model.scenario import MEDIATOR_OF
from sidm_model.units import MEV_PER_GEV


def _levels(settings: Settings) -> Drawing:
    """The legend names each halo once, and the note gives its levels."""
    drawn = contours(settings)
    labels = {name + IN_FULL: label for name, label in drawn.labels.items()}
    return replace(drawn, labels=labels | {"title": f"Halo tests {coupling_words(settings)}"})


def _within_levels(settings: Settings) -> Outline:
    dwarf, *larger = settings.halos
    most = min(settings.marginal_above, settings.excluded_above)
    floors = [edge(settings, halo.v0_kms, most) for halo in larger]
    floors.append(edge(settings, dwarf.v0_kms, settings.dwarf_max))
    return between(floors, edge(settings, dwarf.v0_kms, settings.dwarf_min))


def _fitting(settings: Settings) -> Outline:
    coupling = settings.alpha if settings.coupling == "free" else relic_map(settings)
    data = data_of(settings)
    return under_chi2(data, least_chi2(data) + ALLOWED_DELTA_CHI2, settings.potential, coupling)


def _in_view(line: Columns) -> bool:
    """Whether the box round some segment meets the window."""
    meets = True
    for name in ("x", "y"):
        (low, high), ends = getattr(CONTOURS, name).limits, (line[name][:-1], line[name][1:])
        meets &= (np.maximum(*ends) > low) & (np.minimum(*ends) < high)
    return bool(np.any(meets))


def _passing(settings: Settings) -> Drawing:
    by_levels = settings.judge == "levels"
    region = near_window(columns(*(_within_levels if by_levels else _fitting)(settings)))
    if not _in_view(region):
        return Drawing(note="No masses pass.")
    return Drawing({"passing": region}, labels={} if by_levels else {"passing": "$χ^2$ passes"})


def _relic(settings: Settings) -> Drawing:
    """At the relic coupling there is no line, as every point has the observed density."""
    if settings.coupling != "free":
        return Drawing()
    physics = settings.conventions, settings.relic_sommerfeld, settings.bound_states
    m_phi, m_x = relic_line(settings.alpha, MEDIATOR_OF[settings.potential], *physics)
    # It runs on down m_φ = m_X, where the channel closes, but only for masses tuned to be equal.
    line = near_window(select(columns(m_phi, m_x), m_phi < 0.99 * MEV_PER_GEV * m_x))
    if not _in_view(line):
        return Drawing(note="Relic line off the map.")
    sign = settings.potential
    asymmetric = sign == "repulsive" or (sign == "attractive" and settings.asymmetric)
    labels = {"relic": "Relic only below"} if asymmetric else {}
    return Drawing({"relic": line}, labels=labels)


def _caveat(settings: Settings) -> Drawing:
    hint = "Click to move the model."
    if settings.t_kd_mev != maps.T_KD_MEV:
        hint = f"Drawn for $T_{{kd}}$ = {maps.T_KD_MEV:g} MeV."
    elif settings.potential != "repulsive" and not regions.resolves_spikes(
        settings.alpha, min(halo.v0_kms for halo in settings.halos)
    ):
        hint = "Some spikes are missed."
    dwarfs = f"{settings.dwarf_min:g}–{settings.dwarf_mid:g}–{settings.dwarf_max:g}"
    larger = f"{settings.marginal_above:g} (thin) and {settings.excluded_above:g}"
    return Drawing(note=f"Bands: {dwarfs} cm²/g. Lines: {larger}. {hint}")


def _cmb(settings: Settings) -> Drawing:
    if not settings.shade_cmb:
        return Drawing()
    if settings.potential == "repulsive":
        return Drawing(note="With no antiparticles left, there is no CMB bound.")
    if MEDIATOR_OF[settings.potential] == "scalar":
        return Drawing(note="A scalar mediator escapes the CMB bound.")
    if settings.coupling == "free":
        m_phi, m_x = maps.cmb_boundary(
            settings.alpha, settings.f_eff, settings.conventions, settings.relic_sommerfeld
        )
    else:
        m_phi, m_x = relic_map(settings).cmb_boundary(settings.f_eff)
    # Lighter dark matter is excluded, down to m_X = m_φ, where the channel closes.
    tiny = 1e-9
    outline = columns(np.append(m_phi, [tiny, tiny]), np.append(m_x, [m_x[-1], tiny / MEV_PER_GEV]))
    labels = {"cmb": "CMB, if visible decays"} if settings.decays == "dark" else {}
    return Drawing({"cmb": near_window(outline)}, labels=labels)


def _model(settings: Settings) -> Drawing:
    return Drawing({"model": columns(settings.m_phi_mev, settings.m_x_gev)})


ALLOWED = Plot(
    key="allowed",
    title="Halo tests",
    x=CONTOURS.x,
    y=CONTOURS.y,
    layers=(
        Layer("cmb", "CMB excludes", "area", "hulthen", opacity=0.15),
        Layer("dwarf_low", mark="area", color="dwarf", opacity=0.13),
        Layer("dwarf_high", "Dwarfs", "area", "dwarf", opacity=0.26),
        # An outline would show the bridges between its islands.
        Layer("passing", "Halos pass", "area", "good", width=0, opacity=0.72),
        Layer("milky_way_marginal", color="milky_way", dash="dashed", width=0.8, opacity=0.8),
        Layer("milky_way_excluded", "Milky Way", color="milky_way", dash="dashed", width=1.5),
        Layer("cluster_marginal", color="cluster", dash="dotted", width=0.8, opacity=0.8),
        Layer("cluster_excluded", "Clusters", color="cluster", dash="dotted", width=1.6),
        Layer("relic", "Relic density", width=1.2, opacity=0.85),
        *PIN_MARKS,
        Layer("model", mark="point", color="chosen"),
    ),
    parts=(_levels, _passing, _relic, _caveat, _cmb, _model, pins_on_map),
    click_sets=("m_phi_mev", "m_x_gev"),
)
