"""Placeholders such as {sigma 10}: a name from `QUANTITIES`, then its numbers."""

import inspect
import re
from collections.abc import Callable

from dashboard.features.lessons.galaxies import fit_of, twin_core, twin_speed
from dashboard.plots.halos.halo import fate_of, halo_of
from dashboard.plots.typeset import rounded
from dashboard.state.coupling import thermal_relic
from dashboard.state.settings import Settings
from sidm_model import InputError
from sidm_model.halo import Profile
from sidm_model.parsing import parse_number


def _evolved(settings: Settings) -> Profile:
    """Past the model's end this is an error, which names the step."""
    return halo_of(settings).initial.evolved(fate_of(settings).tau)


# Each takes the step's settings, then the placeholder's numbers. A new entry is a new placeholder.
QUANTITIES: dict[str, Callable[..., float]] = {
    "m_x": lambda s: s.m_x_gev,
    "m_phi": lambda s: s.m_phi_mev,
    "alpha": lambda s: s.alpha,
    "v": lambda s: s.v_kms,
    "b": lambda s: s.model.b,
    "kappa": lambda s: s.model.kappa(s.v_kms),
    "sigma": lambda s, v: s.model.sigma_over_m(v, s.kind),
    "mean_sigma": lambda s, v0: s.model.mean_sigma_over_m(v0, s.kind),
    "born": lambda s, v: s.model.approximate_sigma_over_m("born", v)[0],
    "angle_ratio": lambda s, cos_1, cos_2: (
        s.model.dsigma_over_m(s.v_kms, cos_1) / s.model.dsigma_over_m(s.v_kms, cos_2)
    ),
    "sommerfeld": lambda s, v: s.model.sommerfeld(v),
    "omega": lambda s: thermal_relic(s).omega_h2(s.alpha),
    "collapse_time": lambda s: fate_of(s).collapse_time_gyr,
    "sigma_eff": lambda s: fate_of(s).sigma_eff_over_m,
    "tau": lambda s: fate_of(s).tau,
    "core_radius": lambda s: _evolved(s).core_radius_kpc,
    "halo_speed": lambda s, r: _evolved(s).circular_velocity(r),
    "galaxy_chi2": lambda s: fit_of(s).chi2,
    "twin_core": lambda s, baryons, c: twin_core(s, baryons, c).core_radius_kpc,
    "twin_speed": twin_speed,
}
# Braces between dollar signs belong to the symbols.
_SYMBOLS_OR_PLACEHOLDER = re.compile(r"\$[^$]*\$|\{([^{}]*)\}")


def filled(text: str, settings: Settings) -> str:
    def replace(found: re.Match[str]) -> str:
        return found[0] if found[1] is None else rounded(value_of(found[1], settings))

    return _SYMBOLS_OR_PLACEHOLDER.sub(replace, text)


def value_of(placeholder: str, settings: Settings) -> float:
    name, *words = placeholder.split() or [""]
    if name not in QUANTITIES:
        raise InputError(f"{{{placeholder}}} must start with one of {', '.join(QUANTITIES)}")
    wanted = list(inspect.signature(QUANTITIES[name]).parameters)[1:]
    if len(words) != len(wanted):
        raise InputError(f"{{{placeholder}}} must have the form {{{' '.join([name, *wanted])}}}")
    return float(QUANTITIES[name](settings, *(parse_number(word, name) for word in words)))
