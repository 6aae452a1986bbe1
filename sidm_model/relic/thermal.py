"""Dark matter that froze out by annihilating into its own mediator."""

import functools
import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import param

from sidm_model import checks
from sidm_model.arguments import outside_level, public
from sidm_model.checks import Floats, InputError
from sidm_model.model import YukawaModel
from sidm_model.parameters import Choice, Parameters, Positive
from sidm_model.relic import boltzmann, capture, cmb, coupling_table
from sidm_model.relic.annihilation import CONVENTIONS, MEDIATORS, POTENTIAL_OF, Channel
from sidm_model.relic.plasma import degrees_of_freedom
from sidm_model.units import CM3_PER_S, MEV_PER_GEV, PLANCK_MASS_GEV

# Lighter dark matter freezes out during nucleosynthesis; heavier needs α far above 1.
_MASS_RANGE_GEV = (5e-3, 1e6)
# Freezing out earlier than this, dark matter is not slow enough for the non-relativistic average.
_EARLIEST_FREEZE_OUT_X = 5.0
# A solution that needs α tuned more finely than this to a resonance is not counted. Closer in,
# nearly every resonance has one, until unitarity, which is left out here, caps S.
_FINEST_TUNING = 1e-4
_CLOSE_ENOUGH = 5e-6  # in ln Ωh²
PAST_UNITARITY = "is past unitarity: no real cross section leaves so little dark matter."


class NoRelicCoupling(InputError):
    """Freeze-out into the mediator cannot give the observed density, or cannot be computed."""


class SeveralCouplingsWarning(UserWarning):
    """More than one α gives the observed density."""


class UnitarityWarning(UserWarning):
    """At this α, dark matter annihilates faster than unitarity allows."""


class RelicCoupling(NamedTuple):
    """The α that gives the observed density, or None; and in words what else there is to know."""

    alpha: float | None
    several: bool = False
    message: str = ""


class FreezeOut(NamedTuple):
    """Y = n_X/s and its equilibrium value against x = m_X/T. At x_f, Y is 2.5 times the latter."""

    x: Floats
    y: Floats
    y_equilibrium: Floats
    x_f: float
    omega_h2: float


def _falling_root(excess: Callable[[float], float], start: float) -> float | None:
    """ln α, near `start`, where ln(Ωh²/observed) falls through zero; None if that needs α > 1."""
    from scipy.optimize import brentq  # slow to import

    near = far = min(start, 0.0)
    while excess(near) * excess(far) > 0:
        if far == 0 and excess(far) > 0:
            return None
        # Ωh² falls at least as fast as 1/α^1.8 away from the dips, so this steps past the root.
        step = math.copysign(min(abs(excess(far)) / 1.8, 0.7) + abs(far - near) + 1e-7, excess(far))
        near, far = far, min(far + step, 0.0)

    def settled(log_alpha: float) -> float:  # spares the steps that only close the bracket
        return excess(log_alpha) if abs(excess(log_alpha)) > _CLOSE_ENOUGH else 0.0

    return float(brentq(settled, near, far, xtol=1e-6))


class ThermalRelic(Parameters):
    """Symmetric Dirac dark matter whose abundance is set by X X̄ → φφ."""

    m_x_gev = Positive(100.0, softbounds=(1e-2, 1e4), doc="Dark matter mass m_X, in GeV")
    m_phi_mev = Positive(10.0, softbounds=(1e-1, 1e4), doc="Mediator mass m_φ, in MeV")
    mediator = Choice(
        default="vector", objects=list(MEDIATORS), doc="Vector: s wave. Scalar: p wave"
    )
    conventions = Choice(
        default="exact",
        objects=list(CONVENTIONS),
        doc="Exact: exact S, ⅜ for the scalar, Ωh² = 0.120. Paper: Hulthén's S, ¾, Ωh² = 0.11, "
        "no bound states, and only the phase space of a heavy mediator",
    )
    sommerfeld = param.Boolean(True, doc="Whether annihilation is Sommerfeld-enhanced")
    t_kd_mev = Positive(1.0, softbounds=(1e-2, 1e4), doc="Kinetic decoupling temperature, in MeV")
    bound_states = param.Boolean(
        True, doc="Whether a vector captures pairs into the ground state. Needs `sommerfeld`"
    )

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        _ = self._mass_ratio  # refuses masses past a limit now, rather than at their first use

    @property
    def _mass_ratio(self) -> float:
        checks.within("m_x_gev", self.m_x_gev, *_MASS_RANGE_GEV)
        lightest = MEV_PER_GEV * self.m_x_gev / checks.MAX_B
        checks.within("m_phi_mev", self.m_phi_mev, lightest, math.inf)
        return MEV_PER_GEV * float(self.m_x_gev) / float(self.m_phi_mev)

    @property
    def _channel(self) -> Channel:
        channel = Channel(self.mediator, self.conventions)
        return channel.with_capture(self.bound_states and self.sommerfeld)

    @property
    def captures(self) -> bool:
        """Whether bound states count: only for an enhanced vector, in exact conventions."""
        return self._channel.captures

    @property
    def _history(self) -> boltzmann.History:
        return boltzmann.history(float(self.m_x_gev), float(self.t_kd_mev) / MEV_PER_GEV)

    @property
    def target_omega_h2(self) -> float:
        """The observed density, in these conventions."""
        return self._channel.omega_h2

    def _tree_level(self, v0: Floats) -> Floats:
        if self._mass_ratio <= 1:
            raise NoRelicCoupling(
                f"No coupling works: m_φ = {self.m_phi_mev:g} MeV is not below m_X = "
                f"{self.m_x_gev:g} GeV, so dark matter cannot annihilate into its mediator."
            )
        channel = self._channel
        return channel.mass_factor(self._mass_ratio**-2) * channel.tree_level(self.m_x_gev, v0)

    def _capture(self, alpha: float, v0: Floats) -> Floats:
        """What bound states add to ⟨σv⟩, in GeV⁻²."""
        if not self.captures:
            return np.zeros(v0.size)
        return capture.effective_rate(alpha, self._mass_ratio, v0) / self.m_x_gev**2

    def _sigma_v(self, alpha: float, v0: Floats) -> Floats:
        """⟨σv⟩ in GeV⁻²."""
        alpha = checks.single("alpha", checks.positive("alpha", alpha, 1.0))
        tree = alpha**2 * self._tree_level(v0)
        if not self.sommerfeld:
            return tree
        ratio = self._mass_ratio
        kappa0 = ratio * v0 / 2
        mean = self._channel.mean_sommerfeld(alpha * ratio, kappa0.min(), kappa0.max())
        return tree * mean(kappa0) + self._capture(alpha, v0)

    @public
    def equilibrium(self) -> tuple[Floats, Floats]:
        """x = m_X/T and Y in equilibrium, which no coupling enters."""
        return self._history.x.copy(), self._history.equilibrium.copy()  # the history is cached

    @public
    def freeze_out(self, alpha: float) -> FreezeOut:
        """Y(x) from the Boltzmann equation, and the density that is left."""
        past = self._history
        y = boltzmann.abundance(past, self._sigma_v(alpha, past.v0))
        frozen = np.argmax(y > 2.5 * past.equilibrium)
        around = slice(frozen - 1, frozen + 1)
        x_f = float(np.interp(2.5, y[around] / past.equilibrium[around], past.x[around]))
        if x_f < _EARLIEST_FREEZE_OUT_X:
            raise NoRelicCoupling(
                f"With α = {alpha:.3g}, dark matter leaves equilibrium while it is still "
                "relativistic. Far too much is left, and this calculation does not apply."
            )
        omega_h2 = 2 * boltzmann.OMEGA_H2_PER_GEV * past.m_x_gev * float(y[-1])
        x, y_equilibrium = self.equilibrium()
        return FreezeOut(x, y, y_equilibrium, x_f, omega_h2)

    @public
    def omega_h2(self, alpha: float) -> float:
        """Ωh² of X and X̄ together. It warns where α is past unitarity."""
        left = self.freeze_out(alpha).omega_h2
        if past := self._past_unitarity(alpha, left):
            warnings.warn(past, UnitarityWarning, stacklevel=outside_level())
        return left

    def _past_unitarity(self, alpha: Any, left: float) -> str:
        least = self.least_omega_h2()
        words = f"α = {alpha:.4g} {PAST_UNITARITY} At the limit, Ωh² = {least:.3g}."
        return words if left < least else ""

    @public
    def least_omega_h2(self) -> float:
        """Ωh² if the annihilating wave were at its unitarity limit throughout.

        A coupling that leaves less is past unitarity. In the s wave, this is the observed
        density near m_X = 140 TeV.
        """
        past = self._history
        return boltzmann.dirac_omega_h2(past, self._channel.unitarity_limit(past.m_x_gev, past.v0))

    @public
    def solve(self) -> RelicCoupling:
        """The coupling that gives the observed density. It raises and warns of nothing."""
        try:
            found = self._solve()
        except NoRelicCoupling as error:
            return RelicCoupling(None, message=str(error))
        if past := self._past_unitarity(found.alpha, self.target_omega_h2):
            return found._replace(message=f"{past} {found.message}".strip())
        return found

    def alpha(self) -> float:
        """The coupling that gives the observed density; of several, the largest.

        It warns where there are several, and where the coupling is past unitarity.
        """
        return self._alpha_or_raise()

    def _alpha_or_raise(self) -> float:
        alpha, several, message = self.solve()
        if alpha is None:
            raise NoRelicCoupling(message)
        if PAST_UNITARITY in message:
            warnings.warn(message, UnitarityWarning, stacklevel=outside_level())
        if several:
            warnings.warn(message, SeveralCouplingsWarning, stacklevel=outside_level())
        return alpha

    def model(self) -> YukawaModel:
        """The scattering model at that coupling: mixed for a vector, attractive for a scalar."""
        return YukawaModel(
            m_x_gev=self.m_x_gev,
            m_phi_mev=self.m_phi_mev,
            alpha=self._alpha_or_raise(),
            potential=POTENTIAL_OF[self.mediator],
        )

    def _solve(self) -> RelicCoupling:
        past, target = self._history, self.target_omega_h2

        @functools.cache
        def excess(log_alpha: float) -> float:
            sigma_v = self._sigma_v(math.exp(log_alpha), past.v0)
            return math.log(boltzmann.dirac_omega_h2(past, sigma_v) / target)

        guess = math.log(boltzmann.scale_to_reach(past, self._tree_level(past.v0), target)) / 2
        if self.sommerfeld:
            guess += coupling_table.rough_correction(
                self._channel, past.m_x_gev, guess + math.log(self._mass_ratio)
            )
        root = _falling_root(excess, guess)
        if root is None:
            raise NoRelicCoupling(
                f"No coupling works: even α = 1 leaves Ωh² = {target * math.exp(excess(0.0)):.3g}, "
                f"above {target:g}, and a stronger one is beyond perturbation theory."
            )
        return self._largest(excess, root) if self.sommerfeld else RelicCoupling(math.exp(root))

    def _largest(self, excess: Callable[[float], float], root: float) -> RelicCoupling:
        """Each resonance cuts a narrow dip into Ωh²(α), which can add two roots below the last."""
        channel, ratio = self._channel, self._mass_ratio
        for _ in range(4):
            n = channel.thresholds_below(ratio * math.exp(root))
            reach = 0.03 / math.sqrt(n + 1)  # Ωh² recovers from a dip within this much of ln α
            beyond = math.log(channel.threshold(n + 1) / ratio) + reach
            if not root < beyond < min(root + 4 * reach, 0) or excess(beyond) < 0:
                break
            root = _falling_root(excess, beyond) or root
        alpha = math.exp(root)
        if n:
            resonant = channel.threshold(n) / ratio
            if excess(math.log(resonant) - _FINEST_TUNING) < 0:
                message = (
                    f"Several couplings give the observed density. This is the largest, "
                    f"α = {alpha:.4g}; others lie beside the resonance at α = {resonant:.4g}."
                )
                return RelicCoupling(alpha, True, message)
        return RelicCoupling(alpha)

    @public
    def couplings_to_plot(self, low: float, high: float) -> Floats:
        """Values of α for a curve of Ωh², which trace the dips at the two middle resonances."""
        low, high = checks.rising("low", low, "high", high, 1.0)
        alphas = [np.geomspace(low, high, 13)]
        if self.sommerfeld:
            below = self._channel.thresholds_below(math.sqrt(low * high) * self._mass_ratio)
            offsets = _FINEST_TUNING * np.array([-300, -30, -5, -1, 1, 5, 30, 300])
            for n in range(max(below, 1), below + 2):
                near = offsets[abs(offsets) < 1 / n]
                alphas.append(self._channel.threshold(n) / self._mass_ratio * (1 + near))
        every = np.unique(np.concatenate(alphas))
        return every[(every >= low) & (every <= high)]

    @public
    def estimated_freeze_out(self, alpha: float) -> tuple[float, float]:
        """The paper's approximation: x_f from a logarithm, then Ωh² from Y = 3.79/(m_Pl·m·J).

        x_f = ln A − (n + ½) ln ln A, with A = 0.038·(n + 1)·m_Pl·m·σ₀·g/√g_ρ and n the wave's l.
        J is the integral of (g_s/√g_ρ)·⟨σv⟩/x² from x_f on.
        """
        past, n, x_f = self._history, self._channel.ell, 20.0
        sigma_v = self._sigma_v(alpha, past.v0)
        sigma0 = alpha**2 * self._tree_level(np.array([math.sqrt(2)]))[0]
        scale = 0.038 * (n + 1) * PLANCK_MASS_GEV * past.m_x_gev * sigma0 * boltzmann.SPIN_STATES
        for _ in range(3):
            g_rho = degrees_of_freedom(np.array([past.m_x_gev / x_f])).energy[0]
            log_a = math.log(max(scale / math.sqrt(g_rho), 1.0))
            x_f = log_a - (n + 0.5) * math.log(max(log_a, 1.0))
            if x_f < _EARLIEST_FREEZE_OUT_X:
                raise NoRelicCoupling(f"α = {alpha:.3g} is too weak for the estimate of x_f.")
        g = degrees_of_freedom(past.m_x_gev / past.x)
        log_x = np.log(past.x)
        integrand = g.entropy / np.sqrt(g.energy) * sigma_v / past.x
        so_far = np.append(0.0, np.cumsum(np.diff(log_x) * (integrand[1:] + integrand[:-1]) / 2))
        j = so_far[-1] - np.interp(math.log(x_f), log_x, so_far)
        return x_f, float(2 * boltzmann.OMEGA_H2_PER_GEV * 3.79 / (PLANCK_MASS_GEV * j))

    @public
    def cmb_excess(self, alpha: float, f_eff: float = cmb.F_EFF) -> float:
        """f_eff⟨σv⟩/2m at recombination over Planck's bound: above 1 is excluded.

        It applies to symmetric dark matter whose mediator decays visibly.
        """
        past = self._history
        v0 = past.v0[-1:] * cmb.RECOMBINATION_GEV / boltzmann.LAST_TEMPERATURE_GEV
        alpha = checks.single("alpha", checks.positive("alpha", alpha, 1.0))
        sigma_v = alpha**2 * self._tree_level(v0)[0]
        if self.sommerfeld:
            sigma_v *= self._channel.sommerfeld(alpha * self._mass_ratio)(cmb.PLATEAU_KAPPA)[0]
        sigma_v += self._capture(alpha, v0)[0]  # a p wave: it falls as κ² once S is on its plateau
        return cmb.excess(float(sigma_v) * CM3_PER_S, past.m_x_gev, f_eff)
