"""The line of results: the regime, and the average in each kind of halo with its verdict."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import panel as pn

from dashboard.plots.typeset import rounded, to_html, with_symbols
from dashboard.state.coupling import relic_coupling
from dashboard.state.settings import Remembered, Settings
from dashboard.ui.widgets import Markup
from sidm_model.scenario import Result
from sidm_model.scenario.halos import LEVEL_KEYS

TONES = {"allowed": "good", "marginal": "marginal", "excluded": "bad"}
_NOT_THE_JUDGE = (
    "You chose the measurements to judge the halos. Grey chips say what the paper’s levels would, "
    "and the two often disagree."
)


class Verdict(NamedTuple):
    words: str
    tone: str  # one of TONES, or "aside" for what does not count


def chip(settings: Settings, key: str) -> tuple[Result, str]:
    """One of the verdict's tests, and its badge. One that does not count is grey, and says so."""
    if key in settings.scenario.applicable:
        test = settings.scenario.test(key)
        return test, badge(Verdict(test.words, TONES.get(test.status, "aside")))
    if key in ("cmb", "mediator"):
        supposed, words = settings.supposing(decays="visible"), "{} if visible"
    else:
        judge = "levels" if key in LEVEL_KEYS else "measurements"
        supposed, words = settings.supposing(halos=judge), "{}, not counted"
    test = supposed.scenario.test(key)
    return test, badge(Verdict(words.format(test.words), "aside"))


def cell(caption: str, value: str) -> str:
    return (
        f'<div class="result"><p class="hint">{caption}</p><div class="value">{value}</div></div>'
    )


def strong(value: float, digits: int = 3, unit: str = "") -> str:
    return f"<span><strong>{rounded(value, digits)}</strong> {unit}</span>"


def _regime(settings: Settings) -> str:
    model, v = settings.model, settings.v_kms
    numbers = f"$b$ = {rounded(model.b)} · $κ$ = {rounded(model.kappa(v))}"
    regime = model.regime(v).capitalize()
    return cell(to_html(numbers), f"<span><strong>{regime}</strong> at {v:g} km/s</span>")


def _averages(settings: Settings) -> str:
    cells = []
    for halo, key in zip(settings.halos, LEVEL_KEYS, strict=True):
        test, judged = chip(settings, key)
        cells.append(
            cell(
                f'<span class="halo" style="--halo: var(--sidm-{halo.key})">{halo.name}</span> '
                + to_html(f"$⟨σ_T⟩/m_X$ at {halo.v0_kms:g} km/s"),
                strong(test.value or 0.0, unit="cm²/g") + judged,
            )
        )
    if settings.judge != "levels":
        cells.append(remark(_NOT_THE_JUDGE))
    return "".join(cells)


def badge(judged: Verdict) -> str:
    return f'<span class="verdict {judged.tone}">{judged.words}</span>'


def remark(text: str, tone: str = "") -> str:
    """A line under the cells."""
    return f'<p class="remark {tone}">{to_html(text)}</p>'


def leftover_warning(settings: Settings) -> str:
    """Why α is not the relic coupling that the visitor asked for, or else nothing."""
    if settings.coupling == "free" or (found := relic_coupling(settings)).alpha is not None:
        return ""
    return with_symbols(f"{found.message} The plots use α = {settings.alpha:.4g}.")


def missing_coupling(settings: Settings) -> str:
    return remark(warning, "bad") if (warning := leftover_warning(settings)) else ""


class ResultsLine(pn.viewable.Viewer):
    """A `Follower`: a row of cells. Each of `parts` gives some of them, as HTML."""

    def __init__(
        self,
        parts: Sequence[Callable[[Settings], str]] = (_regime, _averages, missing_coupling),
        label: str = "Results",
    ) -> None:
        super().__init__()
        self._parts, self._label = [Remembered(part) for part in parts], label
        self.markup = Markup(sizing_mode="stretch_width", margin=(0, 0, 8, 0))

    def __panel__(self) -> Markup:
        return self.markup

    def compute(self, settings: Settings) -> str:
        return "".join(part(settings) for part in self._parts)

    def display(self, result: str) -> None:
        self.markup.html = f'<section class="results" aria-label="{self._label}">{result}</section>'

    def fail(self, message: str) -> None:
        self.display(cell("Results", to_html(message)))
