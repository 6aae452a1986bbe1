"""Planck 2018's bound on annihilation at recombination: f_eff⟨σv⟩/m < 3.2e-28 cm³/s/GeV (95%).

A Dirac X counts with ⟨σv⟩/2, and S has reached its low-velocity plateau. With self-interactions of
use to dwarfs, this excludes s-wave annihilation (Bringmann et al., arXiv:1612.00845).
"""

import functools
import math

import numpy as np

from sidm_model import checks
from sidm_model.checks import Floats
from sidm_model.relic.annihilation import Channel

BOUND_CM3_PER_S_GEV = 3.2e-28
F_EFF = 0.4  # for decays to electrons
RECOMBINATION_GEV = 2.6e-10
PLATEAU_KAPPA = np.array([1e-9])
_RESOLVED_STATES = 40


def excess(sigma_v_cm3_per_s: float, m_x_gev: float, f_eff: float) -> float:
    """The energy put into the plasma, over the bound."""
    f_eff = checks.single("f_eff", checks.positive("f_eff", f_eff, 1.0))
    return f_eff * sigma_v_cm3_per_s / (2 * m_x_gev * BOUND_CM3_PER_S_GEV)


@functools.lru_cache(maxsize=4)
def plateau_curve(conventions: str, mediator: str = "vector") -> tuple[Floats, Floats]:
    """b and the plateau of S. Past 40 resonances it follows the valleys between them."""
    channel = Channel(mediator, conventions)
    edges = np.sqrt([0.3, *(channel.threshold(n) for n in range(1, _RESOLVED_STATES + 1))])
    rising = np.geomspace(1e-3, 0.5, 14)
    fractions = np.append(rising, 1 - rising[-2::-1])
    spiky = (edges[:-1, None] + np.diff(edges)[:, None] * fractions).ravel() ** 2
    counts = np.geomspace(_RESOLVED_STATES, 12_000, 25).astype(int).tolist()
    valleys = [math.sqrt(channel.threshold(n) * channel.threshold(n + 1)) for n in counts]
    b = np.concatenate([np.geomspace(1e-11, 0.29, 200), spiky, valleys])
    return b, np.array([channel.sommerfeld(one)(PLATEAU_KAPPA)[0] for one in b])
