"""The Halos tab's line of results, and its list of published limits."""

import html

from dashboard.plots.halos.halo import fate_of, halo_of
from dashboard.plots.typeset import rounded, to_html
from dashboard.state.fitting import tally
from dashboard.state.scenario import data_of
from dashboard.state.settings import Settings
from dashboard.ui.results import (
    ResultsLine,
    Verdict,
    badge,
    cell,
    chip,
    missing_coupling,
    remark,
    strong,
)
from dashboard.ui.theme import stylesheet
from dashboard.ui.widgets import Markup
from sidm_model.observations import limits, published_limits
from sidm_model.observations.likelihood import score


def _fit(settings: Settings) -> str:
    data = data_of(settings)
    scored, aside = score(settings.model, data), ""
    if scored.violated:
        aside = f"({scored.violated:,} violated)"
    elif not scored.points:
        aside = "(within the limits)"
    elif scored.measurements < 3:  # two masses can be tuned to any two points
        aside = "(too few to test)"
    return cell(
        to_html(f"$χ^2$ for {tally(data)}"),
        strong(scored.chi2, unit=aside) + chip(settings, "measurements")[1],
    )


def _judges(settings: Settings) -> str:
    agreed = "The two judges of halos, the paper’s levels and the measurements, agree."
    return remark(settings.verdict.disagreement or agreed, "judges")


def _core(settings: Settings) -> str:
    fate, age = fate_of(settings), f"{settings.halo_age_gyr:g} Gyr"
    # A tiny halo can change much, and still have no core that one could see.
    words = "too small to see" if fate.stage == "barely changed" else fate.stage
    stage = badge(Verdict(words, "aside"))
    if fate.profile is None:
        return cell(f"After {age}", strong(fate.tau, 2, to_html("$t_c$")) + stage)
    return cell(
        to_html(f"Core radius at {age} = {rounded(fate.tau, 2)} $t_c$"),
        strong(fate.profile.core_radius_kpc, 2, "kpc") + stage,
    )


def _halo(settings: Settings) -> str:
    fate, v_max = fate_of(settings), halo_of(settings).initial.v_max_kms
    mass = rounded(settings.halo_mass_msun, 2).removeprefix("1.0×")
    return (
        cell(
            to_html(f"$σ_{{eff}}/m_X$ at $V_{{max}}$ = {rounded(v_max)} km/s"),
            strong(fate.sigma_eff_over_m, unit="cm²/g"),
        )
        + cell(
            to_html(f"Collapse time at {mass} $M_⊙$"), strong(fate.collapse_time_gyr, unit="Gyr")
        )
        + _core(settings)
    )


def halo_results() -> ResultsLine:
    return ResultsLine((_fit, _halo, _judges, missing_coupling), "Halo results")


def limits_table() -> Markup:
    rows = []
    for number, limit in enumerate(published_limits(), 1):
        lower = "&lt; " if limit.lower_cm2_per_g is None else f"{limit.lower_cm2_per_g:g}–"
        link = f'href="https://arxiv.org/abs/{limit.arxiv}" target="_blank" rel="noreferrer"'
        cells = (
            f"<b>{number}</b> {html.escape(limit.system)}",
            f"{limit.v_kms:g}",
            f"{lower}{limit.upper_cm2_per_g:g}",
            limit.confidence,
            f"<a {link}>{limit.arxiv}</a>",
        )
        rows.append(f"<tr>{''.join(f'<td>{text}</td>' for text in cells)}</tr>")
        caveat = html.escape(limit.caveat)
        rows.append(f'<tr class="caveat"><td colspan="{len(cells)}">{caveat}</td></tr>')
    heads = "".join(
        f'<th scope="col">{head}</th>' for head in ("System", "km/s", "cm²/g", "Level", "arXiv")
    )
    return Markup(
        html=f'<section class="limits" tabindex="0" aria-label="Published limits">'
        f"<table><tr>{heads}</tr>{''.join(rows)}</table>"
        f'<p class="hint">Claims, not cuts. {limits.CAVEAT}</p></section>',
        css_classes=["listing"],
        stylesheets=[stylesheet("halos")],
        sizing_mode="stretch_both",
        margin=0,
    )
