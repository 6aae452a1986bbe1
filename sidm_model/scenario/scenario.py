"""A model, with all else that must be said before it can be judged."""

import copy
import functools
from collections.abc import Callable
from typing import Any, Self

from sidm_model import checks, spelling
from sidm_model.arguments import public
from sidm_model.model import YukawaModel
from sidm_model.observations.likelihood import score
from sidm_model.observations.measurements import Measurements, given_or_published
from sidm_model.parameters import Choice, Instance, Parameters, Positive, Switch, UnknownParameter
from sidm_model.regions import HALO_SCALES, V0_RANGE_KMS
from sidm_model.relic import CONVENTIONS, ThermalRelic, cmb
from sidm_model.scenario import cosmology, halos
from sidm_model.scenario.halos import DWARF_LEVELS, LARGER_LEVELS, LEVEL_KEYS
from sidm_model.scenario.portal import Portal, mediator_test
from sidm_model.scenario.results import TITLES, Result
from sidm_model.scenario.search import search_allowed
from sidm_model.scenario.verdict import Verdict

DECAYS = ("dark", "visible")
JUDGES = ("levels", "measurements")
MEDIATOR_OF = {"attractive": "scalar", "repulsive": "vector", "mixed": "vector"}
MODEL_KEYS = ("m_x_gev", "m_phi_mev", "alpha", "potential")


def _velocity(index: int) -> Positive:
    scale = HALO_SCALES[index]
    return Positive(scale.v0_kms, bounds=(0, V0_RANGE_KMS[1]), doc=f"{scale.name}: v₀ in km/s")


# The views of a page ask about one model in turn, and these two are most of a verdict's time.
@functools.lru_cache(maxsize=64)
def _averages(model: tuple[Any, ...], v0_kms: tuple[float, ...]) -> tuple[float, ...]:
    rebuilt = YukawaModel(**dict(zip(MODEL_KEYS, model, strict=True)))
    return tuple(rebuilt.mean_sigma_over_m(v0_kms).tolist())


@functools.lru_cache(maxsize=64)
def _chi2(model: tuple[Any, ...], data: Measurements) -> float:
    return score(YukawaModel(**dict(zip(MODEL_KEYS, model, strict=True))), data).chi2


class Scenario(Parameters):
    """The sign of the force says what the model is.

    Mixed is a vector with equal numbers of X and X̄, and repulsive a vector with asymmetric dark
    matter. Attractive is a scalar, symmetric unless `asymmetric` is set.
    """

    model = Instance(class_=YukawaModel, default=YukawaModel(), doc="The masses, α and the sign")
    asymmetric = Switch(False, doc="Whether a scalar's dark matter is asymmetric")
    decays = Choice(default="dark", objects=list(DECAYS), doc="What the mediator decays to")
    halos = Choice(default="levels", objects=list(JUDGES), doc="What judges the halos")

    dwarf_min = Positive(DWARF_LEVELS[0], doc="Dwarfs need at least this ⟨σ_T⟩/m, in cm²/g")
    dwarf_max = Positive(DWARF_LEVELS[1], doc="Dwarfs exclude more than this, in cm²/g")
    marginal_above = Positive(LARGER_LEVELS[0], doc="In larger halos, more is marginal, in cm²/g")
    excluded_above = Positive(LARGER_LEVELS[1], doc="In larger halos, more is excluded, in cm²/g")
    v0_dwarf_kms = _velocity(0)
    v0_milky_way_kms = _velocity(1)
    v0_cluster_kms = _velocity(2)
    measurements = Instance(class_=Measurements, instantiate=False, doc="None: the published ones")

    conventions = Choice(default="exact", objects=list(CONVENTIONS), doc="As in ThermalRelic")
    relic_sommerfeld = Switch(True, doc="Whether annihilation is Sommerfeld-enhanced")
    bound_states = Switch(True, doc="Whether a vector captures pairs into the ground state")
    t_kd_mev = Positive(1.0, doc="Kinetic decoupling temperature, in MeV")
    f_eff = Positive(cmb.F_EFF, bounds=(0, 1.0), doc="The share of energy that the plasma takes up")
    lifetime_s = Positive(1.0, doc="The longest that a visibly decaying mediator may live, in s")

    def __copy__(self) -> Self:
        twin = super().__copy__()
        twin.model = copy.copy(self.model)
        return twin

    def replace(self, **changes: Any) -> Self:
        """A copy with other values of its parameters, or of the model's, such as `m_x_gev`."""
        values = {key: getattr(self, key) for key in type(self).param if key != "name"} | changes
        known = [*MODEL_KEYS, *type(self).param]
        for key in changes.keys() - known:
            meant = spelling.meant(key, known)
            hint = f" Did you mean {meant}?" if meant else ""
            raise UnknownParameter(f"Neither a Scenario nor its model has a parameter {key}.{hint}")
        given = values["model"]
        model = {key: values.pop(key, getattr(given, key, None)) for key in MODEL_KEYS}
        if isinstance(given, YukawaModel):
            values["model"] = YukawaModel(**model)
        return type(self)(**values)

    def with_relic_coupling(self) -> Self:
        """A copy at the α of `ThermalRelic.alpha`, where symmetric freeze-out leaves enough."""
        return self.replace(alpha=self.relic.alpha())

    @property
    def mediator(self) -> str:
        """Scalar for an attractive force, and else vector."""
        return MEDIATOR_OF[self.model.potential]

    @property
    def is_asymmetric(self) -> bool:
        """Always for a repulsive force, never for a mixed one, and else as `asymmetric` says."""
        sign = self.model.potential
        return sign == "repulsive" or (sign == "attractive" and self.asymmetric)

    @property
    def description(self) -> str:
        """What the sign makes of the model, in words."""
        kind = "asymmetric" if self.is_asymmetric else "symmetric"
        return f"{self.mediator.capitalize()} mediator, {kind} dark matter"

    @property
    def relic(self) -> ThermalRelic:
        """Symmetric freeze-out at these masses."""
        return ThermalRelic(
            m_x_gev=self.model.m_x_gev,
            m_phi_mev=self.model.m_phi_mev,
            mediator=self.mediator,
            conventions=self.conventions,
            sommerfeld=self.relic_sommerfeld,
            bound_states=self.bound_states,
            t_kd_mev=self.t_kd_mev,
        )

    @property
    def portal(self) -> Portal:
        """The mediator's mixing with the Standard Model, if its decays are visible."""
        return Portal(
            mediator=self.mediator, **{key: getattr(self.model, key) for key in MODEL_KEYS[:3]}
        )

    @property
    def v0_kms(self) -> tuple[float, float, float]:
        """Of dwarfs, the Milky Way and clusters."""
        return self.v0_dwarf_kms, self.v0_milky_way_kms, self.v0_cluster_kms

    @property
    def applicable(self) -> tuple[str, ...]:
        """The keys of the tests that count."""
        judge = LEVEL_KEYS if self.halos == "levels" else ("measurements",)
        return (*judge, "relic", *(("cmb", "mediator") if self.decays == "visible" else ()))

    @public
    def test(self, key: str) -> Result:
        """One test alone, as it stands in `verdict().tests`."""
        found = self._as_if_applied(checks.choice("key", key, TITLES))
        if key in self.applicable:
            return found
        if key in ("cmb", "mediator"):
            return found.set_aside("the mediator decays to dark radiation")
        return found.set_aside(f"the {self.halos} judge the halos")

    @public
    def verdict(self) -> Verdict:
        """Allowed, marginal or excluded: the worst of the tests that apply."""
        return Verdict(copy.copy(self).test, self.applicable)

    @public
    def nearest_allowed(
        self, relic: bool = False, progress: Callable[[float], None] | None = None
    ) -> "Scenario | None":
        """The nearest one within the sliders that is allowed, and stays so when nudged by 1%.

        α moves only if no masses will do, or with `relic` stays the relic coupling. Where there is
        none, `scenario.search.search_allowed` names the tests that conflict.
        """
        return search_allowed(self, relic, progress=progress).scenario

    def _as_if_applied(self, key: str) -> Result:
        model = tuple(getattr(self.model, name) for name in MODEL_KEYS)
        if key in LEVEL_KEYS:
            sigma = _averages(model, self.v0_kms)[LEVEL_KEYS.index(key)]
            if key == "dwarfs":
                return halos.dwarf_test(sigma, self.dwarf_min, self.dwarf_max)
            return halos.bound_test(key, sigma, self.marginal_above, self.excluded_above)
        if key == "measurements":
            data = given_or_published(self.measurements)
            return halos.measurements_test(_chi2(model, data), data)
        if key == "mediator":
            return mediator_test(self.portal, self.lifetime_s)
        relic, alpha, suppression = self.relic, self.model.alpha, 1.0
        if key == "relic":
            omega_h2 = cosmology.left_over(relic, alpha)
            return cosmology.relic_test(relic, omega_h2, self.is_asymmetric)
        if self.is_asymmetric:
            omega_h2 = max(cosmology.left_over(relic, alpha), relic.least_omega_h2())
            suppression = float(cosmology.cmb_suppression(omega_h2 / relic.target_omega_h2))
        return cosmology.cmb_test(relic, alpha, self.f_eff, suppression)
