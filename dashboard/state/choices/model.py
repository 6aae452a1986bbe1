"""The model, and the velocity to look at."""

from typing import Any

import param

from dashboard.state.choices.fields import choice, number
from sidm_model import POTENTIALS, YukawaModel, regions

MODEL_KEYS = ("m_x_gev", "m_phi_mev", "alpha", "potential", "v_kms")
V_RANGE_KMS = (1.0, 1e4)


def _model_number(name: str, default: float, label: str) -> Any:
    return number(default, YukawaModel.param[name].softbounds, label)


class ModelChoices(param.Parameterized):
    m_x_gev = _model_number("m_x_gev", 150.0, "Dark matter $m_X$ (GeV)")
    m_phi_mev = _model_number("m_phi_mev", 25.6, "Mediator $m_φ$ (MeV)")
    # The lightest thermal relics need a little less than the slider's least coupling.
    alpha = param.Number(
        3e-3,
        bounds=regions.ALPHA_RANGE,
        softbounds=YukawaModel.param["alpha"].softbounds,
        label="Coupling $α_X$",
    )
    potential = choice("Sign of the force", {name: name.capitalize() for name in POTENTIALS})
    v_kms = number(10.0, V_RANGE_KMS, "Velocity $v$ (km/s)")
