"""Every public function and method of the library, found by inspection, with arguments to try."""

# ruff: noqa: C408
import dataclasses
import functools
import importlib
import inspect
import re
from typing import Any, NamedTuple

import numpy as np

from sidm_model import Halo, Portal, Scenario, ThermalRelic, YukawaModel, halo, regions, waves
from sidm_model.galaxies import Core, GalaxyFit, fit_galaxy, isothermal_core, synthetic_galaxies
from sidm_model.relic import maps
from sidm_model.scenario import Verdict
from sidm_model.scenario.maps import VerdictMap, verdict_map

MODULES = [
    importlib.import_module(f"sidm_model{name}")
    for name in (
        *(
            "",
            ".solver",
            ".approximations",
            ".regions",
            ".halo",
            ".relic",
            ".relic.maps",
            ".relic.line",
        ),
        *(".observations", ".simulation", ".scan", ".phases", ".radial", ".waves", ".regimes"),
        *(".mass_scan", ".benchmarks", ".scenario", ".scenario.maps", ".scenario.search"),
    )
]
# A value for each argument's name, in the library's unit
SAMPLES = {
    **dict(kappa=0.7, kappa0=0.7, kappa_min=0.1, kappa_max=2.0, b=3.0, a=0.2, beta=2.0, r=0.5),
    **dict(cos_theta=0.3, power=1.0, screening=1.5, fraction=0.9, v_over_w=0.5, f_eff=0.3),
    **dict(v_kms=30.0, v0_kms=30.0, v_min_kms=10.0, v_max_kms=50.0, mean_v_kms=30.0),
    **dict(m_x_gev=10.0, m_phi_mev=20.0, alpha=2e-3, low=1e-4, high=1e-2, t_kd_mev=2.0),
    **dict(m200_msun=3e9, concentration=12.0, age_gyr=5.0, r_kpc=0.15, tau=0.2),
    **dict(rho_s=2e7, r_s=3.0, r_c=0.5, momentum_ratio=0.5, mass_ratios=(10.0, 30.0)),
    **dict(sigma_eff_over_m=3.0, sigma_over_m=1.0, level_cm2_per_g=2.0),
    **dict(mean_sigma_v_over_m=30.0, sigma_v_over_m_cm2_per_g_kms=30.0),
    **dict(epsilon=1e-9, lifetime_s=2.0, key="relic", dwarf_min=0.2, dwarf_max=5.0),
    **dict(marginal_above=0.2, excluded_above=2.0, v0_dwarf_kms=20.0),
    **dict(v0_milky_way_kms=150.0, v0_cluster_kms=1500.0),
    **dict(v_error_dex=0.1, sigma_v_error_dex=0.2),
    **dict(potential="attractive", mediator="vector", name="hulthen", form="rutherford"),
    **dict(format="gizmo", count=2, n=1, model=YukawaModel(m_x_gev=10, m_phi_mev=20)),
}
SAMPLES["scenario"] = Scenario(model=SAMPLES["model"])
SAMPLES |= dict(halo=Halo(), galaxy=synthetic_galaxies()["Synthetic dwarf"], error_floor=0.03)
OWNERS = {
    "Core": lambda: isothermal_core(Halo(), 1.0),
    "GalaxyFit": functools.cache(lambda: fit_galaxy(SAMPLES["galaxy"], 1.0)),
    "YukawaModel": lambda: YukawaModel(m_x_gev=10, m_phi_mev=20),
    "ThermalRelic": lambda: ThermalRelic(m_x_gev=10, m_phi_mev=20),
    "Halo": Halo,
    "Portal": lambda: Portal(m_x_gev=5, m_phi_mev=200, alpha=1e-3),
    "Scenario": lambda: Scenario(model=SAMPLES["model"], decays="visible"),
    "Profile": lambda: halo.nfw(1e10, 13.0),
    "ScatteringCurve": lambda: regions.scattering_curve(1e-2, "repulsive", 10.0),
    "WaveShares": lambda: waves.wave_shares(2.0, 3.0),
    "VerdictMap": functools.cache(lambda: verdict_map(SAMPLES["scenario"])),
    "RelicMap": lambda: maps.relic_map("vector"),
}
# Their arrays are the axes of a grid or a table, and do not broadcast.
GRIDS = {"scan", "regime_map", "angle_table"}
# They take files or text, and have tests of their own.
READERS = {"read_measurements", "parse_measurements"}


class Call(NamedTuple):
    name: str
    function: Any
    owner: str = ""

    @property
    def parameters(self):
        found = inspect.signature(self.function).parameters
        named = (one for one in found.values() if one.kind is not one.VAR_KEYWORD)
        return {one.name: one for one in named if one.name != "self"}

    def annotated(self, pattern):
        return [
            name
            for name, parameter in self.parameters.items()
            if re.search(pattern, str(parameter.annotation))
            and "Callable" not in str(parameter.annotation)
        ]

    @property
    def numbers(self):
        return [name for name in self.annotated("float|Array|ndarray") if name != "model"]

    @property
    def arrays(self):
        return [] if self.name in GRIDS else self.annotated("Array")

    @property
    def arguments(self):
        """A KeyError here means that a new argument needs a line in SAMPLES."""
        given = {
            name: SAMPLES[name]
            for name, parameter in self.parameters.items()
            if name in self.numbers or parameter.default is parameter.empty
        }
        listed = self.numbers if self.name in GRIDS else ()
        return given | {name: [given[name]] for name in listed}

    def __call__(self, **changes):
        owner = [OWNERS[self.owner]()] if self.owner else []
        result = self.function(*owner, **self.arguments | changes)
        return list(result) if inspect.isgenerator(result) else result


def _public(module):
    if hasattr(module, "__all__"):
        return [getattr(module, name) for name in module.__all__]
    named = (thing for name, thing in vars(module).items() if not name.startswith("_"))
    return [thing for thing in named if getattr(thing, "__module__", "") == module.__name__]


def _calls(thing):
    if inspect.isclass(thing):
        for name, member in vars(thing).items():
            function = getattr(member, "fget", member)
            if inspect.isfunction(function) and not name.startswith("_"):
                call = Call(f"{thing.__name__}.{name}", function, thing.__name__)
                if call.numbers or call.owner in OWNERS:
                    yield call
    elif callable(thing) and thing.__name__ not in READERS:
        yield Call(thing.__name__, thing)


_THINGS = list({id(thing): thing for module in MODULES for thing in _public(module)}.values())
_THINGS += [Core, GalaxyFit, fit_galaxy, isothermal_core]
CLASSES = [thing for thing in _THINGS if inspect.isclass(thing)]
# RelicMap.coupling_at works in logarithms, for the fit.
CALLS = [call for thing in _THINGS for call in _calls(thing) if "coupling_at" not in call.name]


def numbers_in(result):
    """Every number of a result, in one flat array. Each must be plain."""
    if isinstance(result, YukawaModel):
        result = [result.m_x_gev, result.m_phi_mev, result.alpha]
    elif isinstance(result, Scenario | ThermalRelic | Portal):
        result = [value for name, value in result.param.values().items() if name != "name"]
    elif isinstance(result, Core):
        result = [result.r1_kpc, result.dispersion_kms]
    elif isinstance(result, GalaxyFit):
        result = [result.chi2, result.log10_m200]
    elif isinstance(result, Verdict):
        result = result.to_dict()
    elif isinstance(result, VerdictMap):
        result = [result.allowed, result.passing, result.excluded]
    elif dataclasses.is_dataclass(result):
        result = dataclasses.astuple(result)
    elif isinstance(result, dict):
        result = list(result.values())
    elif isinstance(result, str):
        result = [float(number) for number in re.findall(r"\d+\.?\d*", result)] + [len(result)]
    if isinstance(result, list | tuple):
        return np.concatenate([[], *map(numbers_in, result)])
    assert not hasattr(result, "unit") and not hasattr(result, "units")
    array = np.asarray(result)
    return array.ravel() + 0.0 if array.dtype.kind in "fiucb" else np.zeros(0)
