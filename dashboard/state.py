"""Everything that one visitor has chosen. Each parameter here is also a key of the link."""

import itertools
from collections.abc import Mapping
from typing import Any

import param

from dashboard.settings import Settings
from dashboard.tabs import TABS
from dashboard.theme import THEMES
from sidm_model import POTENTIALS, InputError, YukawaModel, checks
from sidm_model.regions import HALO_SCALES

MODEL_KEYS = ("m_x_gev", "m_phi_mev", "alpha", "potential", "v_kms")
V_RANGE_KMS = (1.0, 1e4)

_LEVEL_RANGE = (1e-4, 1e4)
_V0_KMS = {scale.key: float(scale.v0_kms) for scale in HALO_SCALES}
# The values in each group must rise from left to right.
_RISING = (("dwarf_min", "dwarf_mid", "dwarf_max"), ("marginal_above", "excluded_above"))


def _number(default: float, bounds: tuple[float, float], label: str) -> Any:
    return param.Number(default, bounds=bounds, label=label)


def _model_number(name: str, default: float, label: str) -> Any:
    return _number(default, YukawaModel.param[name].softbounds, label)


def _choice(label: str, options: Mapping[Any, str]) -> Any:
    """One of the keys of `options`, at first the first. Its values are what the page shows."""
    return param.Selector(objects={shown: key for key, shown in options.items()}, label=label)


class State(param.Parameterized):
    """Views read and write this, and never each other."""

    m_x_gev = _model_number("m_x_gev", 150.0, "Dark matter $m_X$ (GeV)")
    m_phi_mev = _model_number("m_phi_mev", 25.6, "Mediator $m_φ$ (MeV)")
    alpha = _model_number("alpha", 3e-3, "Coupling $α_X$")
    potential = _choice("Sign of the force", {name: name.capitalize() for name in POTENTIALS})
    v_kms = _number(10.0, V_RANGE_KMS, "Velocity $v$ (km/s)")

    kind = _choice(
        "Cross section",
        {
            "transfer": "Transfer",
            "viscosity": "Viscosity",
            "total": "Total",
            "viscosity_even": "Viscosity, identical, even",
            "viscosity_odd": "Viscosity, identical, odd",
            "viscosity_spin_0": "Viscosity, identical, spin 0",
            "viscosity_spin_half": "Viscosity, identical, spin ½",
            "viscosity_spin_1": "Viscosity, identical, spin 1",
        },
    )
    born = param.Boolean(False, label="Born approximation")
    classical = param.Boolean(False, label="Classical approximation")
    hulthen = param.Boolean(False, label="Hulthén approximation")
    smoothed = param.Boolean(False, label="Smooth over ±0.01 in cos θ")
    sommerfeld_view = _choice("Sommerfeld plot", {"velocity": "Velocity", "mass": "Mass ratio"})
    sommerfeld_wave = _choice("Wave, against velocity", {"s": "s-wave", "p": "p-wave"})

    dwarf_min = _number(0.1, _LEVEL_RANGE, "Dwarfs: at least (cm²/g)")
    dwarf_mid = _number(1.0, _LEVEL_RANGE, "Dwarfs: bands meet (cm²/g)")
    dwarf_max = _number(10.0, _LEVEL_RANGE, "Dwarfs: at most (cm²/g)")
    marginal_above = _number(0.1, _LEVEL_RANGE, "Larger halos: marginal (cm²/g)")
    excluded_above = _number(1.0, _LEVEL_RANGE, "Larger halos: excluded (cm²/g)")
    v0_dwarf_kms = _number(_V0_KMS["dwarf"], V_RANGE_KMS, "Dwarfs $v_0$ (km/s)")
    v0_milky_way_kms = _number(_V0_KMS["milky_way"], V_RANGE_KMS, "Milky Way $v_0$ (km/s)")
    v0_cluster_kms = _number(_V0_KMS["cluster"], V_RANGE_KMS, "Clusters $v_0$ (km/s)")

    tab = _choice("Tab", {key: entry.title for key, entry in TABS.items()})
    theme = _choice("Theme", {name: name.capitalize() for name in THEMES})

    def values(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.param if key != "name"}

    def settings(self) -> Settings:
        """A copy that stays as it is while plots are computed from it."""
        return Settings(self.values())

    def change(self, values: Mapping[str, Any]) -> list[str]:
        """Take the good values in one step, and return a message for each of the others."""
        good, problems = {}, []
        for key, value in values.items():
            try:
                good[key] = self._checked(key, value)
            except InputError as error:
                problems.append(str(error))
        for group in _RISING:
            while problem := self._drop_out_of_order(group, good):
                problems.append(problem)
        self.param.update(good)
        return problems

    def _checked(self, key: str, value: Any) -> Any:
        parameter: Any = self.param[checks.choice("a key", key, self.values())]
        if isinstance(parameter, param.Selector):
            return checks.choice(key, value, list(parameter.objects))
        if isinstance(parameter, param.Boolean) and not isinstance(value, bool):
            raise InputError(f"{key} must be true or false, not {str(value)[:30]!r}")
        if isinstance(parameter, param.Number):
            bounds: Any = parameter.bounds
            if isinstance(parameter, param.Integer):
                return checks.whole(key, value, *bounds)
            return checks.single(key, checks.within(key, value, *bounds))
        return value

    def _drop_out_of_order(self, group: tuple[str, ...], new: dict[str, Any]) -> str | None:
        merged = self.values() | new
        for low, high in itertools.pairwise(group):
            if merged[low] < merged[high]:
                continue
            if high in new:
                return f"{high} must be above {low} = {merged[low]:g}, not {new.pop(high):g}"
            if low in new:
                return f"{low} must be below {high} = {merged[high]:g}, not {new.pop(low):g}"
        return None
