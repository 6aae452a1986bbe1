"""Exact Yukawa scattering for self-interacting dark matter."""

from sidm_model import approximations, regions, solver
from sidm_model.checks import KINDS, POTENTIALS, InputError
from sidm_model.halo import Halo
from sidm_model.kernels import warm_up
from sidm_model.model import RelativisticWarning, YukawaModel
from sidm_model.relic import ThermalRelic
from sidm_model.scenario import Portal, Scenario

__all__ = [
    "KINDS",
    "POTENTIALS",
    "Halo",
    "InputError",
    "Portal",
    "RelativisticWarning",
    "Scenario",
    "ThermalRelic",
    "YukawaModel",
    "approximations",
    "regions",
    "solver",
    "warm_up",
]
