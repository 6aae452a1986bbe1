"""The Relic tab: freeze-out, the coupling that it fixes, and the CMB's verdict."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from dashboard.plots import ALLOWED
from dashboard.plots.relic.freeze_out import ABUNDANCE, DENSITY, RELIC_COUPLING
from dashboard.plots.typeset import to_html, with_symbols
from dashboard.state import State
from dashboard.state.coupling import relic_coupling, thermal_relic
from dashboard.state.settings import Settings
from dashboard.ui.results import ResultsLine, Verdict, badge, cell, remark, strong
from dashboard.ui.tab import Tab
from sidm_model.relic import NoRelicCoupling, capture, cmb

_CONVENTIONS = {
    "exact": "Exact conventions: exact Sommerfeld factors, ⅜ in the scalar rate, $Ωh^2$ = 0.120.",
    "paper": "The paper’s conventions: Hulthén’s Sommerfeld factors, ¾ in the scalar rate, "
    "$Ωh^2$ = 0.11, no bound states, and only the phase space of a heavy mediator. The right ones "
    "are exact factors, ⅜ and 0.120.",
}
_NOT_COMPUTED = "<span>does not apply</span>"


def _coupling(settings: Settings) -> str:
    found = relic_coupling(settings)
    value = badge(Verdict("none works", "bad"))
    if found.alpha:
        value = strong(found.alpha, 4, "the largest of several" if found.several else "")
    return cell(to_html(f"Relic coupling $α_X$, {settings.mediator} mediator"), value)


def _density(settings: Settings) -> str:
    relic = thermal_relic(settings)
    asymmetric = settings.potential == "repulsive"
    own = "$Ωh^2$ with no asymmetry" if asymmetric else "$Ωh^2$ of this model"
    captions = to_html(own), to_html("The paper’s estimate, from $x_f$ and $J$")
    try:
        omega_h2 = relic.freeze_out(settings.alpha).omega_h2
        estimate = relic.estimated_freeze_out(settings.alpha)[1]
    except NoRelicCoupling:
        return "".join(cell(caption, _NOT_COMPUTED) for caption in captions)
    ratio = omega_h2 / relic.target_omega_h2
    judged = Verdict("too much", "bad") if ratio > 1 else Verdict("too little", "marginal")
    if omega_h2 < relic.least_omega_h2():
        judged = Verdict("past unitarity", "bad")
    elif asymmetric and ratio < 1:  # an asymmetry can only add to what is left
        judged = Verdict("leaves room", "good")
    elif abs(ratio - 1) < 0.02:
        judged = Verdict("as observed", "good")
    return cell(captions[0], strong(omega_h2) + badge(judged)) + cell(
        captions[1], strong(estimate, unit="approximately")
    )


def _cmb(settings: Settings) -> str:
    caption = to_html(f"CMB, with $f_{{eff}}$ = {settings.f_eff:g}")
    if settings.potential == "repulsive":
        return cell(caption, "<span>Asymmetric</span>" + badge(Verdict("no bound", "good")))
    try:
        excess = thermal_relic(settings).cmb_excess(settings.alpha, settings.f_eff)
    except NoRelicCoupling:
        return cell(caption, _NOT_COMPUTED)
    judged = Verdict("excluded", "bad") if excess > 1 else Verdict("allowed", "good")
    return cell(caption, strong(excess, 2, "× bound") + badge(judged))


def _remarks(settings: Settings) -> str:
    words = _CONVENTIONS[settings.conventions]
    if thermal_relic(settings).captures:
        words += f" {capture.CAVEAT}"
    words += f" The CMB bound assumes {cmb.ASSUMPTION}."
    return remark(f"{with_symbols(relic_coupling(settings).message)} {words}")


class Relic(Tab):
    plots = (ABUNDANCE, RELIC_COUPLING, DENSITY, ALLOWED)
    options: ClassVar[Mapping[str, Sequence[str]]] = {
        "Freeze-out": ("mediator", "conventions", "relic_sommerfeld", "bound_states", "t_kd_mev"),
        "CMB bound": ("f_eff", "shade_cmb"),
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.results = ResultsLine((_coupling, _density, _cmb, _remarks), "Relic results")
