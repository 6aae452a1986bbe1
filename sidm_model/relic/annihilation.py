"""The thermal average of σv for X X̄ → φφ.

vector (s wave)   σv = πα²/m² · √(1 − r²) · (1 − r²)/(1 − r²/2)² · S_s
scalar (p wave)   σv = ⅜ πα²v²/m² · √(1 − r²) · (1 − 8r²/9 + 2r⁴/9)/(1 − r²/2)⁴ · S_p

Here r = m_φ/m. Of the factors in r, the paper has only the phase space, √(1 − r²).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sidm_model import approximations, solver
from sidm_model.checks import Floats
from sidm_model.interpolation import cubic
from sidm_model.solver.maxwell import maxwell_average
from sidm_model.solver.peaks import Peaks
from sidm_model.solver.quantities import Quantity, SommerfeldFactor

MEDIATORS = ("vector", "scalar")
CONVENTIONS = ("exact", "paper")
# The force between the particles that are left: X and X̄ in equal numbers
POTENTIAL_OF = {"vector": "mixed", "scalar": "attractive"}
_LATTICE_STEP = 0.25


@dataclass(frozen=True)
class _HulthenFactor:
    b: float
    ell: int
    ripples = False

    def __call__(self, kappa: Floats) -> Floats:
        # Beyond the largest κ that the formula takes, S is 1 at every b that can arise.
        return approximations.hulthen_sommerfeld(
            kappa.clip(max=1e8), self.b, "attractive", self.ell
        )

    def peaks(self, highest_kappa: float) -> tuple[Peaks, Floats]:
        return Peaks(*np.empty((3, 0))), np.empty(0)


class Channel(NamedTuple):
    """A mediator, and the conventions that its annihilation is computed with."""

    mediator: str
    conventions: str
    captures: bool = False  # whether pairs are also lost through bound states

    def with_capture(self, wanted: bool) -> "Channel":
        """The same with bound states, if wanted. Only a vector in exact conventions has them."""
        possible = self.mediator == "vector" and self.conventions == "exact"
        return self._replace(captures=bool(wanted) and possible)

    @property
    def ell(self) -> int:
        """The partial wave that annihilates."""
        return MEDIATORS.index(self.mediator)

    @property
    def omega_h2(self) -> float:
        """The observed density: Planck's, or the one that the paper used."""
        return 0.120 if self.conventions == "exact" else 0.11

    def tree_level(self, m_x_gev: float, v0: Floats) -> Floats:
        """⟨σv⟩/α² in GeV⁻², for a massless mediator and no Sommerfeld factor."""
        if self.mediator == "vector":
            return np.full_like(v0, math.pi / m_x_gev**2)
        return (3 / 8 if self.conventions == "exact" else 3 / 4) * math.pi * 3 * v0**2 / m_x_gev**2

    def mass_factor(self, r2: Any) -> Any:
        """What the mediator's mass does to the rate, at r2 = m_φ²/m_X²."""
        phase_space = np.sqrt(1 - r2)
        if self.conventions == "paper":
            return phase_space
        if self.mediator == "vector":
            return phase_space * (1 - r2) / (1 - r2 / 2) ** 2
        return phase_space * (1 - 8 * r2 / 9 + 2 * r2**2 / 9) / (1 - r2 / 2) ** 4

    def unitarity_limit(self, m_x_gev: float, v0: Floats) -> Floats:
        """The largest ⟨σv⟩ that this wave can have, (2l + 1)·4π⟨1/v⟩/m², in GeV⁻²."""
        return (2 * self.ell + 1) * 4 * math.sqrt(2 * math.pi) / (m_x_gev**2 * v0)

    def sommerfeld(self, b: float) -> Quantity:
        """S(κ): exact, or the paper's Hulthén formula."""
        if self.conventions == "exact":
            return SommerfeldFactor(b, "attractive", self.ell)
        return _HulthenFactor(b, self.ell)

    def threshold(self, n: int) -> float:
        """b at the n-th resonance of S. It is near (π/2)·(n + l)²."""
        if self.conventions == "exact":
            return solver.resonance(n, self.ell)
        return math.pi**2 / 6 * (n + self.ell) ** 2

    def thresholds_below(self, b: float) -> int:
        """How many resonances lie below b."""
        spacing = math.pi / 2 if self.conventions == "exact" else math.pi**2 / 6
        n = max(0, int(math.sqrt(b / spacing)) - self.ell)
        return n - 1 if n and self.threshold(n) > b else n

    def mean_sommerfeld(self, b: float, low: float, high: float) -> Callable[[Floats], Floats]:
        """The thermal average of S as a function of κ₀, from `low` to `high`."""
        first = math.floor(math.log(low) / _LATTICE_STEP) - 1
        lattice = _LATTICE_STEP * np.arange(first, math.log(high) / _LATTICE_STEP + 3)
        log_mean = np.log(maxwell_average(self.sommerfeld(b), np.exp(lattice), 2 * self.ell))

        def interpolated(kappa0: Floats) -> Floats:
            position = np.log(kappa0) / _LATTICE_STEP - first
            cell = position.astype(int).clip(1, lattice.size - 3)
            return np.exp(cubic(position - cell, *(log_mean[cell + i] for i in (-1, 0, 1, 2))))

        return interpolated
