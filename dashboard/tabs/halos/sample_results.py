"""What all galaxies say in words: a line of results, who drives them, and how to read them."""

import html
import math

from dashboard.plots.halos.sample import whose
from dashboard.plots.typeset import rounded, to_html
from dashboard.state import State
from dashboard.state.sample import (
    has_masses,
    has_sample,
    masses_for,
    members,
    sample_for,
    with_uploads,
)
from dashboard.state.settings import Settings
from dashboard.ui.results import ResultsLine, Verdict, badge, cell, missing_coupling, strong
from sidm_model.galaxies import MODEL_ERROR, SPARC_CITATION, Preference
from sidm_model.galaxies.sample import DRIVERS


def _sigma(value: float) -> str:
    return rounded(value, 2) if value else "0"


def _range(one: Preference) -> str:
    high = "the model’s end" if math.isinf(one.high) else _sigma(one.high)
    return f"({_sigma(one.low)} to {high})"


def _signed(value: float) -> str:
    return f"{round(value, 1) + 0.0:+,.1f}".replace("-", "−").replace("+0.0", "0.0")


class SampleResults(ResultsLine):
    """It remembers nothing, as the same settings give more once a job has ended."""

    def __init__(self, state: State) -> None:
        super().__init__(())
        self._state = state

    def compute(self, settings: Settings) -> str:
        settings = Settings(with_uploads(settings.values, self._state))
        aside = badge(Verdict("not part of the verdict", "aside"))
        if not has_sample(settings):
            return cell("All galaxies", f"<span>Not ready yet</span>{aside}")
        sample, model = sample_for(settings), settings.model
        overall, past = sample.overall, len(sample.past_end(model))
        best = f"<strong>{_sigma(overall.sigma_over_m)}</strong> cm²/g {_range(overall)}"
        own = f"<strong>{_signed(sample.chi2(model) - overall.chi2_nfw)}</strong>"
        if past:
            own += f" ({past} past the model’s end)"
        if 2 * past > len(sample.profiles):
            own = f"<strong>The model ends</strong> for {past} of them"
        cells = [
            cell(to_html(f"Best $σ/m$, {whose(settings)}"), f"<span>{best}</span>"),
            cell(to_html("$χ^2$ of this model minus NFW’s"), f"<span>{own}</span>{aside}"),
        ]
        if has_masses(settings):
            masses = masses_for(settings)
            caption = f"Best $m_X$ and $m_φ$, where it is {_signed(masses.chi2 - overall.chi2_nfw)}"
            both = strong(masses.m_x_gev, 3, "GeV, "), strong(masses.m_phi_mev, 3, "MeV")
            cells.append(cell(to_html(caption), f"<span>{''.join(both)}</span>"))
        return "".join(cells) + missing_coupling(settings)


def _section(title: str, body: str) -> str:
    return (
        f'<section class="limits sample" tabindex="0" aria-label="{title}">'
        f"<h2>{title}</h2>{body}</section>"
    )


def drivers(settings: Settings) -> str:
    title = "Which galaxies drive it"
    if not has_masses(settings):
        return _section(title, '<p class="hint">Not ready yet.</p>')
    sample = sample_for(settings)
    best, own = sample.gains(masses_for(settings).model), sample.gains(settings.model)
    past, names = sample.past_end(settings.model), list(best)[:DRIVERS]
    by_name = {one.name: one for one in sample.profiles}
    heads = ("$χ^2$ minus NFW’s", "$V_{max}$ (km/s)", "At the best masses", "This model")
    rows = ["".join(f'<th scope="col">{to_html(head)}</th>' for head in heads)]
    for name in names:
        mine = "the model ends" if name in past else _signed(-own[name])
        texts = html.escape(name), f"{by_name[name].best_v_max_kms:.0f}", _signed(-best[name]), mine
        rows.append("".join(f"<td>{text}</td>" for text in texts))
    body = f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
    if len(best) > DRIVERS:
        rest, share = sample.without(names).overall, -sum(best[name] for name in names)
        body += (
            f'<p class="hint">These give {_signed(share)} of {_signed(-sum(best.values()))}. '
            f"Without them the best constant is {_sigma(rest.sigma_over_m)} cm²/g {_range(rest)}."
            "</p>"
        )
    return _section(title, body)


def reading(settings: Settings) -> str:
    title = "How to read this"
    if not has_sample(settings):
        wait = "Each galaxy is fitted at 18 cross sections, once for these errors and priors."
        return _section(title, f"<p>{wait} You may look elsewhere meanwhile.</p>")
    sample = sample_for(settings)
    apart = sum(one.reaches_end for one in sample.profiles)
    lines = [html.escape(note) for note in sample.notes if note != MODEL_ERROR]
    lines.append(
        f"<strong>{MODEL_ERROR}</strong> The errors drawn leave that out, and the result also "
        "moves with the error floor. Beating NFW is no evidence against cold dark matter with "
        "feedback."
    )
    lines.append(
        f"Best where the model ends: {apart} of {len(sample.profiles)}. Past its end a galaxy’s "
        "χ² is held level, so the end is no limit. In the grey, most are past it."
    )
    origin = members(settings).origin
    if origin == "uploaded":
        lines.append("Data: your own files, without quality 3 or below 30°. No link holds them.")
    elif origin == "synthetic":
        lines[0] = f"<strong>{lines[0]}</strong> <code>sidm galaxies fetch</code> gets real ones."
    else:
        lines.append(f"Data: quality 1 or 2, inclined by at least 30°, from {SPARC_CITATION}.")
    return _section(title, "".join(f"<p>{line}</p>" for line in lines))
