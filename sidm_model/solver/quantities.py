"""A cross section or a Sommerfeld factor as a function of κ, for curves and averages."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.methods import cross_sections
from sidm_model.solver.origin import sommerfeld_factors
from sidm_model.solver.peaks import Peaks, find_peaks

# Each kind as a mix of the transfer, even, odd and total cross sections
_MIXES = {
    "transfer": np.array([1.0, 0, 0, 0]),
    "viscosity": np.array([0, 1 / 2, 1 / 2, 0]),
    "total": np.array([0, 0, 0, 1.0]),
    "viscosity_even": np.array([0, 1.0, 0, 0]),
    "viscosity_odd": np.array([0, 0, 1.0, 0]),
    "viscosity_spin_0": np.array([0, 1.0, 0, 0]),
    "viscosity_spin_half": np.array([0, 1 / 4, 3 / 4, 0]),
    "viscosity_spin_1": np.array([0, 2 / 3, 1 / 3, 0]),
}
SCATTERING_SIGNS = {"attractive": (1.0,), "repulsive": (-1.0,), "mixed": (1.0, -1.0)}
# X meets X̄ to annihilate, and those two attract.
ANNIHILATION_SIGN = {"attractive": 1.0, "repulsive": -1.0, "mixed": 1.0}


def flat(array: Floats | float, shape: tuple[int, ...]) -> Floats:
    """A fresh, flat, writable copy at `shape`: Numba would compile anew for any other layout."""
    out = np.empty(shape)
    out[...] = array
    return out.ravel()


def cross_section_values(
    kappa: Floats, b: Floats | float, potential: str, kind: str, averaging: bool = False
) -> Floats:
    """σ in π/m_φ², at the shape of `kappa`. The arguments are taken as checked."""
    kappas, bs = flat(kappa, kappa.shape), flat(b, kappa.shape)
    signs = SCATTERING_SIGNS[potential]
    rows = cross_sections(kappas, signs[0] * bs, kind == "total", averaging)
    for sign in signs[1:]:
        rows += cross_sections(kappas, sign * bs, kind == "total", averaging)
    return (rows @ _MIXES[kind] / len(signs)).reshape(kappa.shape)


def sommerfeld_values(kappa: Floats, b: Floats | float, potential: str, ell: int) -> Floats:
    """S at the shape of `kappa`. The arguments are taken as checked."""
    gs = ANNIHILATION_SIGN[potential] * flat(b, kappa.shape)
    return sommerfeld_factors(flat(kappa, kappa.shape), gs, ell).reshape(kappa.shape)


@dataclass(frozen=True)
class CrossSection:
    """σ(κ) for one force."""

    b: float
    potential: str
    kind: str
    averaging: bool = False

    def __call__(self, kappa: Floats) -> Floats:
        return cross_section_values(kappa, self.b, self.potential, self.kind, self.averaging)

    @property
    def ripples(self) -> bool:
        """Whether waves crossing the barrier top one by one leave ripples."""
        return self.potential != "repulsive"

    def peaks(self, highest_kappa: float) -> tuple[Peaks, Floats]:
        """The narrow peaks, and a bound on the height of each."""
        peaks = find_peaks(ANNIHILATION_SIGN[self.potential] * self.b, highest_kappa)
        return peaks, peaks.height


@dataclass(frozen=True)
class SommerfeldFactor:
    """S(κ) for one force and one wave."""

    b: float
    potential: str
    ell: int
    ripples = False

    def __call__(self, kappa: Floats) -> Floats:
        return sommerfeld_values(kappa, self.b, self.potential, self.ell)

    def peaks(self, highest_kappa: float) -> tuple[Peaks, Floats]:
        """The narrow peaks and their heights. Only a p wave has one, and only below κ = 0.24."""
        g = ANNIHILATION_SIGN[self.potential] * self.b if self.ell else 0.0
        peaks = find_peaks(g, min(highest_kappa, 0.24))
        peaks = peaks.where(peaks.ell == self.ell)
        return peaks, self(peaks.kappa)


class Quantity(Protocol):
    """What a curve or an average needs to know of a function of κ."""

    @property
    def b(self) -> float: ...

    @property
    def ripples(self) -> bool: ...

    def __call__(self, kappa: Floats) -> Floats: ...

    def peaks(self, highest_kappa: float) -> tuple[Peaks, Floats]: ...
