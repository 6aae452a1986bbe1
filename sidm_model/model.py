"""The Yukawa model in physical units, which it converts to and from the solver's κ and b."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import approximations, checks, solver
from sidm_model.angles import AngularCurve, angular_curve
from sidm_model.arguments import elementwise, outside_level, public
from sidm_model.checks import MAX_B, MAX_KAPPA, POTENTIALS, Floats, InputError
from sidm_model.parameters import Choice, Parameters, Positive
from sidm_model.units import C_KMS, CM2_PER_G, MEV_PER_GEV

APPROXIMATIONS = ("born", "classical", "hulthen")
# Far beyond any particle physics, and well inside what the unit conversions can hold in a float
_MASS_RANGE = (1e-40, 1e40)


class RelativisticWarning(UserWarning):
    """A velocity above a tenth of the speed of light was put into the Schrödinger equation."""


class YukawaModel(Parameters):
    """Dark matter of mass m_X with the potential V = ∓(α/r)·exp(−m_φ r).

    v is the relative velocity. Arrays broadcast, and a scalar in gives a scalar out.
    """

    m_x_gev = Positive(100.0, softbounds=(1e-2, 1e4), doc="Dark matter mass m_X, in GeV")
    m_phi_mev = Positive(17.06, softbounds=(1e-1, 1e4), doc="Mediator mass m_φ, in MeV")
    alpha = Positive(3e-3, softbounds=(1e-6, 1.0), doc="Dark fine-structure constant α_X")
    potential = Choice(
        default="attractive",
        objects=list(POTENTIALS),
        doc="The force's sign. Mixed scatters with the mean of both, and annihilates attractively",
    )

    _warned = False

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        _ = self.b  # refuses a model past the limit now, rather than at its first use

    @property
    def b(self) -> float:
        """α m_X/m_φ: the range of the force in Bohr radii."""
        checks.within("m_x_gev", self.m_x_gev, *_MASS_RANGE)
        checks.within("m_phi_mev", self.m_phi_mev, *_MASS_RANGE)
        b = float(self.alpha) * self._mass_ratio
        if not 0 < b <= MAX_B:
            raise InputError(
                f"b = α m_X/m_φ must be above 0 and at most {MAX_B:g}, but alpha = {self.alpha:g}, "
                f"m_x_gev = {self.m_x_gev:g} and m_phi_mev = {self.m_phi_mev:g} give {b:.4g}"
            )
        return b

    @property
    def _mass_ratio(self) -> float:
        return MEV_PER_GEV * float(self.m_x_gev) / float(self.m_phi_mev)

    @property
    def _kappa_per_kms(self) -> float:
        return self._mass_ratio / (2 * C_KMS)

    @property
    def _area_over_m(self) -> float:
        """1/(m_φ² m_X) in cm²/g."""
        return CM2_PER_G * (MEV_PER_GEV / float(self.m_phi_mev)) ** 2 / float(self.m_x_gev)

    def _kappa(self, name: str, v_kms: ArrayLike) -> Floats:
        velocities = checks.from_zero(name, v_kms)
        fastest = float(velocities.max(initial=0.0))
        if fastest * self._kappa_per_kms > MAX_KAPPA:
            raise InputError(
                f"{name} must be at most {MAX_KAPPA / self._kappa_per_kms:.6g} for these masses, "
                f"where κ = m_X v/2m_φ reaches {MAX_KAPPA:g}, not {fastest:.10g}"
            )
        if fastest > 0.1 * C_KMS and not self._warned:
            self._warned = True
            warnings.warn(
                f"{name} = {fastest:g} is above 0.1c, but the result is non-relativistic",
                RelativisticWarning,
                stacklevel=outside_level(),
            )
        return velocities * self._kappa_per_kms

    @elementwise("v_kms")
    def kappa(self, v_kms: ArrayLike) -> Any:
        """m_X v/2m_φ: the momentum in units of the mediator's mass."""
        return checks.like_input(self._kappa("v_kms", v_kms))

    @elementwise("v_kms")
    def beta(self, v_kms: ArrayLike) -> Any:
        """2α m_φ/(m_X v²): the potential at the force's range, over twice the kinetic energy."""
        with np.errstate(divide="ignore", over="ignore"):
            return checks.like_input(self.b / (2 * self._kappa("v_kms", v_kms) ** 2))

    @elementwise("v_kms")
    def regime(self, v_kms: ArrayLike) -> Any:
        """The paper's name for this regime: Born (b < 1), classical (2κ > 1), or else resonant."""
        fast = 2 * self._kappa("v_kms", v_kms) > 1
        return checks.like_input(
            np.where(self.b < 1, "Born", np.where(fast, "classical", "resonant"))
        )

    @elementwise("v_kms")
    def sigma_over_m(self, v_kms: ArrayLike, kind: str = "transfer") -> Any:
        """σ/m_X in cm²/g. `kind` is one of `KINDS`; σ_V is ∫sin²θ dσ, with no factor 3/2."""
        sigma = solver.cross_section(self._kappa("v_kms", v_kms), self.b, self.potential, kind)
        return math.pi * self._area_over_m * sigma

    @elementwise("v0_kms")
    def mean_sigma_over_m(self, v0_kms: ArrayLike, kind: str = "transfer", power: float = 0) -> Any:
        """⟨σ vⁿ⟩/⟨vⁿ⟩ over m_X in cm²/g, with n = `power` and the weight exp(−v²/2v₀²) d³v."""
        kappa0 = self._kappa("v0_kms", v0_kms)
        sigma = solver.mean_cross_section(kappa0, self.b, self.potential, kind, power)
        return math.pi * self._area_over_m * sigma

    @elementwise("v_kms", "cos_theta")
    def dsigma_over_m(self, v_kms: ArrayLike, cos_theta: ArrayLike) -> Any:
        """dσ/dΩ over m_X in cm²/g/sr: exact to κ = 100, classical and smoothed beyond."""
        kappa = self._kappa("v_kms", v_kms)
        return self._area_over_m * solver.differential(kappa, self.b, self.potential, cos_theta)

    @elementwise("v_kms")
    def sommerfeld(self, v_kms: ArrayLike, ell: int = 0) -> Any:
        """The exact Sommerfeld factor of the s wave (ell = 0) or the p wave (ell = 1)."""
        return solver.sommerfeld(self._kappa("v_kms", v_kms), self.b, self.potential, ell)

    @elementwise("v0_kms")
    def mean_sommerfeld(self, v0_kms: ArrayLike, ell: int = 0, power: float = 0) -> Any:
        """⟨S vⁿ⟩/⟨vⁿ⟩, with the weight of `mean_sigma_over_m`."""
        kappa0 = self._kappa("v0_kms", v0_kms)
        return solver.mean_sommerfeld(kappa0, self.b, self.potential, ell, power)

    def _kappa_range(self, v_min_kms: float, v_max_kms: float) -> tuple[float, float]:
        low, high = checks.rising("v_min_kms", v_min_kms, "v_max_kms", v_max_kms)
        return float(self._kappa("v_min_kms", low)), float(self._kappa("v_max_kms", high))

    @public
    def sigma_curve(
        self,
        v_min_kms: float = 1.0,
        v_max_kms: float = 1e4,
        kind: str = "transfer",
        points: int = 300,
    ) -> tuple[Floats, Floats]:
        """v and σ/m_X on a logarithmic grid, with added points that trace each narrow peak."""
        span = self._kappa_range(v_min_kms, v_max_kms)
        kappa, sigma = solver.cross_section_curve(*span, self.b, self.potential, kind, points)
        velocities = np.clip(kappa / self._kappa_per_kms, v_min_kms, v_max_kms)
        return velocities, math.pi * self._area_over_m * sigma

    @public
    def sommerfeld_curve(
        self, v_min_kms: float = 1.0, v_max_kms: float = 1e4, ell: int = 0, points: int = 200
    ) -> tuple[Floats, Floats]:
        """v and S on a logarithmic grid, with added points on a p-wave peak and where it bends."""
        span = self._kappa_range(v_min_kms, v_max_kms)
        kappa, factors = solver.sommerfeld_curve(*span, self.b, self.potential, ell, points)
        return np.clip(kappa / self._kappa_per_kms, v_min_kms, v_max_kms), factors

    @public
    def angular_curve(self, v_kms: float, smoothed: bool = False) -> AngularCurve:
        """dσ/dΩ over all angles, labelled with its method. `smoothed` is the paper's ±0.01 mean."""
        kappa = checks.single("v_kms", self._kappa("v_kms", v_kms))
        return angular_curve(kappa, self.b, self.potential, smoothed, self._area_over_m)

    def nearest_resonance(self) -> solver.Resonance:
        """The s, p or d bound-state threshold nearest to this model's b."""
        if self.potential == "repulsive":
            raise InputError("a repulsive potential has no bound states, and so no resonances")
        return solver.nearest_resonance(self.b)

    @elementwise("v_kms")
    def approximate_sigma_over_m(self, name: str, v_kms: ArrayLike) -> tuple[Any, Any]:
        """σ_T/m_X from the paper's born, classical or hulthen formula, and where that is valid."""
        kappa = self._kappa("v_kms", v_kms)
        if checks.choice("name", name, APPROXIMATIONS) == "born":
            sigma = approximations.born_transfer(kappa, self.b)
        elif name == "classical":
            sigma = approximations.classical_transfer(kappa, self.b, self.potential)
        else:
            sigma = approximations.hulthen_transfer(kappa, self.b, self.potential)
        return math.pi * self._area_over_m * sigma, approximations.is_valid(name, kappa, self.b)

    @elementwise("v_kms", "cos_theta")
    def rutherford_over_m(self, v_kms: ArrayLike, cos_theta: ArrayLike) -> Any:
        """Rutherford's dσ/dΩ over m_X in cm²/g/sr: the limit of a massless mediator."""
        kappa = self._kappa("v_kms", v_kms)
        return self._area_over_m * approximations.rutherford(kappa, self.b, cos_theta)

    @elementwise("v_kms")
    def hulthen_sommerfeld(self, v_kms: ArrayLike, ell: int = 0) -> Any:
        """The paper's approximate Sommerfeld factor, from the Hulthén potential."""
        kappa = self._kappa("v_kms", v_kms)
        return approximations.hulthen_sommerfeld(kappa, self.b, self.potential, ell)
