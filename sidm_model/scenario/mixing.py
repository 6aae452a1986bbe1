"""Which mixings ε a visibly decaying mediator may have. Arrays broadcast.

    vector   Γ = ε² α_em m_φ (1 + 2x) √(1 − 4x)/3
    scalar   Γ = ε² m_l² m_φ (1 − 4x)^(3/2)/(8π v_H²)

with x = m_l²/m_φ², summed over e, μ and τ (Kaplinghat, Tulin and Yu, arXiv:1310.7945). The rough
limits are read off FORESEE's compilation (Kling and Trojanowski, arXiv:2105.07077).
"""

import math
from typing import Any

import numpy as np

from sidm_model.scenario.results import grade
from sidm_model.scenario.xenon import ALPHA_EM, HIGGS_VEV_GEV
from sidm_model.units import MEV_PER_GEV

_LEPTONS_MEV = np.array([0.51099895, 105.6583755, 1776.86])
_HBAR_MEV_S = 6.582119569e-22
THRESHOLD_MEV = 2 * float(_LEPTONS_MEV[0])
# Above this mass, decays to hadrons shorten the lifetime, by up to 35× where we looked.
HADRONS_MEV = 250.0
HADRON_SLACK = 10.0  # in ε
_VECTOR_MASSES_MEV = (1, 10, 25, 50, 100, 170, 250)
_VECTOR_CAPS = (7e-11, 8e-11, 1e-10, 1.4e-10, 3e-10, 8e-10, 3e-9)
SCALAR_CAP = 2e-4
SUPERNOVA_BAND = (2e-7, 1e-5)  # for a scalar
SUPERNOVA_BELOW_MEV = 200.0
_DUMPS_END_MEV = 600.0
JUMPS_MEV = (THRESHOLD_MEV, SUPERNOVA_BELOW_MEV, HADRONS_MEV, _DUMPS_END_MEV)  # of the rules
ROUGH_SOURCES = {"vector": "supernovae and beam dumps", "scalar": "supernovae and meson decays"}


def unit_lifetime_s(m_phi_mev: Any, mediator: str) -> Any:
    """The lifetime at ε = 1, from decays to leptons. It is infinite below 2m_e."""
    m_phi = np.asarray(m_phi_mev, float)
    x = (_LEPTONS_MEV / m_phi[..., None]) ** 2
    speed = np.sqrt(np.maximum(1 - 4 * x, 0))
    if mediator == "vector":
        shares = ALPHA_EM * (1 + 2 * x) * speed / 3
    else:
        shares = (_LEPTONS_MEV / (MEV_PER_GEV * HIGGS_VEV_GEV)) ** 2 * speed**3 / (8 * math.pi)
    with np.errstate(divide="ignore"):
        return _HBAR_MEV_S / (m_phi * shares.sum(axis=-1))


def least_mixing(m_phi_mev: Any, mediator: str, lifetime_s: float = 1.0) -> Any:
    """The ε at which the mediator lives this long. It is infinite below 2m_e."""
    return np.sqrt(unit_lifetime_s(m_phi_mev, mediator)) / math.sqrt(lifetime_s)


def rough_cap(m_phi_mev: Any, mediator: str) -> Any:
    """The largest ε that supernovae, beam dumps and meson decays leave."""
    m_phi = np.asarray(m_phi_mev, float)
    if mediator == "scalar":
        return np.full(m_phi.shape, SCALAR_CAP)
    light = np.exp(np.interp(np.log(m_phi), np.log(_VECTOR_MASSES_MEV), np.log(_VECTOR_CAPS)))
    return np.where(
        m_phi <= _VECTOR_MASSES_MEV[-1], light, np.where(m_phi <= _DUMPS_END_MEV, 1e-7, 1e-3)
    )


def spans(least: Any, largest: Any, m_phi_mev: Any, mediator: str) -> list[tuple[Any, Any]]:
    """The ranges of ε that the rough limits leave too. One is empty if its ends are reversed.

    A scalar has two, below and above the supernovae's band.
    """
    top = np.minimum(largest, rough_cap(m_phi_mev, mediator))
    if mediator == "vector":
        return [(least, top)]
    banded, (low, high) = np.asarray(m_phi_mev) < SUPERNOVA_BELOW_MEV, SUPERNOVA_BAND
    below = np.where(banded, np.minimum(top, low), top)
    return [(least, below), (np.where(banded, np.maximum(least, high), np.inf), top)]


def mediator_margins(least: Any, largest: Any, m_phi_mev: Any, mediator: str) -> tuple[Any, Any]:
    """Two factors: the mediator is allowed if the first reaches 1, and marginal if the second."""
    widths = [high / low for low, high in spans(least, largest, m_phi_mev, mediator)]
    slack = np.where(np.asarray(m_phi_mev) > HADRONS_MEV, HADRON_SLACK, 1.0)
    return np.maximum(widths[0], widths[-1]), slack * np.minimum(largest, 1.0) / least


def mediator_grade(least: Any, largest: Any, m_phi_mev: Any, mediator: str) -> Any:
    """From `least_mixing` and xenon's `largest_mixing`."""
    every, firm = mediator_margins(least, largest, m_phi_mev, mediator)
    return grade(every >= 1, firm >= 1)
