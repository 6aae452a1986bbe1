"""The isothermal core by plain SciPy, in kpc and km/s: it shares no code with the kernels."""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, root

G = 4.30073e-6
RATE = 4 / math.sqrt(math.pi) * 1.98841e33 / 3.0856776e21**2 / 0.97779


def hernquist(mass, scale_kpc):
    return lambda r: mass * r**2 / (r + scale_kpc) ** 2


def plain_core(halo, sigma_over_m, baryon_mass):
    """r₁, the central density and the dispersion, by shooting from a rough guess; or None.

    It does not follow the branch, so near the end it may find no root, or another one.
    """
    rho_s, r_s, _ = halo.initial
    exposure = RATE * sigma_over_m * halo.age_gyr

    def density(r):
        return rho_s * r_s / r / (1 + r / r_s) ** 2

    def mass(r):
        return 4 * math.pi * rho_s * r_s**3 * (math.log1p(r / r_s) - r / (r + r_s))

    def mismatch(logs):
        r1, central = np.exp(logs)
        dispersion = 1 / (exposure * density(r1))

        def slopes(r, y):
            pull = G * (y[1] + baryon_mass(r)) / (r * dispersion) ** 2
            return pull, 4 * math.pi * r**2 * central * np.exp(-y[0])

        tolerances = {"rtol": 1e-6, "atol": [1e-8, 1e-10 * mass(r1)]}
        potential, inside = solve_ivp(slopes, (1e-6 * r1, r1), (0, 0), **tolerances).y[:, -1]
        return math.log(central / density(r1)) - potential, math.log(inside / mass(r1))

    def scatterings(r):
        return exposure * density(r) * math.sqrt(G * (mass(r) + baryon_mass(r)) / r / 2)

    guess = brentq(lambda r: scatterings(r) - 1, 1e-5 * r_s, 100 * r_s)
    found = root(mismatch, np.log([guess, (4 + 20 * guess / r_s) * density(guess)]), tol=1e-6)
    if not found.success:
        return None
    r1, central = np.exp(found.x)
    return r1, central, 1 / (exposure * density(r1))
