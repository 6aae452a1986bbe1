"""Slow, plain answers to check the solver against. Nothing here imports `sidm_model`.

Lengths are in 1/m_φ and cross sections in π/m_φ². `sign` is +1 for attraction, −1 for repulsion.
"""

import numpy as np
from scipy import integrate, special

SIGNS = {"attractive": 1, "repulsive": -1}


def tolerance(kappa, b, potential):
    """The relative accuracy that the solver promises."""
    winding = (potential != "repulsive") & (kappa > 100) & (b > 20 * kappa**2)
    return np.where(kappa <= 10, 1e-4, np.where(winding, 1e-2, 1e-3))


def _regular_solutions(kappa, b, sign, ells, radius):
    """u and u′ at `radius`, both over radius^(l+1), for the waves that start as r^(l+1)."""

    def slope(r, state):
        # The radial equation for y = u/r^(l+1), which neither overflows nor starts at zero.
        y, dy = np.split(state, 2)
        return np.r_[dy, -2 * (ells + 1) / r * dy - (kappa**2 + sign * b * np.exp(-r) / r) * y]

    start = 1e-6 / max(1, b, kappa)
    first_slope = -sign * b / (2 * ells + 2)
    state = np.r_[1 + first_slope * start, first_slope]
    solution = integrate.solve_ivp(
        slope, (start, radius), state, "DOP853", t_eval=[radius], rtol=1e-11, atol=1e-290
    )
    y, dy = np.split(solution.y[:, -1], 2)
    return y, dy + (ells + 1) / radius * y


def partial_waves(kappa, b, sign):
    """The phase shifts modulo π, and the s- and p-wave Sommerfeld factors."""
    radius = 25 + np.log1p(b)
    ells = np.arange(int(kappa * (radius - 13)) + 8)
    u, du = _regular_solutions(kappa, b, sign, ells, radius)
    x = kappa * radius

    def wronskian(bessel):
        value = bessel(ells, x)
        return u * (value + x * bessel(ells, x, derivative=True)) - du / kappa * x * value

    sine, cosine = wronskian(special.spherical_jn), wronskian(special.spherical_yn)
    free_amplitudes = np.array([1 / x, 3 / x**2])
    return np.arctan(sine / cosine), (free_amplitudes / np.hypot(sine, cosine)[:2]) ** 2


def cross_sections(kappa, delta):
    """The partial-wave sums."""
    ell = np.arange(len(delta))
    viscous = ((ell + 1) * (ell + 2) / (2 * ell + 3))[:-2] * np.sin(delta[2:] - delta[:-2]) ** 2
    sums = {
        "total": np.sum((2 * ell + 1) * np.sin(delta) ** 2),
        "transfer": np.sum(ell[1:] * np.sin(np.diff(delta)) ** 2),
        "viscosity": viscous.sum(),
        "viscosity_even": 2 * viscous[::2].sum(),
        "viscosity_odd": 2 * viscous[1::2].sum(),
    }
    return {kind: 4 * value / kappa**2 for kind, value in sums.items()}


def differential(kappa, delta, cos_theta):
    """|f(θ)|² from the Legendre series."""
    coefficients = (2 * np.arange(len(delta)) + 1) * np.exp(1j * delta) * np.sin(delta) / kappa
    return np.abs(np.polynomial.legendre.legval(cos_theta, coefficients)) ** 2


def scattering_length(b, sign):
    """Where the straight line that the zero-energy s-wave ends in crosses zero."""
    radius = 30 + np.log1p(b)
    u, du = _regular_solutions(0, b, sign, np.arange(1), radius)
    return radius - u[0] / du[0]


def born(kappa, b):
    """Cross sections from the first Born amplitude, b/(1 + 4κ²t) with t = sin²(θ/2)."""
    x = 4 * kappa**2
    weights = {
        "total": lambda t: 1,
        "transfer": lambda t: 2 * t,
        "viscosity": lambda t: 4 * t * (1 - t),
    }

    def integral(weight):
        # In s = ln(1 + xt), which spreads out the forward peak.
        return integrate.quad(
            lambda s: weight(np.expm1(s) / x) * np.exp(-s), 0, np.log1p(x), epsabs=0
        )[0]

    return {kind: 4 * b**2 / x * integral(weight) for kind, weight in weights.items()}


def coulomb(kappa, b):
    """Rutherford scattering with the Bethe–Bloch logarithm: exact for κ ≫ 1 and β ≪ 1, at any η."""
    beta, eta = b / (2 * kappa**2), b / (2 * kappa)
    log = np.log(2 * kappa) - np.euler_gamma - special.digamma(1 + 1j * eta).real
    return {"transfer": 4 * beta**2 * (log - 0.5), "viscosity": 8 * beta**2 * (log - 1)}


def classical(beta, sign):
    """Cross sections from Newtonian orbits, integrated over the impact parameter."""
    impact = np.geomspace(1e-3 * min(beta, 1), 12 + np.log1p(beta), 6000)

    def radial_energy(r, impact):
        return 1 - (impact / r) ** 2 + sign * 2 * beta * np.exp(-r) / r

    # The turning point is the outermost zero of the radial energy: bracket it, then bisect.
    radii = np.geomspace(impact[0] ** 2 / (10 * beta), 2 * impact[-1], 1500)
    forbidden = radial_energy(radii, impact[:, None]) < 0
    last = len(radii) - 1 - np.argmax(forbidden[:, ::-1], axis=1)
    inner, outer = radii[last], radii[last + 1]
    for _ in range(55):
        middle = (inner + outer) / 2
        allowed = radial_energy(middle, impact) > 0
        inner, outer = np.where(allowed, inner, middle), np.where(allowed, middle, outer)

    # r = r_turn/sin²t removes the square-root singularity at the turning point.
    nodes, weights = special.roots_legendre(96)
    t = np.pi / 4 * (1 + nodes)
    energy = radial_energy(outer[:, None] / np.sin(t) ** 2, impact[:, None])
    swept = impact / outer * (np.sin(2 * t) / np.sqrt(np.abs(energy)) @ weights) * np.pi / 4
    angle = np.pi - 2 * swept
    weighted = {"transfer": 1 - np.cos(angle), "viscosity": np.sin(angle) ** 2}
    return {
        kind: np.trapezoid(2 * impact**2 * value, np.log(impact))
        for kind, value in weighted.items()
    }
