"""The two-parameter cross sections that simulation codes take, and fits of a model to them.

    rutherford   dσ/dcos θ = σ₀ / (2·[1 + (v/w)²(1 − cos θ)/2]²)
    isotropic    σ = σ₀ / [1 + (v/w)⁴]

The first is exact in the Born limit, with σ₀ = 4πα²m_X²/m_φ⁴ and w = c·m_φ/m_X.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats
from sidm_model.halo import effective_sigma_over_m
from sidm_model.model import YukawaModel

EFFECTIVE = "sigma-eff"  # as a kind: σ_eff, against V_max in place of the relative velocity
FITTED_KINDS = ("transfer", "viscosity", EFFECTIVE)
POOR_FIT = 0.25
_SLOWEST_KMS = 1e-30  # below that, the powers of v/w overflow
_ORDERS = np.arange(12)
# σ_eff's average by the trapezoid rule in ln(v/v₀), where v₀ = √2·0.64·V_max
_V_OVER_V0 = np.exp(np.arange(-5, 2.4, 0.15))
_WEIGHTS = _V_OVER_V0**8 * np.exp(-(_V_OVER_V0**2) / 2)


@elementwise("v_over_w")
def rutherford_form(v_over_w: ArrayLike, kind: str = "transfer") -> Any:
    """σ_T/σ₀ or σ_V/σ₀ of the anisotropic form. σ_V has no factor 3/2."""
    x = checks.from_zero("v_over_w", v_over_w) ** 2
    large, n = np.maximum(x, 0.05), _ORDERS  # below that, the closed forms cancel
    if checks.choice("kind", kind, ("transfer", "viscosity")) == "transfer":
        closed = 2 * (np.log1p(large) - large / (1 + large)) / large**2
        series = 2 * (n + 1) / (n + 2)
    else:
        closed = 4 * ((2 + large) * np.log1p(large) - 2 * large) / large**3
        series = 4 * (n + 1) / ((n + 2) * (n + 3))
    small = np.polynomial.polynomial.polyval(-np.minimum(x, 0.05), series)
    return checks.like_input(np.where(x < 0.05, small, closed))


def _isotropic_form(v_over_w: Floats, kind: str) -> Floats:
    return (1.0 if kind == "transfer" else 2 / 3) / (1 + v_over_w**4)


_FORMS = {"rutherford": rutherford_form, "isotropic": _isotropic_form}


def form_over_sigma0(form: str, v_over_w: Floats, kind: str) -> Any:
    """A form's σ_T, σ_V or σ_eff, over σ₀."""
    if kind != EFFECTIVE:
        return _FORMS[form](v_over_w, kind)
    relative = math.sqrt(2) * 0.64 * v_over_w[..., None] * _V_OVER_V0
    return 1.5 * _FORMS[form](relative, "viscosity") @ _WEIGHTS / _WEIGHTS.sum()


def exact_curve(model: YukawaModel, low: float, high: float, kind: str) -> tuple[Floats, Floats]:
    """Velocities that resolve this kind of cross section, and its value over m at each."""
    if kind != EFFECTIVE:
        return model.sigma_curve(low, high, kind)
    v_max = np.geomspace(low, high, 20 + math.ceil(20 * (math.log10(high) - math.log10(low))))
    return v_max, effective_sigma_over_m(model, v_max)


class FormFit(NamedTuple):
    """`worst_error` is the largest of |form/exact − 1|, and is reached at `worst_v_kms`."""

    sigma0_over_m: float
    w_kms: float
    worst_error: float
    worst_v_kms: float
    warning: str


@public
def fit_form(
    model: YukawaModel, form: str, v_min_kms: float, v_max_kms: float, kind: str = "transfer"
) -> FormFit:
    """σ₀/m and w that keep the form's worst ratio to the exact cross section as small as can be.

    `kind` is "transfer", "viscosity" or "sigma-eff". For the last, the velocities are halos' V_max.
    """
    from scipy.optimize import minimize_scalar  # slow to import

    checks.choice("form", form, _FORMS)
    low, high = checks.rising("v_min_kms", v_min_kms, "v_max_kms", v_max_kms)
    checks.within("v_min_kms", low, _SLOWEST_KMS, high)
    v, exact = exact_curve(model, low, high, checks.choice("kind", kind, FITTED_KINDS))

    def log_ratios(log_w: float) -> Floats:
        return np.log(exact / form_over_sigma0(form, v / math.exp(log_w), kind))

    trials = np.arange(math.log(low) - 16, math.log(high) + 14, 0.25)
    near = trials[np.argmin([np.ptp(log_ratios(trial)) for trial in trials])]
    log_w = minimize_scalar(
        lambda trial: np.ptp(log_ratios(trial)),
        bounds=(near - 0.25, near + 0.25),
        method="bounded",
        options={"xatol": 1e-7},
    ).x
    ratios = log_ratios(log_w)
    log_sigma0 = (ratios.max() + ratios.min()) / 2
    worst = math.expm1(log_sigma0 - ratios.min())

    warning = _warning(exact, worst) if worst > POOR_FIT else ""
    return FormFit(math.exp(log_sigma0), math.exp(log_w), worst, float(v[ratios.argmin()]), warning)


def _warning(exact: Floats, worst: float) -> str:
    error = f"the fit is off by a factor of up to {1 + worst:.3g}"
    # Both forms only fall with v. A curve that rises anywhere has a peak or a dip.
    if (exact / np.minimum.accumulate(exact)).max() > 1 + POOR_FIT:
        return (
            f"This resonant model cannot be put in this form: {error}. "
            "Use a table, or a range of velocities with no peak or dip."
        )
    return (
        f"This form does not suit the model over these velocities: {error}. "
        "A narrower range helps, or use a table."
    )
