"""σ_T wave by wave: σ_T k²/4π = Σ (l+1) sin²(δ_(l+1) − δ_l)."""

import math
from typing import NamedTuple

import numpy as np

from sidm_model import checks
from sidm_model.arguments import public
from sidm_model.checks import MAX_B, MAX_KAPPA, POTENTIALS, Floats
from sidm_model.solver.deflection import barrier_top, deflection_angles
from sidm_model.solver.partial_waves import DIGITS, SMALLEST_KAPPA, Complexes, exact_phases
from sidm_model.solver.quantities import SCATTERING_SIGNS
from sidm_model.solver.semiclassical import semiclassical_phases

# Up to this κ every phase comes from the Schrödinger equation; beyond, from the deflection angle.
EXACT_WAVES_UNTIL = 100.0
_EVERY_SHARE_UNTIL = 200.0
_RUNNING_SUM_UNTIL = 1e5  # some two million waves


class WaveShares(NamedTuple):
    """Fractions of σ_T, for every l or (if `sampled`) for a rising sample of l."""

    ell: Floats
    share: Floats  # of the term l alone
    running: Floats  # of all terms up to l, sampled or not
    exact: bool  # whether the phases solve the Schrödinger equation; else they are semiclassical
    sampled: bool

    def l_max(self, fraction: float = 0.99) -> int:
        """The first l at which the sum reaches this fraction of σ_T."""
        fraction = checks.single("fraction", checks.within("fraction", fraction, 0, 1))
        return int(self.ell[np.argmax(self.running >= fraction)])


@public
def running_sum(kappa: float, b: float, potential: str = "attractive") -> tuple[Floats, Floats]:
    """Every l_max, and σ_T in π/m_φ² truncated there as in the paper's Fig. 2. κ is at most 1e5.

    The terms are those of ∫dσ − ∫cos θ dσ,

        (2l+1) sin²δ_l − 2(l+1) sin δ_l sin δ_(l+1) cos(δ_(l+1) − δ_l)

    so the sum can be negative until it has converged. `wave_shares` has terms that never are.
    """
    kappa, couplings = _checked(kappa, b, potential, _RUNNING_SUM_UNTIL)
    sums = []
    for g in couplings:
        phases = _phases(kappa, g, absolute=True)
        sums.append(np.cumsum(_terms(phases)) - np.arange(1, phases.size) * phases[1:].imag ** 2)
    return np.arange(float(sums[0].size)), 4 / kappa**2 * np.mean(sums, axis=0)


@public
def wave_shares(kappa: float, b: float, potential: str = "attractive") -> WaveShares:
    """The share of σ_T in each term (l+1) sin²(δ_(l+1) − δ_l). Above κ = 200, in a sample."""
    kappa, couplings = _checked(kappa, b, potential, MAX_KAPPA)
    sampled = kappa > _EVERY_SHARE_UNTIL
    if sampled:
        numbers = _sample(kappa, abs(couplings[0]) / (2 * kappa**2))
        angles = [deflection_angles(g / (2 * kappa**2), numbers / kappa) for g in couplings]
        terms = numbers * np.mean(np.sin(np.array(angles) / 2) ** 2, axis=0)
        # The terms that are skipped lie on a straight line between their neighbours.
        skipped = (np.diff(numbers) - 1) * (terms[1:] + terms[:-1]) / 2
        running = np.cumsum(terms + np.append(0, skipped))
    else:
        terms = np.mean([_terms(_phases(kappa, g, absolute=False)) for g in couplings], axis=0)
        numbers, running = np.arange(1.0, terms.size + 1), np.cumsum(terms)
    total = max(running[-1], np.finfo(float).tiny)
    return WaveShares(
        numbers - 1, terms / total, running / total, kappa <= EXACT_WAVES_UNTIL, sampled
    )


def _checked(kappa: float, b: float, potential: str, limit: float) -> tuple[float, list[float]]:
    signs = SCATTERING_SIGNS[checks.choice("potential", potential, POTENTIALS)]
    kappa = checks.single("kappa", checks.from_zero("kappa", kappa, limit))
    b = checks.single("b", checks.positive("b", b, MAX_B))
    return max(kappa, SMALLEST_KAPPA), [sign * b for sign in signs]


def _phases(kappa: float, g: float, absolute: bool) -> Complexes:
    if kappa <= EXACT_WAVES_UNTIL:
        return np.asarray(exact_phases(kappa, g, DIGITS))
    return np.asarray(semiclassical_phases(kappa, g, absolute))


def _terms(phases: Complexes) -> Floats:
    return np.arange(1.0, phases.size) * (phases[1:] * phases[:-1].conj()).imag ** 2


def _sample(kappa: float, beta: float) -> Floats:
    """Values of l + 1: even in the logarithm, even in l, and closing in on the barrier top."""
    last = kappa * (math.log(max(1.0, beta)) + 7)
    parts = [np.geomspace(1, last, 1500), np.linspace(1, last, 1500)]
    if beta > 1:
        offsets = np.geomspace(1e-5, 0.1, 200)
        parts.append(kappa * barrier_top(beta)[1] * (1 + np.append(-offsets, offsets)))
    return np.unique(np.rint(np.concatenate(parts)))
