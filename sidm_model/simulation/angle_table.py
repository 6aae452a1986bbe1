"""Scattering angles as an inverse cumulative distribution, for anisotropic simulations."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks, solver
from sidm_model.arguments import public
from sidm_model.checks import Floats, InputError
from sidm_model.model import YukawaModel

_EVEN_STEPS = 200
_LOG_STEP = 0.15


class AngleTable(NamedTuple):
    """A pair at `v_kms[i]` scatters with `sigma_over_m[i]`, and by more than `theta[i, j]` radians
    with probability `u[j]`. So draw u evenly from 0 to 1, and interpolate θ linearly in u.
    """

    v_kms: Floats
    sigma_over_m: Floats
    method: tuple[str, ...]
    u: Floats
    theta: Floats


def _distribution(model: YukawaModel, v_kms: float) -> tuple[Floats, Floats]:
    """Falling θ, and the cross section for scattering by more than that."""
    narrowest = max(0.003 / max(model.kappa(v_kms), 1.0), 3e-8)
    angles = np.append(
        np.linspace(0, math.pi, 4001), np.exp(np.arange(math.log(narrowest), -3, 0.02))
    )
    cosines = np.unique(np.cos(angles))
    values = model.dsigma_over_m(v_kms, cosines)
    slices = math.pi * np.diff(cosines) * (values[1:] + values[:-1])
    return np.arccos(cosines), np.append(0.0, np.cumsum(slices))


@public
def angle_table(model: YukawaModel, v_kms: ArrayLike) -> AngleTable:
    """The table at these velocities.

    `sigma_over_m` is the integral of the tabulated distribution, so the two together give the right
    σ_T and σ_V. It is the total cross section where the method is exact.
    """
    velocities = checks.from_zero("v_kms", v_kms).ravel()
    if not velocities.size:
        raise InputError("v_kms must hold at least one velocity")
    found = [_distribution(model, v) for v in velocities]
    # The rare wide angles of a forward-peaked distribution carry σ_T, so u closes in on 0.
    rarest = min(np.interp(-3.0, -theta, beyond) / beyond[-1] for theta, beyond in found)
    joint = 1 / (_EVEN_STEPS * _LOG_STEP)
    rare = np.exp(np.arange(math.log(joint), math.log(max(rarest, 1e-20)) - 1, -_LOG_STEP))
    even = np.linspace(joint, 1, _EVEN_STEPS)
    u = np.unique(np.concatenate([[0.0], rare[1:], even]))
    return AngleTable(
        velocities,
        np.array([beyond[-1] for _, beyond in found]),
        tuple(solver.differential_method(model.kappa(velocities)).tolist()),
        u,
        np.array([np.interp(u, beyond / beyond[-1], theta) for theta, beyond in found]),
    )
