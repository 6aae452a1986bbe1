"""The map of the two masses when the relic density fixes α (the paper's Fig. 9).

α now varies over the map, but each contour is still one curve in b: at each b it has one m_X.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks, regions
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats, InputError
from sidm_model.edges import Edge
from sidm_model.interpolation import cubic
from sidm_model.relic import cmb, coupling_table
from sidm_model.relic.annihilation import CONVENTIONS, MEDIATORS, Channel
from sidm_model.relic.coupling_table import FINE_LOG_MASSES, LOG_MASSES, SUBDIVISIONS
from sidm_model.tables import table
from sidm_model.units import C_KMS, CM2_PER_G, CM3_PER_S, MEV_PER_GEV

T_KD_MEV = MEV_PER_GEV * coupling_table.T_KD_GEV
_MASS_STEP = LOG_MASSES[1] - LOG_MASSES[0]
_LOG_MASS_RANGE = LOG_MASSES[1], LOG_MASSES[-2] - 1e-9
_TABULATED_GEV = 6e-3, 1.7e4
_LOG_B_RANGE = math.log(1e-10), math.log(2e8)
# A segment is halved while it misses its level by this much, or is this long in ln m_X.
_CHORD_ERROR, _LONGEST_STEP, _HALVINGS = 0.003, 0.2, 7
_FINEST_STEP = 1e-5  # in ln b. The table's α is no better than this.
# Given ln b: ln m_X³ on the contour, as a function of ln α
_Cubed = Callable[[Floats], Callable[[Floats], Floats]]


class RelicMap:
    """Contours for one mediator, at a kinetic decoupling temperature of 1 MeV."""

    def __init__(self, channel: Channel, sommerfeld: bool) -> None:
        self._channel, self._sommerfeld = channel, sommerfeld
        self._free = coupling_table.load_free(channel)
        if sommerfeld:
            self._log_b, self._corrections = coupling_table.load(channel)
        else:
            self._log_b, self._corrections = np.array(_LOG_B_RANGE), np.zeros((2, LOG_MASSES.size))
        # At one b, m_φ/m_X = α/b moves with α. Past the top of this curve, two α share that b.
        r2 = np.linspace(0, 0.99, 1000)
        factor = channel.mass_factor(r2)
        rising = slice(np.argmax(r2 * factor) + 1)
        self._heavy = (r2 * factor)[rising], -np.log(factor[rising]) / 2

    def massless_coupling_at(self, log_b: Floats) -> Callable[[Floats], Floats]:
        """As `coupling_at`, without the factor that the mediator's mass puts on the rate."""
        right = np.searchsorted(self._log_b, log_b).clip(1, self._log_b.size - 1)
        s = np.clip((log_b - self._log_b[right - 1]) / np.diff(self._log_b)[right - 1], 0, 1)

        def log_alpha(log_m: Floats) -> Floats:
            position = (log_m.clip(*_LOG_MASS_RANGE) - LOG_MASSES[0]) / _MASS_STEP
            finely = SUBDIVISIONS * position
            cell, fine = position.astype(int), finely.astype(int)
            columns = (
                (1 - s) * self._corrections[right - 1, cell + i]
                + s * self._corrections[right, cell + i]
                for i in (-1, 0, 1, 2)
            )
            massless = cubic(position - cell, *columns)
            return massless + cubic(finely - fine, *(self._free[fine + i] for i in (-1, 0, 1, 2)))

        return log_alpha

    def coupling_at(self, log_b: Floats) -> Callable[[Floats], Floats]:
        """ln α as a function of ln m_X, at each of these b."""
        massless_coupling = self.massless_coupling_at(log_b)

        def log_alpha(log_m: Floats) -> Floats:
            massless = massless_coupling(log_m)
            return massless + np.interp(np.exp(2 * (massless - log_b)), *self._heavy)

        return log_alpha

    def _is_largest(self, log_b: Floats, log_m: Floats, log_alpha: Floats) -> np.ndarray:
        """Whether no larger α gives the same two masses. Beside a resonance, one does."""
        largest = np.ones(log_b.size, bool)
        for step in np.geomspace(1e-4, 0.1, 13):
            beyond = log_b + step
            largest &= beyond - self.coupling_at(beyond)(log_m) > log_b - log_alpha
        return largest

    def _masses(self, log_b: Floats, log_m: Floats, gaps: bool = False) -> Edge:
        log_alpha = self.coupling_at(log_b)(log_m)
        keep = self._is_largest(log_b, log_m, log_alpha) & (log_alpha < 0)
        if gaps:  # one NaN stands for each run of dropped vertices
            log_m = np.where(keep, log_m, np.nan)
            keep = keep | np.append(False, keep[:-1])
        b, m_phi_gev, m_x_gev = np.exp([log_b, log_m + log_alpha - log_b, log_m])[:, keep]
        return Edge(b, MEV_PER_GEV * m_phi_gev, m_x_gev)

    def _solve_mass(
        self, log_b: Floats, cubed: Callable[[Floats], Floats], start: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """ln m_X and ln α where m_X³ = exp(cubed(ln α)), by the secant method."""
        coupling = self.coupling_at(log_b)
        log_m = np.zeros(log_b.size) if start is None else start
        old, old_miss, slope = log_m, np.zeros(log_b.size), np.full(log_b.size, 1.5)
        for iteration in range(30):
            log_alpha = coupling(log_m)
            miss = cubed(log_alpha) / 3 - log_m
            if abs(miss).max(initial=0) < 5e-4:
                break
            if iteration:
                moved = abs(log_m - old) > 1e-7
                slope[moved] = ((old_miss - miss)[moved] / (log_m - old)[moved]).clip(0.15, 3)
            old, old_miss, log_m = log_m, miss, log_m + (miss / slope).clip(-4, 4)
        return log_m, log_alpha

    def _chord_miss(self, left: Floats, right: Floats, cubed: _Cubed) -> Floats:
        """ln of the quantity over its level, halfway along each straight segment."""
        log_b, log_m, log_alpha = (left + right) / 2
        log_ratio = log_b - log_alpha
        # The masses there have a b of their own, since α is not straight between the ends.
        old, old_miss = log_b, self.coupling_at(log_b)(log_m) - log_alpha
        log_b = old + old_miss
        miss = self.coupling_at(log_b)(log_m) + log_ratio - log_b
        slope = (old_miss - miss) / np.where(old_miss == 0, 1, old_miss)
        log_b = old + old_miss / slope.clip(0.05, 20)
        return cubed(log_b)(log_b - log_ratio) - 3 * log_m

    def _straightened(self, line: Floats, cubed: _Cubed) -> Floats:
        """Rows of ln b, ln m_X and ln α, with more vertices wherever a segment leaves the level."""
        left, right, parts = line[:, :-1], line[:, 1:], [line]
        for _ in range(_HALVINGS):
            low, high = np.minimum(left[1], right[1]), np.maximum(left[1], right[1])
            cut = (high > _LOG_MASS_RANGE[0]) & (low < _LOG_MASS_RANGE[1])
            left, right = left[:, cut], right[:, cut]
            cut = abs(self._chord_miss(left, right, cubed)) > _CHORD_ERROR
            cut &= right[0] - left[0] > _FINEST_STEP
            cut |= abs(right[1] - left[1]) > _LONGEST_STEP  # an S can be right at its middle alone
            if not cut.any():
                break
            left, right = left[:, cut], right[:, cut]
            log_b, start, _ = (left + right) / 2
            middle = np.stack([log_b, *self._solve_mass(log_b, cubed(log_b), start)])
            parts.append(middle)
            left, right = np.hstack([left, middle]), np.hstack([middle, right])
        line = np.hstack(parts)
        return line[:, np.argsort(line[0])]

    @public
    def contour(
        self, v0_kms: float, level_cm2_per_g: float, gaps: bool = False
    ) -> tuple[Floats, Floats]:
        """m_φ in MeV and m_X in GeV where ⟨σ_T⟩/m_X has this value.

        It holds for m_X from 6 MeV to 17 TeV. Points beyond only close the regions of a plot.
        Where the largest coupling jumps, ⟨σ_T⟩ jumps past the level without meeting it. The curve
        runs along such a jump, as a region's edge must; with `gaps`, a NaN breaks it there.
        """
        return self._masses(*self._traced(v0_kms, level_cm2_per_g), gaps)[1:]

    @public
    def edge(self, v0_kms: float, level_cm2_per_g: float) -> Edge:
        """The contour with its b, for `edges.between`."""
        return self._masses(*self._traced(v0_kms, level_cm2_per_g))

    def _traced(self, v0_kms: float, level_cm2_per_g: float) -> tuple[Floats, Floats]:
        """ln b and ln m_X along a contour."""
        v0_kms = checks.single("v0_kms", checks.within("v0_kms", v0_kms, *regions.V0_RANGE_KMS))
        level = checks.single(
            "level_cm2_per_g", checks.positive("level_cm2_per_g", level_cm2_per_g)
        )
        log_speed, log_unit = math.log(v0_kms / (2 * C_KMS)), math.log(math.pi * CM2_PER_G / level)
        signs = ("attractive", "repulsive")[: 2 if self._channel.mediator == "vector" else 1]
        tables = [table.load(f"transfer_{sign}") for sign in signs]

        def cubed(log_b: Floats, band: np.ndarray | None) -> Callable[[Floats], Floats]:
            fixed = [] if band is None else [one.at(band, log_b) for one in tables]

            def at(log_alpha: Floats) -> Floats:
                log_kappa0 = log_speed + log_b - log_alpha
                means = fixed or [one.at(table.band_of(log_kappa0), log_b) for one in tables]
                sigma = sum(np.exp(mean(log_kappa0)) for mean in means) / len(means)
                return log_unit + 2 * (log_b - log_alpha) + np.log(sigma)

            return at

        # A rough contour first, to see which bands it passes through, and where
        rough_b = np.linspace(*_LOG_B_RANGE, 170)
        rough_m, rough_alpha = self._solve_mass(rough_b, cubed(rough_b, None))
        rough_kappa0 = log_speed + rough_b - rough_alpha
        log_b, band = tables[0].log_b[tables[0].drawn], tables[0].band[tables[0].drawn]
        # The first resonances are tall enough to reach bands far from the rough contour's.
        reach = np.where(log_b < math.log(300), 3, 1)
        near = abs(table.band_of(np.interp(log_b, rough_b, rough_kappa0)) - band) <= reach
        near &= (log_b > rough_b[0]) & (log_b < rough_b[-1])
        # The rough points stay: where σ is a straight line, the contour still bends with α.
        log_b = np.append(log_b[near], rough_b)
        band = np.append(band[near], table.band_of(rough_kappa0))

        start = np.interp(log_b, rough_b, rough_m)
        log_m, log_alpha = self._solve_mass(log_b, cubed(log_b, band), start)
        kept = np.flatnonzero(table.band_of(log_speed + log_b - log_alpha) == band)
        kept = kept[np.argsort(log_b[kept])]
        line = np.stack([log_b, log_m, log_alpha])[:, kept]
        log_b, log_m, _ = self._straightened(line, lambda log_b: cubed(log_b, None))
        return log_b, log_m

    @public
    def cmb_boundary(self, f_eff: float = cmb.F_EFF) -> tuple[Floats, Floats]:
        """m_φ in MeV and m_X in GeV of the CMB bound on s-wave annihilation: a least m_X."""
        if self._channel.mediator != "vector":
            raise InputError("a scalar mediator annihilates in the p wave, and has no CMB boundary")
        b, plateau = cmb.plateau_curve(self._channel.conventions)
        log_b = np.log(b)
        unit = np.log(
            cmb.excess(math.pi * CM3_PER_S, 1.0, f_eff) * plateau ** int(self._sommerfeld)
        )

        def cubed(log_alpha: Floats) -> Floats:
            r2 = np.exp(2 * (log_alpha - log_b)).clip(max=0.5)  # heavier ones are dropped below
            return unit + 2 * log_alpha + np.log(self._channel.mass_factor(r2))

        log_m, _ = self._solve_mass(log_b, cubed)
        _, m_phi, m_x = self._masses(log_b, log_m)
        # A light relic is excluded right up to m_φ = m_X, where this map does not reach.
        light = m_phi < MEV_PER_GEV * m_x / 1.5
        return np.append(MEV_PER_GEV * m_x[light][0], m_phi[light]), np.append(
            m_x[light][0], m_x[light]
        )

    @elementwise("m_x_gev")
    def alpha(self, m_x_gev: ArrayLike, m_phi_mev: float) -> Any:
        """The relic coupling along a line of the map, to about 1%, for m_X above m_φ."""
        masses = checks.within("m_x_gev", m_x_gev, *_TABULATED_GEV)
        m_phi_mev = checks.single("m_phi_mev", checks.positive("m_phi_mev", m_phi_mev))
        ratio = MEV_PER_GEV * masses.ravel() / m_phi_mev
        if (ratio <= 1).any():
            raise InputError(f"m_x_gev must be above m_φ = {m_phi_mev:g} MeV, not {masses.min():g}")
        log_alpha = np.interp(np.log(masses.ravel()), FINE_LOG_MASSES, self._free)
        log_alpha -= np.log(self._channel.mass_factor(ratio**-2)) / 2
        if self._sommerfeld:
            pairs = zip(masses.flat, log_alpha + np.log(ratio), strict=True)
            log_alpha += [coupling_table.rough_correction(self._channel, *pair) for pair in pairs]
        return checks.like_input(np.exp(log_alpha).reshape(masses.shape))


_shared_map = functools.cache(RelicMap)


@public
def relic_map(
    mediator: str, conventions: str = "exact", sommerfeld: bool = True, bound_states: bool = True
) -> RelicMap:
    """The map for one mediator. The arguments are those of `ThermalRelic`."""
    checks.choice("mediator", mediator, MEDIATORS)
    checks.choice("conventions", conventions, CONVENTIONS)
    channel = Channel(mediator, conventions).with_capture(bound_states and sommerfeld)
    return _shared_map(channel, bool(sommerfeld))


@public
def cmb_boundary(
    alpha: float, f_eff: float = cmb.F_EFF, conventions: str = "exact", sommerfeld: bool = True
) -> tuple[Floats, Floats]:
    """m_φ in MeV and m_X in GeV of the CMB bound on s-wave annihilation at a fixed α."""
    alpha = checks.single("alpha", checks.positive("alpha", alpha, 1.0))
    b, plateau = cmb.plateau_curve(checks.choice("conventions", conventions, CONVENTIONS))
    closing = alpha * (1 + np.geomspace(1e-12, 0.3, 40))  # where the phase space vanishes
    nodes = np.union1d(closing, b[b > alpha])
    b, plateau = nodes, np.interp(nodes, b, plateau) ** int(sommerfeld)
    excess = cmb.excess(math.pi * alpha**2 * CM3_PER_S, 1.0, f_eff)
    heavy = Channel("vector", conventions).mass_factor((alpha / b) ** 2)
    m_x_gev = (excess * plateau * heavy) ** (1 / 3)
    return MEV_PER_GEV * alpha * m_x_gev / b, m_x_gev
