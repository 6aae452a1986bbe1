"""Exact Yukawa scattering for self-interacting dark matter."""

from sidm_model import approximations, regions, solver
from sidm_model.checks import KINDS, POTENTIALS, InputError
from sidm_model.model import RelativisticWarning, YukawaModel
from sidm_model.solver import warm_up

__all__ = [
    "KINDS",
    "POTENTIALS",
    "InputError",
    "RelativisticWarning",
    "YukawaModel",
    "approximations",
    "regions",
    "solver",
    "warm_up",
]
