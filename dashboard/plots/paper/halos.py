"""Figs. 6 and 10: averages over the three kinds of halo, at a fixed coupling."""

import itertools
from dataclasses import replace

from dashboard.plots.explore.contours import CONTOURS
from dashboard.plots.marks import HALO_DASHES
from dashboard.plots.paper.figure import (
    SIGNS,
    Content,
    Figure,
    Link,
    borrowed,
    counted,
    link,
    settings_for,
)
from dashboard.plots.spec import Axis, Drawing, Layer, Plot, columns, select
from dashboard.state.progress import Progress
from sidm_model import YukawaModel, regions, solver
from sidm_model.benchmarks import model_at
from sidm_model.regions import HALO_SCALES

LEVELS = (
    "Dwarfs (10 km/s) want $⟨σ_T⟩/m_X$ in the blue bands. Left of the contours for the Milky Way "
    "(200 km/s) and clusters (1000 km/s), those halos scatter more than the stated level."
)
_UNITS = "Levels are $⟨σ_T⟩/m_X$ in cm²/g."


def allowed_panel(key: str, title: str, values: Link) -> tuple[Plot, Drawing]:
    """The paper's contours, which Explore's map builds on."""
    drawing = CONTOURS.drawing(settings_for(values))
    labels = {**drawing.labels, "title": title}
    return borrowed(CONTOURS, key), replace(drawing, labels=labels, note=_UNITS)


def _figure_6(_conventions: str, progress: Progress) -> Content:
    panels, models = [], {}
    for alpha, sign in counted(list(itertools.product((1e-1, 1e-2, 1e-3), SIGNS)), progress):
        values = link(YukawaModel(m_x_gev=20, m_phi_mev=20, alpha=alpha, potential=sign))
        plot, drawing = allowed_panel(
            f"figure_6_{sign}_{alpha:g}", f"$α_X$ = {alpha:g}, {sign}", values
        )
        if sign == "attractive" and not regions.resolves_spikes(alpha, HALO_SCALES[0].v0_kms):
            drawing = replace(drawing, note=f"{_UNITS} Some thin spikes are missed.")
        panels.append((plot, drawing))
        models[f"α = {alpha:g}, {sign}"] = values
    return Content(panels, models)


FIGURE_6 = Figure(
    "6",
    "Allowed masses at a fixed coupling",
    f"{LEVELS} Resonances throw spikes to the upper right, and antiresonances to the lower left; "
    "repulsion has neither. Where the paper continues its contours with formulas, ours come from "
    "the solver’s tables throughout.",
    "the ranges. The buttons load $m_X$ = 20 GeV and $m_φ$ = 20 MeV.",
    _figure_6,
)

_MASS_RATIOS = (1e1, 1e6)
_COUPLINGS = (1e-2, 1e-3)


def _average_panel(quantity: str, alpha: float) -> tuple[Plot, Drawing]:
    layers, data = [], {}
    for key, name, v0_kms in HALO_SCALES:
        if quantity == "sommerfeld":
            ratio, mean = regions.sommerfeld_curve(alpha, "attractive", v0_kms)
        else:
            curve = regions.scattering_curve(alpha, "attractive", v0_kms)
            ratio, mean = curve.b / alpha, curve.sigma_m2
        near = (ratio > _MASS_RATIOS[0] / 10) & (ratio < _MASS_RATIOS[1] * 10)
        data[key] = select(columns(ratio, mean), near)
        label = f"{name}, {v0_kms:g} km/s"
        layers.append(Layer(key, label, color=key, dash=HALO_DASHES[key], width=1.6))
    title, y = {
        "sommerfeld": ("Annihilation", Axis("s-wave factor $⟨S⟩$", (0.5, 1e6))),
        "scattering": ("Scattering", Axis("$⟨σ_T⟩ m_X^2$ (GeV³ cm²/g)", (1e-4, 1e10))),
    }[quantity]
    key, x = f"figure_10_{quantity}_{alpha:g}", Axis("$m_X/m_φ$", _MASS_RATIOS)
    return Plot(key, f"{title}, $α_X$ = {alpha:g}", x, y, tuple(layers), ()), Drawing(data)


def _figure_10(_conventions: str, progress: Progress) -> Content:
    cases = list(itertools.product(("sommerfeld", "scattering"), _COUPLINGS))
    b = solver.resonance(1, 0)
    return Content(
        [_average_panel(*case) for case in counted(cases, progress)],
        {
            f"α = {alpha:g}": link(model_at(b, 100, alpha), sommerfeld_view="mass")
            for alpha in _COUPLINGS
        },
    )


FIGURE_10 = Figure(
    "10",
    "Annihilation and scattering share their resonances",
    "The Sommerfeld factor (top) and the transfer cross section (bottom) of an attractive force, "
    "averaged over each kind of halo. A bound state at threshold lifts both at the same mass "
    "ratio, and most of all in dwarfs. Our $S$ is exact, where the paper takes Hulthén’s.",
    "the ranges. The buttons load $m_X$ = 100 GeV on the first resonance.",
    _figure_10,
)
