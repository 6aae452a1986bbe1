"""Which masses give which halo cross sections: the paper's Figs. 6 and 10.

At fixed α and v₀, ⟨σ⟩m_X² depends on b alone. So a whole map is one curve in b, and its contour at
any level is m_X = (F(b)/level)^(1/3). The curves come from precomputed tables.
"""

import math
from typing import NamedTuple

import numpy as np

from sidm_model import checks
from sidm_model.arguments import public
from sidm_model.checks import POTENTIALS, Floats
from sidm_model.edges import Edge
from sidm_model.tables.lines import mean_of, thinned, traced
from sidm_model.tables.table import RESOLVED_A
from sidm_model.units import C_KMS, CM2_PER_G, MEV_PER_GEV

ALPHA_RANGE = (1e-7, 1.0)
V0_RANGE_KMS = (1.0, 1e4)
# m_X/m_φ, a little past both corners of the sliders' window
MASS_RATIO_RANGE = (5e-4, 2e8)


class HaloScale(NamedTuple):
    """A class of halos and its most probable velocity."""

    key: str
    name: str
    v0_kms: float


HALO_SCALES = (
    HaloScale("dwarf", "Dwarfs", 10.0),
    HaloScale("milky_way", "Milky Way", 200.0),
    HaloScale("cluster", "Clusters", 1000.0),
)


class ScatteringCurve(NamedTuple):
    """⟨σ_T⟩·m_X² against b at one α: `sigma_m2` is (⟨σ_T⟩/m_X in cm²/g)·(m_X in GeV)³."""

    alpha: float
    b: Floats
    sigma_m2: Floats

    @public
    def contour(self, level_cm2_per_g: float) -> tuple[Floats, Floats]:
        """m_φ in MeV and m_X in GeV where ⟨σ_T⟩/m_X has this value. It is larger below."""
        level = checks.single(
            "level_cm2_per_g", checks.positive("level_cm2_per_g", level_cm2_per_g)
        )
        m_x_gev = (self.sigma_m2 / level) ** (1 / 3)
        return MEV_PER_GEV * self.alpha * m_x_gev / self.b, m_x_gev

    @public
    def edge(self, level_cm2_per_g: float) -> Edge:
        """The contour with its b, for `edges.between`."""
        return Edge(self.b, *self.contour(level_cm2_per_g))


def _ray(alpha: float, potential: str, v0_kms: float) -> tuple[float, float, float]:
    """a = κ₀/b, and the range of b."""
    checks.choice("potential", potential, POTENTIALS)
    alpha = checks.single("alpha", checks.within("alpha", alpha, *ALPHA_RANGE))
    v0_kms = checks.single("v0_kms", checks.within("v0_kms", v0_kms, *V0_RANGE_KMS))
    return v0_kms / C_KMS / (2 * alpha), alpha * MASS_RATIO_RANGE[0], alpha * MASS_RATIO_RANGE[1]


def resolves_spikes(alpha: float, v0_kms: float) -> bool:
    """Whether the curves trace every spike. Otherwise they are right only at their vertices."""
    return _ray(alpha, "attractive", v0_kms)[0] >= RESOLVED_A


@public
def scattering_curve(alpha: float, potential: str, v0_kms: float) -> ScatteringCurve:
    """The Maxwell-averaged transfer cross section over the whole map, with its spikes resolved."""
    ray = _ray(alpha, potential, v0_kms)
    if potential == "mixed":
        line = mean_of(traced("transfer_attractive", *ray), traced("transfer_repulsive", *ray))
    else:
        line = traced(f"transfer_{potential}", *ray)
    b, sigma = np.exp(thinned(line))
    return ScatteringCurve(alpha, b, math.pi * CM2_PER_G * (b / alpha) ** 2 * sigma)


@public
def sommerfeld_curve(alpha: float, potential: str, v0_kms: float) -> tuple[Floats, Floats]:
    """m_X/m_φ and the s-wave ⟨S⟩. A repulsive one is only rough once it is below 1e-40."""
    ray = _ray(alpha, potential, v0_kms)
    sign = "repulsive" if potential == "repulsive" else "attractive"
    b, mean = np.exp(thinned(traced(f"sommerfeld_{sign}", *ray)))
    return b / alpha, mean
