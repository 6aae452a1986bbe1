"""How the relic density is computed, and whether it fixes the coupling."""

import param

from dashboard.state.choices.fields import choice, number
from sidm_model import ThermalRelic
from sidm_model.relic import cmb

# Besides the masses and the mediator, these decide the relic coupling.
RELIC_KEYS = ("conventions", "relic_sommerfeld", "bound_states", "t_kd_mev")


class RelicChoices(param.Parameterized):
    coupling = choice(
        "Coupling",
        {
            "free": "Free",
            "vector": "From relic density (vector)",
            "scalar": "From relic density (scalar)",
        },
    )
    mediator = choice("Mediator", {"vector": "Vector (s-wave)", "scalar": "Scalar (p-wave)"})
    conventions = choice("Conventions", {"exact": "Exact", "paper": "The paper’s"})
    relic_sommerfeld = param.Boolean(True, label="Sommerfeld enhancement")
    bound_states = param.Boolean(True, label="Capture into bound states")
    t_kd_mev = number(1.0, ThermalRelic.param["t_kd_mev"].softbounds, "Decoupling $T_{kd}$ (MeV)")
    f_eff = number(cmb.F_EFF, (1e-3, 1.0), "CMB efficiency $f_{eff}$")
    shade_cmb = param.Boolean(False, label="Shade what the CMB excludes")
