"""The largest mixing that xenon searches leave: a recast, good to perhaps 30% in ε.

    dN/dE ∝ σ/(m_X μ_n²) · F²(q) · η(v_min) · [m_φ²/(m_φ² + q²)]² · Φ(ln(E/E_½)/w)

with σ = 4αg²μ_n²/m_φ⁴ a nucleon (Kaplinghat, Tulin and Yu, arXiv:1310.7945). A model is excluded
when it gives more events than a search's published point does with a heavy mediator.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from sidm_model.checks import Floats
from sidm_model.units import C_KMS, HBAR_C_GEV_CM, MEV_PER_GEV

ALPHA_EM = 1 / 137.035999
HIGGS_VEV_GEV = 246.22
_NUCLEON_GEV = 0.939
_A, _Z = 131.29, 54
_NUCLEUS_GEV = 0.931494 * _A
_V0_KMS, _ESCAPE_KMS, _EARTH_KMS = 238.0, 544.0, 250.6
# g²/ε², for the mean nucleon
_COUPLING = {
    "vector": 4 * math.pi * ALPHA_EM * (_Z / _A) ** 2,
    "scalar": (0.30 * _NUCLEON_GEV / HIGGS_VEV_GEV) ** 2,
}
_ENERGIES = 160


class Search(NamedTuple):
    """A published point, and our model of the efficiency: half at `half_kev`, `width` in ln E."""

    name: str
    sigma_cm2: float
    at_gev: float
    half_kev: float
    width: float
    highest_kev: float
    lightest_gev: float


SEARCHES = (
    Search("LZ, arXiv:2410.17036", 2.2e-48, 40.0, 5.0, 0.35, 55.0, 9.0),
    Search("XENONnT, arXiv:2601.11296", 6.0e-45, 5.0, 1.0, 0.3, 5.0, 3.0),
)
LIGHTEST_GEV = min(search.lightest_gev for search in SEARCHES)


def helm_form_factor(q_gev: Floats) -> Floats:
    """F(q) of xenon, with the radii of Lewin and Smith."""
    q, skin = q_gev / (1e13 * HBAR_C_GEV_CM), 0.9  # in 1/fm and fm
    radius2 = (1.23 * _A ** (1 / 3) - 0.60) ** 2 + 7 / 3 * (math.pi * 0.52) ** 2 - 5 * skin**2
    x = q * math.sqrt(radius2)
    return 3 * (np.sin(x) - x * np.cos(x)) / x**3 * np.exp(-((q * skin) ** 2) / 2)


def mean_inverse_speed(v_min_kms: Floats) -> Floats:
    """η in s/km: ⟨1/v⟩ above v_min, in a Maxwellian that is cut at the escape speed."""
    from scipy.special import erf  # slow to import

    y, z = _EARTH_KMS / _V0_KMS, _ESCAPE_KMS / _V0_KMS
    x = np.minimum(v_min_kms / _V0_KMS, y + z)
    top, edge = np.minimum(x + y, z), 2 / math.sqrt(math.pi) * math.exp(-(z**2))
    inside = erf(top) - erf(x - y) - edge * (top - x + y)
    return np.maximum(inside, 0) / (2 * _EARTH_KMS * (math.erf(z) - z * edge))


@functools.cache
def _recoils(search: Search) -> tuple[Floats, Floats]:
    """q in GeV, and F²·Φ·dE by the midpoint rule in ln E."""
    step = (7 + math.log(search.highest_kev / search.half_kev) / search.width) / _ENERGIES
    widths = -7 + step * (np.arange(_ENERGIES) + 0.5)
    energy_kev = search.half_kev * np.exp(search.width * widths)
    efficiency = np.array([math.erfc(-one / math.sqrt(2)) / 2 for one in widths])
    q = np.sqrt(2e-6 * _NUCLEUS_GEV * energy_kev)
    return q, helm_form_factor(q) ** 2 * efficiency * energy_kev * search.width * step


def _spectrum(search: Search, m_x_gev: Any) -> Floats:
    """Events over σ/μ_n² with a heavy mediator. The last axis is the recoil's."""
    (q, weights), m_x = _recoils(search), np.asarray(m_x_gev, float)[..., None]
    v_min = C_KMS * q / 2 * (1 / m_x + 1 / _NUCLEUS_GEV)
    return weights * mean_inverse_speed(v_min) / m_x


@functools.cache
def _most_events(search: Search) -> float:
    per_mu2 = (1 / search.at_gev + 1 / _NUCLEON_GEV) ** 2
    sigma = search.sigma_cm2 / HBAR_C_GEV_CM**2
    return sigma * per_mu2 * float(_spectrum(search, search.at_gev).sum())


def largest_mixing(m_x_gev: Any, m_phi_mev: Any, alpha: Any, mediator: str) -> Any:
    """ε at the stronger search's limit; infinite below 3 GeV, where neither says anything.

    Arrays broadcast. For a grid, a column of m_X and a row of m_φ are far quicker than a mesh.
    """
    m_phi, excess = np.asarray(m_phi_mev, float)[..., None] / MEV_PER_GEV, np.zeros(())
    for search in SEARCHES:
        propagator = (m_phi**2 + _recoils(search)[0] ** 2) ** -2
        events = np.einsum("...e,...e->...", _spectrum(search, m_x_gev), propagator)
        used = np.asarray(m_x_gev) >= search.lightest_gev
        excess = np.maximum(excess, used * events / _most_events(search))
    with np.errstate(divide="ignore"):
        return (4 * _COUPLING[mediator] * excess * alpha) ** -0.5
