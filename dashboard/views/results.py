"""The line of results: the regime, and the average in each kind of halo with its verdict."""

from typing import NamedTuple

import panel as pn

from dashboard.settings import Remembered, Settings
from dashboard.typeset import rounded, to_html
from dashboard.widgets import Markup


class Verdict(NamedTuple):
    words: str
    tone: str  # good, marginal or bad


def verdict(halo_key: str, sigma_over_m: float, settings: Settings) -> Verdict:
    """Dwarfs need some scattering; larger halos only bound it."""
    if halo_key == "dwarf":
        if sigma_over_m < settings.dwarf_min:
            return Verdict("too weak", "marginal")
        if sigma_over_m > settings.dwarf_max:
            return Verdict("too strong", "bad")
        return Verdict("in range", "good")
    if sigma_over_m > settings.excluded_above:
        return Verdict("excluded", "bad")
    if sigma_over_m > settings.marginal_above:
        return Verdict("marginal", "marginal")
    return Verdict("allowed", "good")


def _cell(caption: str, value: str) -> str:
    return (
        f'<div class="result"><p class="hint">{caption}</p><div class="value">{value}</div></div>'
    )


def _regime(settings: Settings) -> str:
    model, v = settings.model, settings.v_kms
    numbers = f"$b$ = {rounded(model.b)} · $κ$ = {rounded(model.kappa(v))}"
    regime = model.regime(v).capitalize()
    return _cell(to_html(numbers), f"<span><strong>{regime}</strong> at {v:g} km/s</span>")


def _averages(settings: Settings) -> str:
    halos, cells = settings.halos, []
    means = settings.model.mean_sigma_over_m([halo.v0_kms for halo in halos])
    for halo, mean in zip(halos, means, strict=True):
        words, tone = verdict(halo.key, mean, settings)
        cells.append(
            _cell(
                f'<span class="halo" style="--halo: var(--sidm-{halo.key})">{halo.name}</span> '
                + to_html(f"$⟨σ_T⟩/m_X$ at {halo.v0_kms:g} km/s"),
                f"<span><strong>{rounded(mean)}</strong> cm²/g</span>"
                f'<span class="verdict {tone}">{words}</span>',
            )
        )
    return "".join(cells)


class ResultsLine(pn.viewable.Viewer):
    """A `Follower`."""

    def __init__(self) -> None:
        super().__init__()
        self._parts = [Remembered(_regime), Remembered(_averages)]
        self.markup = Markup(sizing_mode="stretch_width", margin=(0, 0, 8, 0))

    def __panel__(self) -> Markup:
        return self.markup

    def compute(self, settings: Settings) -> str:
        return "".join(part(settings) for part in self._parts)

    def display(self, result: str) -> None:
        self.markup.html = f'<section class="results" aria-label="Results">{result}</section>'

    def fail(self, message: str) -> None:
        self.display(_cell("Results", to_html(message)))
