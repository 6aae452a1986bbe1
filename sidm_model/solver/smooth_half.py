"""The mixed cross section along a curve, whose many points at peaks only one half needs."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.solver.peaks import Peaks
from sidm_model.solver.quantities import CrossSection

_NODES_PER_UNIT = 12  # in ln κ
_STENCIL = 12
# Above this κ a curve has few points to spare, and a stencil would reach the next method.
_HIGHEST_KAPPA = 12.0
# A point is solved after all if the stencil's last differences exceed this, in ln σ.
_TOLERANCE = 3e-7


class MixedCrossSection:
    """σ(κ) of both signs. The repulsive half has no peaks, and is interpolated where it can be."""

    ripples = True

    def __init__(self, b: float, kind: str) -> None:
        self.b = b
        self._attractive = CrossSection(b, "attractive", kind)
        self._repulsive = CrossSection(b, "repulsive", kind)
        self._known: dict[int, float] = {}

    def __call__(self, kappa: Floats) -> Floats:
        repulsive = np.full(kappa.shape, np.nan)
        slow = kappa < _HIGHEST_KAPPA
        repulsive[slow] = self._interpolated(kappa[slow])
        missing = np.isnan(repulsive)
        repulsive[missing] = self._repulsive(kappa[missing])
        return (self._attractive(kappa) + repulsive) / 2

    def peaks(self, highest_kappa: float) -> tuple[Peaks, Floats]:
        """The attractive half's narrow peaks, and a bound on the height of each."""
        return self._attractive.peaks(highest_kappa)

    def _interpolated(self, kappa: Floats) -> Floats:
        """By Newton's formula; NaN where that is not accurate, or would cost more than it saves."""
        at = _NODES_PER_UNIT * np.log(kappa)
        first = np.floor(at).astype(int) - (_STENCIL // 2 - 1)
        nodes, places = np.unique(first[:, None] + np.arange(_STENCIL), return_inverse=True)
        new = [node for node in nodes.tolist() if node not in self._known]
        if len(new) >= kappa.size:
            return np.full(kappa.size, np.nan)
        sigma = self._repulsive(np.exp(np.array(new) / _NODES_PER_UNIT))
        self._known.update(zip(new, np.log(np.where(sigma > 0, sigma, math.nan)), strict=True))
        logs = np.array([self._known[node] for node in nodes.tolist()])
        differences = logs[places].reshape(-1, _STENCIL)
        total, binomial = differences[:, 0], np.ones(kappa.size)
        for order in range(1, _STENCIL):
            differences = np.diff(differences)
            binomial = binomial * (at - first - (order - 1)) / order
            total = total + binomial * differences[:, 0]
            if order == _STENCIL - 2:
                error = abs(binomial) * abs(differences).max(axis=1)
        return np.where(error < _TOLERANCE, np.exp(total), np.nan)
