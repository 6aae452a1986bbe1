"""A galaxy's fit in numbers."""

import math

from dashboard.plots.typeset import literal, rounded, to_html
from dashboard.state.settings import Settings
from dashboard.tabs.halos.galaxy.live import Frame, LiveFits
from dashboard.ui.results import (
    ResultsLine,
    Verdict,
    badge,
    cell,
    missing_coupling,
    remark,
    strong,
)
from sidm_model.galaxies import Estimate, GalaxyFit


def _with_error(estimate: Estimate) -> tuple[str, str]:
    """Both to the error's second digit, though to no more than two decimals."""
    value, error = estimate
    if not 0 < error < math.inf:
        return rounded(value), "(fixed)" if error == 0 else "(undetermined)"
    places = min(max(1 - math.floor(math.log10(error)), 0), 2)
    places += error < 0.01
    return f"{value:.{places}f}", f"± {error:.{places}f}"


def _chi2(caption: str, fit: GalaxyFit | str, aside: str = "") -> str:
    if isinstance(fit, str):
        return cell(to_html(caption), "<span><strong>No fit</strong></span>")
    value = f"<span><strong>{fit.chi2:.1f}</strong> ({fit.chi2_data:.1f} without priors)</span>"
    if aside:
        value = f"<span><strong>{fit.chi2:.1f}</strong></span>{badge(Verdict(aside, 'aside'))}"
    return cell(to_html(caption), value)


def _halo(fit: GalaxyFit) -> str:
    mass, error = _with_error(fit.log10_m200)
    return cell(
        to_html(f"$σ_{{eff}}/m_X$ at $V_{{max}}$ = {rounded(fit.v_max_kms)} km/s"),
        strong(fit.sigma_over_m, unit="cm²/g"),
    ) + cell(
        to_html("Halo mass, log$_{10}(M_{200}/M_⊙)$"),
        f"<span><strong>{mass}</strong> {error}</span>",
    )


def _parameters(fit: GalaxyFit) -> str:
    named = (
        ("Concentration", fit.concentration, ""),
        ("disc $M/L$", fit.upsilon_disk, ""),
        ("bulge $M/L$", fit.upsilon_bulge, ""),
        ("distance", fit.distance_mpc, " Mpc"),
        ("inclination", fit.inclination_deg, "°"),
    )
    words = []
    for name, estimate, unit in named:
        if estimate is not None:
            value, error = _with_error(estimate)
            parts = (value, f"{error}{unit}") if "±" in error else (f"{value}{unit}", error)
            words.append(" ".join((name, *parts)))
    return f"{' · '.join(words)}. This does not enter the verdict."


def _line(frame: Frame) -> str:
    fits, fit = frame.fits, frame.fits.model
    ended = isinstance(fit, GalaxyFit) and fit.at_end
    aside = "not yet refitted" if not fits.finished else "model ends: no limit" if ended else ""
    kind = "synthetic " * fits.galaxy.synthetic
    cells = _chi2(f"This model’s $χ^2$, {fits.galaxy.r_kpc.size} {kind}points", fit, aside)
    cells += _chi2("NFW’s $χ^2$", fits.nfw)
    if isinstance(fit, str):
        cells += remark(literal(f"{fit[:1].upper()}{fit[1:]}."))
    else:
        cells += _halo(fit) + remark(_parameters(fit))
    if frame.missing:
        cells += remark(literal(f"{frame.missing} {fits.galaxy.label} is shown instead."), "bad")
    return cells


class GalaxyResults(ResultsLine):
    def __init__(self, live: LiveFits) -> None:
        super().__init__((missing_coupling,))
        self._live = live

    def compute(self, settings: Settings) -> str:
        return _line(self._live.compute(settings)) + super().compute(settings)
