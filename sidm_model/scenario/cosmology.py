"""The tests of the early universe: the density that freeze-out leaves, and the CMB.

For asymmetric dark matter (Graesser, Shoemaker and Vecchi, arXiv:1103.2771), let s be the observed
density over what symmetric freeze-out leaves. The ratio r of X̄ to X solves
ln r = −2s(1 − r)/(1 + r), and the CMB's signal falls by 4r/(1 + r)².
"""

import math
from typing import Any

import numpy as np

from sidm_model.relic import NoRelicCoupling, ThermalRelic
from sidm_model.scenario.results import (
    EXCLUDED,
    NOT_APPLICABLE,
    STATUSES,
    Result,
    grade,
    room,
    written,
)
from sidm_model.units import MEV_PER_GEV

# Ωh² over the observed density
ALLOWED_RATIOS, MARGINAL_RATIOS = (0.9, 1.1), (0.5, 2.0)
MOST_ANTIPARTICLES = 0.01
# The s at which r reaches that: 2.35
LEAST_DEPLETION = -math.log(MOST_ANTIPARTICLES) / 2 * (1 + MOST_ANTIPARTICLES)
LEAST_DEPLETION /= 1 - MOST_ANTIPARTICLES
_PLANCK = "Planck 2018, arXiv:1807.06209"
_NO_CHANNEL = "With m_φ not below m_X, dark matter cannot annihilate into its mediator"


def antiparticle_ratio(density_ratio: Any) -> Any:
    """r, where symmetric freeze-out leaves this multiple of the observed density. 1 from 1 up."""
    s = 1 / np.clip(density_ratio, 1e-6, 1 - 1e-12)
    # With r = exp(−2u) it reads u = s·tanh u. Newton's steps fall to the root from above.
    u = np.minimum(s, np.sqrt(3 * s * (s - 1)))
    for _ in range(6):
        tanh = np.tanh(u)
        u = u - (u - s * tanh) / (1 - s * (1 - tanh**2))
    with np.errstate(under="ignore"):
        return np.where(np.asarray(density_ratio) < 1, np.exp(-2 * u), 1.0)


def cmb_suppression(density_ratio: Any) -> Any:
    """What an asymmetry leaves of the CMB's signal."""
    r = antiparticle_ratio(density_ratio)
    return 4 * r / (1 + r) ** 2


def relic_grade(density_ratio: Any, asymmetric: bool) -> Any:
    """From symmetric freeze-out's Ωh² over the observed one; infinite if there is no freeze-out."""
    ratio = np.asarray(density_ratio)
    if asymmetric:
        # The symmetric relic coupling leaves no room, whichever way its last digits fall.
        return grade(ratio < 1 / LEAST_DEPLETION, ratio < 1 - 1e-4)
    return grade(
        *((low <= ratio) & (ratio <= high) for low, high in (ALLOWED_RATIOS, MARGINAL_RATIOS))
    )


def cmb_grade(excess: Any) -> Any:
    """From the signal over Planck's bound."""
    return grade(np.asarray(excess) <= 1, False)


def left_over(relic: ThermalRelic, alpha: float) -> float:
    """Ωh² from symmetric freeze-out; infinite where there is none."""
    try:
        return relic.freeze_out(alpha).omega_h2
    except NoRelicCoupling:
        return math.inf


def _symmetric(omega_h2: float, target: float) -> Result:
    ratio, (low, high) = omega_h2 / target, ALLOWED_RATIOS
    graded = int(relic_grade(ratio, asymmetric=False))
    margin, edge = min((ratio / low, low), (high / ratio, high))
    share = f"{written(ratio)} times" if graded else "within 10% of"
    return Result(
        key="relic",
        status=STATUSES[graded],
        value=omega_h2,
        limit=edge * target,
        margin=margin,
        quantity="Ωh²",
        unit="",
        requirement=f"{low * target:.3g} to {high * target:.3g} "
        f"(marginal {MARGINAL_RATIOS[0] * target:.3g} to {MARGINAL_RATIOS[1] * target:.3g})",
        words=("too much" if ratio > 1 else "too little") if graded else "as observed",
        message=f"Freeze-out leaves Ωh² = {written(omega_h2)}, {share} the observed {target:g}.",
        source=_PLANCK,
    )


def _asymmetric(ratio: float) -> Result:
    graded, r = int(relic_grade(ratio, asymmetric=True)), float(antiparticle_ratio(ratio))
    few = (
        f"only {written(r, 2)} antiparticles a particle" if r > 1e-9 else "almost no antiparticles"
    )
    words, message = (
        ("leaves room", f"Annihilation leaves {few}, so an asymmetry can set the density."),
        (
            "partly mixed",
            f"Annihilation leaves {written(r, 2)} antiparticles a particle, so dark matter is "
            "only partly asymmetric.",
        ),
        (
            "too much",
            f"Freeze-out leaves {written(ratio)} times the observed density, and an asymmetry "
            "can only add to it.",
        ),
    )[graded]
    return Result(
        key="relic",
        status=STATUSES[graded],
        value=r,
        limit=MOST_ANTIPARTICLES,
        margin=room(1 / LEAST_DEPLETION, ratio),  # in the density: r itself soon underflows
        quantity="antiparticle ratio r",
        unit="",
        requirement=f"< {MOST_ANTIPARTICLES:g} (marginal below 1)",
        words=words,
        message=message,
        source=f"Graesser, Shoemaker and Vecchi, arXiv:1103.2771; {_PLANCK}",
    )


def relic_test(relic: ThermalRelic, omega_h2: float, asymmetric: bool) -> Result:
    """`omega_h2` is from `left_over`. No real cross section leaves less than unitarity does."""
    target, least = relic.target_omega_h2, relic.least_omega_h2()
    found = (
        _asymmetric(max(omega_h2, least) / target) if asymmetric else _symmetric(omega_h2, target)
    )
    if math.isinf(omega_h2):
        why = "Dark matter leaves equilibrium while it is still relativistic"
        if relic.m_phi_mev >= MEV_PER_GEV * relic.m_x_gev:
            why = _NO_CHANNEL
        message = f"{why}, so far too much is left."
        return found._replace(value=None, words="no freeze-out", message=message)
    if omega_h2 >= least:
        return found
    if asymmetric:
        return found._replace(
            message=f"{found.message[:-1]} (at the unitarity limit, which this α is past)."
        )
    return found._replace(
        status=STATUSES[EXCLUDED],
        margin=min(found.margin or 0.0, omega_h2 / least),
        words="past unitarity",
        message=f"This α is past unitarity: it gives Ωh² = {written(omega_h2)}, but no real cross "
        f"section leaves less than {written(least)}.",
    )


def cmb_test(relic: ThermalRelic, alpha: float, f_eff: float, suppression: float) -> Result:
    """`suppression` is 1 for symmetric dark matter, and else from `cmb_suppression`."""
    found = Result(
        key="cmb",
        status=NOT_APPLICABLE,
        value=None,
        limit=1.0,
        margin=None,
        quantity="signal",
        unit="× bound",
        requirement="≤ 1",
        words=NOT_APPLICABLE,
        message=f"{_NO_CHANNEL}, so there is no signal to test.",
        source=_PLANCK,
    )
    try:
        excess = relic.cmb_excess(alpha, f_eff) * suppression
    except NoRelicCoupling:
        return found
    status = STATUSES[int(cmb_grade(excess))]
    amount = f"{written(excess, 2)} times" if excess > 1e-20 else "next to none of"
    message = f"Annihilation at recombination gives {amount} the energy that Planck allows."
    return found._replace(
        status=status, value=excess, margin=room(1.0, excess), words=status, message=message
    )
