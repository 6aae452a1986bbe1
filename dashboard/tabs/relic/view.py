"""The Relic tab: freeze-out, the coupling that it fixes, and the CMB's verdict."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from dashboard.plots import ALLOWED
from dashboard.plots.relic.freeze_out import ABUNDANCE, DENSITY, RELIC_COUPLING
from dashboard.plots.typeset import to_html, with_symbols
from dashboard.state import State
from dashboard.state.coupling import relic_coupling, thermal_relic
from dashboard.state.opening import wrong_mediator
from dashboard.state.settings import Settings
from dashboard.ui.results import ResultsLine, Verdict, badge, cell, chip, remark, strong
from dashboard.ui.tab import Tab
from sidm_model.relic import NoRelicCoupling, capture

_PAPERS_CONVENTIONS = "These numbers follow the paper’s conventions, which are not exact."
_NOT_COMPUTED = "<span>does not apply</span>"


def _coupling(settings: Settings) -> str:
    found = relic_coupling(settings)
    value = badge(Verdict("none works", "bad"))
    if found.alpha:
        value = strong(found.alpha, 4, "the largest of several" if found.several else "")
    return cell(to_html(f"Relic coupling $α_X$, {settings.mediator} mediator"), value)


def _density(settings: Settings) -> str:
    relic = thermal_relic(settings)
    asymmetric = settings.scenario.is_asymmetric
    own = "$Ωh^2$ with no asymmetry" if asymmetric else "$Ωh^2$ of this model"
    captions = to_html(own), to_html("The paper’s estimate, from $x_f$ and $J$")
    judged = "" if wrong_mediator(settings) else chip(settings, "relic")[1]
    try:
        omega_h2 = relic.freeze_out(settings.alpha).omega_h2
        estimate = relic.estimated_freeze_out(settings.alpha)[1]
    except NoRelicCoupling:
        return cell(captions[0], judged or _NOT_COMPUTED) + cell(captions[1], _NOT_COMPUTED)
    return cell(captions[0], strong(omega_h2) + judged) + cell(
        captions[1], strong(estimate, unit="approximately")
    )


def _cmb(settings: Settings) -> str:
    caption = to_html(f"CMB, with $f_{{eff}}$ = {settings.f_eff:g}")
    test, judged = chip(settings, "cmb")
    if test.value is None or wrong_mediator(settings):
        return cell(caption, _NOT_COMPUTED if test.value is None else "<span>see Verdict</span>")
    # An asymmetry can leave hundreds of decades less.
    signal = strong(test.value, 2, "× bound") if test.value > 1e-20 else "<span>no signal</span>"
    return cell(caption, signal + judged)


def _remarks(settings: Settings) -> str:
    words = _PAPERS_CONVENTIONS if settings.conventions == "paper" else ""
    if thermal_relic(settings).captures:
        words += f" {capture.CAVEAT}"
    if settings.decays == "dark":
        words += " The CMB bound does not count, as the mediator decays to dark radiation."
    line = remark(f"{with_symbols(relic_coupling(settings).message)} {words}")
    if mismatch := wrong_mediator(settings):
        line += remark(f"{mismatch} Choose the mediator under “Freeze-out”.", "marginal")
    return line


class Relic(Tab):
    plots = (ABUNDANCE, RELIC_COUPLING, DENSITY, ALLOWED)
    options: ClassVar[Mapping[str, Sequence[str]]] = {
        "Freeze-out": ("mediator", "conventions", "relic_sommerfeld", "bound_states", "t_kd_mev"),
        "CMB bound": ("decays", "f_eff", "shade_cmb"),
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.results = ResultsLine((_coupling, _density, _cmb, _remarks), "Relic results")
