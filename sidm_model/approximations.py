"""The closed formulas of Tulin, Yu and Zurek (TYZ, arXiv:1302.3898), to set beside the solver.

They take the solver's variables, κ = m_X v/2m_φ and b = α m_X/m_φ. Cross sections are in units of
π/m_φ² and differential ones in 1/m_φ². A mixed potential scatters with the mean of both signs and
annihilates with the attractive one.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sidm_model import checks, hulthen
from sidm_model.arguments import elementwise
from sidm_model.checks import Floats
from sidm_model.solver.quantities import ANNIHILATION_SIGN, SCATTERING_SIGNS

__all__ = [
    "born_differential",
    "born_transfer",
    "classical_attractive",
    "classical_repulsive",
    "classical_transfer",
    "coulomb_sommerfeld",
    "hulthen_antiresonances",
    "hulthen_resonances",
    "hulthen_sommerfeld",
    "hulthen_transfer",
    "is_valid",
    "rutherford",
]

# The paper fits the Hulthén range with 1.6 for scattering, but takes π²/6 for annihilation.
_SOMMERFELD_SCREENING = np.pi**2 / 6
_MAX_COUNT = 100_000
# The Hulthén formulas are 0/0 at κ = 0, and have reached their limit long before this.
_SLOWEST = 1e-100


@elementwise("kappa", "b")
def born_transfer(kappa: ArrayLike, b: ArrayLike) -> Any:
    """σ_T = (8b²/x²) [ln(1 + x) − x/(1 + x)], x = 4κ²: the Born limit (TYZ, appendix).

    It holds for b ≪ 1 and either sign.
    """
    kappa, b = checks.kappa_and_b(kappa, b)
    x = 4 * kappa**2
    # The bracket is Σ yⁿ/n from n = 2, with y = x/(1 + x); its closed form cancels at small x.
    series = np.polynomial.polynomial.polyval(x / (1 + x), 1 / np.arange(2, 14)) / (1 + x) ** 2
    large = np.maximum(x, 0.05)
    closed = (np.log1p(large) - large / (1 + large)) / large**2
    return checks.like_input(8 * b**2 * np.where(x < 0.05, series, closed))


@elementwise("kappa", "b", "cos_theta")
def born_differential(kappa: ArrayLike, b: ArrayLike, cos_theta: ArrayLike) -> Any:
    """dσ/dΩ = b² / [1 + 2κ²(1 − cos θ)]²: the Born limit (TYZ, appendix)."""
    b, momentum_transfer_squared = _b_and_transfer(kappa, b, cos_theta)
    return checks.like_input((b / (1 + momentum_transfer_squared)) ** 2)


@elementwise("kappa", "b", "cos_theta")
def rutherford(kappa: ArrayLike, b: ArrayLike, cos_theta: ArrayLike) -> Any:
    """dσ/dΩ = b² / [2κ sin(θ/2)]⁴: Rutherford's formula (TYZ, section IV C).

    It is infinite at cos θ = 1, where only the mediator's mass keeps the true value finite.
    """
    b, momentum_transfer_squared = _b_and_transfer(kappa, b, cos_theta)
    with np.errstate(divide="ignore", over="ignore"):
        return checks.like_input((b / momentum_transfer_squared) ** 2)


@elementwise("beta")
def classical_attractive(beta: ArrayLike) -> Any:
    """σ_T in three pieces: the attractive classical fit (TYZ, appendix, after Khrapak et al.).

        4β² ln(1 + 1/β)               β < 0.1
        8β² / (1 + 1.5 β^1.65)        0.1 ≤ β < 1000
        [ln β + 1 − 1/(2 ln β)]²      β ≥ 1000

    Here β = b/2κ². The published pieces do not meet, and we leave their steps in.
    """
    beta = checks.positive("beta", beta)
    pieces = [
        lambda x: 4 * x**2 * (np.log1p(x) - np.log(x)),
        lambda x: (np.log(x) + 1 - 0.5 / np.log(x)) ** 2,
        lambda x: 8 * x**2 / (1 + 1.5 * x**1.65),
    ]
    return checks.like_input(np.piecewise(beta, [beta < 0.1, beta >= 1e3], pieces))


@elementwise("beta")
def classical_repulsive(beta: ArrayLike) -> Any:
    """σ_T in two pieces: the repulsive classical fit (TYZ, appendix, after Khrapak et al.).

        2β² ln(1 + 1/β²)         β < 1
        (ln 2β − ln ln 2β)²      β ≥ 1

    Here β = b/2κ². The published pieces do not meet, and we leave their step in.
    """
    beta = checks.positive("beta", beta)
    pieces = [
        lambda x: 2 * x**2 * (np.log1p(x**2) - 2 * np.log(x)),
        lambda x: (np.log(2 * x) - np.log(np.log(2 * x))) ** 2,
    ]
    return checks.like_input(np.piecewise(beta, [beta < 1], pieces))


@elementwise("kappa", "b")
def classical_transfer(kappa: ArrayLike, b: ArrayLike, potential: str) -> Any:
    """σ_T from the classical fit for this sign, at β = b/2κ² (TYZ, appendix)."""
    kappa, b = checks.kappa_and_b(kappa, b)
    with np.errstate(divide="ignore", over="ignore"):
        beta = b / (2 * kappa**2)
    at_rest = beta > 1e300  # both fits grow as ln²β, without a limit
    beta = np.where(at_rest, 1.0, beta)
    fits = {1.0: classical_attractive, -1.0: classical_repulsive}
    by_sign = [fits[sign](beta) for sign in _scattering_signs(potential)]
    return checks.like_input(np.where(at_rest, np.inf, np.mean(by_sign, axis=0)))


@elementwise("kappa", "b")
def hulthen_transfer(kappa: ArrayLike, b: ArrayLike, potential: str, screening: float = 1.6) -> Any:
    """σ_T = 4 sin²δ₀/κ², δ₀ = arg[iΓ(2ip)/Γ(λ₊)Γ(λ₋)]: the Hulthén s-wave (TYZ, section VI).

    Here λ± = 1 + ip ± √(c − p²), p = κ/screening and c = b/screening, with −c for repulsion.
    `screening` is the Hulthén screening mass over m_φ, which the paper calls κ.
    """
    kappa, b = checks.kappa_and_b(kappa, b)
    kappa, screening = np.maximum(kappa, _SLOWEST), _screening(screening)
    by_sign = [
        (2 * np.sin(hulthen.phase_shift(kappa / screening, sign * b / screening)) / kappa) ** 2
        for sign in _scattering_signs(potential)
    ]
    return checks.like_input(np.mean(by_sign, axis=0))


def hulthen_resonances(count: int, screening: float = 1.6) -> Floats:
    """b = screening · n² for n = 1 … count: the Hulthén s-wave resonances (TYZ, section VI)."""
    count = checks.whole("count", count, 0, _MAX_COUNT)
    return _screening(screening) * np.arange(1.0, count + 1) ** 2


def hulthen_antiresonances(count: int, screening: float = 1.6) -> Floats:
    """b = screening · r², 2γ + ψ(1 + r) + ψ(1 − r) = 0: Hulthén antiresonances (TYZ, section VI).

    The first `count` of them. One lies between each pair of neighbouring resonances.
    """
    from scipy.optimize import brentq  # slow to import

    count = checks.whole("count", count, 0, _MAX_COUNT)
    screening = _screening(screening)

    def condition(r: float) -> float:
        # ψ(1 − r) = ψ(r) + π cot πr; multiplying through by sin πr removes the poles.
        smooth = 2 * np.euler_gamma + special.digamma(1 + r) + special.digamma(r)
        return smooth * np.sin(np.pi * r) + np.pi * np.cos(np.pi * r)

    roots = np.array([brentq(condition, n, n + 1) for n in range(1, count + 1)])
    return screening * roots**2


@elementwise("kappa", "b")
def hulthen_sommerfeld(kappa: ArrayLike, b: ArrayLike, potential: str, ell: int = 0) -> Any:
    """S_s = (πc/p) sinh 2πp / [cosh 2πp − cos 2π√(c − p²)] (TYZ, section VII, after Cassel).

    For `ell` = 1, S_p = S_s [(c − 1)² + 4p²]/(1 + 4p²). Here p = 6κ/π² and c = 6b/π², with −c for
    repulsion.
    """
    kappa, b = checks.kappa_and_b(kappa, b)
    ell = checks.whole("ell", ell, 0, 1)
    p = np.maximum(kappa, _SLOWEST) / _SOMMERFELD_SCREENING
    c = _annihilation_sign(potential) * b / _SOMMERFELD_SCREENING
    factor = hulthen.sommerfeld(p, c)
    if ell == 1:
        factor = factor * ((c - 1) ** 2 + 4 * p**2) / (1 + 4 * p**2)
    return checks.like_input(factor)


@elementwise("kappa", "b")
def coulomb_sommerfeld(kappa: ArrayLike, b: ArrayLike, potential: str, ell: int = 0) -> Any:
    """S_s = 2πη/(1 − e^(−2πη)) and S_p = (1 + η²) S_s: the m_φ → 0 limit of TYZ, section VII.

    Here η = b/2κ = α/v, with −η for repulsion.
    """
    kappa, b = checks.kappa_and_b(kappa, b)
    ell = checks.whole("ell", ell, 0, 1)
    with np.errstate(divide="ignore", over="ignore"):
        # Repulsion has left nothing of S long before η = −1000.
        eta = np.maximum(_annihilation_sign(potential) * b / (2 * kappa), -1e3)
        factor = 1 / special.exprel(-2 * np.pi * eta)
        return checks.like_input(factor * (1 + eta**2) if ell == 1 else factor)


@elementwise("kappa", "b")
def is_valid(name: str, kappa: ArrayLike, b: ArrayLike) -> Any:
    """born: b < 1; classical: b ≥ 1 and 2κ ≥ 1; hulthen: 2κ < 1 (TYZ, Fig. 1 and appendix).

    These are the paper's regimes, not error bounds: near an edge a formula can be far off.
    """
    kappa, b = checks.kappa_and_b(kappa, b)
    regimes = {"born": b < 1, "classical": (b >= 1) & (2 * kappa >= 1), "hulthen": 2 * kappa < 1}
    return checks.like_input(regimes[checks.choice("name", name, regimes)])


def _b_and_transfer(kappa: ArrayLike, b: ArrayLike, cos_theta: ArrayLike) -> tuple[Floats, Floats]:
    """b, and the squared momentum transfer in units of m_φ²."""
    kappa, b = checks.kappa_and_b(kappa, b)
    kappa, b, cos_theta = checks.broadcast(kappa=kappa, b=b, cos_theta=checks.cosine(cos_theta))
    return b, 2 * kappa**2 * (1 - cos_theta)


def _scattering_signs(potential: str) -> tuple[float, ...]:
    return SCATTERING_SIGNS[checks.choice("potential", potential, checks.POTENTIALS)]


def _annihilation_sign(potential: str) -> float:
    return ANNIHILATION_SIGN[checks.choice("potential", potential, checks.POTENTIALS)]


def _screening(value: float) -> float:
    return checks.single("screening", checks.positive("screening", value))
