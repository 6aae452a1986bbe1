"""The Standard Model's effective degrees of freedom, g_ρ(T) and g_s(T).

From 1 MeV up they are those of Borsanyi et al., arXiv:1606.07494. Below, they fall to 3.38 and 3.94
as electrons and positrons annihilate.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sidm_model.assets import asset_path
from sidm_model.checks import Floats

_ELECTRON_MASS_MEV = 0.51099895
_TODAY = np.array([3.38, 3.94])


class Degrees(NamedTuple):
    """g_ρ, g_s, and 1 + ⅓ dln g_s/dln T, by which annihilating species slow the cooling."""

    energy: Floats
    entropy: Floats
    reheating: Floats


def _ideal_gas(t_mev: Floats) -> Floats:
    """g_ρ and g_s of photons, e± and decoupled neutrinos, a row for each temperature."""
    p = np.linspace(0.05, 40, 400)[:, None]
    energy = np.hypot(p, _ELECTRON_MASS_MEV / t_mev)
    states = 4 * 15 / math.pi**4 * 0.1 * p**2 / (np.exp(energy) + 1)
    g_rho = 2 + (states * energy).sum(axis=0)
    g_s = 2 + (states * (3 * energy + p**2 / energy) / 4).sum(axis=0)
    neutrinos = g_s / 5.5  # (T_ν/T)³
    return np.stack([g_rho + 5.25 * neutrinos ** (4 / 3), g_s + 5.25 * neutrinos], axis=1)


@functools.cache
def _fine_table() -> tuple[Floats, ...]:
    from scipy.interpolate import PchipInterpolator  # slow to import

    log10_t, g_rho, ratio = np.loadtxt(
        asset_path("data", "degrees_of_freedom.csv"), delimiter=",", skiprows=1, unpack=True
    )
    measured = np.stack([g_rho, g_rho / ratio], axis=1)
    low = np.linspace(-2, 0, 21)
    gas = _ideal_gas(10**low)
    joined = _TODAY + (gas - gas[0]) / (gas[-1] - gas[0]) * (measured[0] - _TODAY)
    # Flat ends, so that the slope of g_s does not jump where the data stop
    log_t = math.log(10) * (np.concatenate([[-3], low[:-1], log10_t, [6.5]]) - 3)
    rows = np.concatenate([[_TODAY], joined[:-1], measured, measured[-1:]])
    curve = PchipInterpolator(log_t, np.log(rows))
    fine = np.linspace(log_t[0], log_t[-1], 4000)
    return fine, *np.exp(curve(fine)).T, 1 + curve(fine, 1)[:, 1] / 3


def degrees_of_freedom(t_gev: Floats) -> Degrees:
    """The degrees of freedom at each temperature."""
    log_t, *columns = _fine_table()
    return Degrees(*(np.interp(np.log(t_gev), log_t, column) for column in columns))
