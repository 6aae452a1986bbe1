"""What the Explore tab shows, and the levels that judge a model."""

import param

from dashboard.state.choices.fields import choice, number
from dashboard.state.choices.model import V_RANGE_KMS
from sidm_model.regions import HALO_SCALES

_LEVEL_RANGE = (1e-4, 1e4)
_V0_KMS = {scale.key: float(scale.v0_kms) for scale in HALO_SCALES}


class ExploreChoices(param.Parameterized):
    kind = choice(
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
    sommerfeld_view = choice("Sommerfeld plot", {"velocity": "Velocity", "mass": "Mass ratio"})
    sommerfeld_wave = choice("Wave, against velocity", {"s": "s-wave", "p": "p-wave"})

    dwarf_min = number(0.1, _LEVEL_RANGE, "Dwarfs: at least (cm²/g)")
    dwarf_mid = number(1.0, _LEVEL_RANGE, "Dwarfs: bands meet (cm²/g)")
    dwarf_max = number(10.0, _LEVEL_RANGE, "Dwarfs: at most (cm²/g)")
    marginal_above = number(0.1, _LEVEL_RANGE, "Larger halos: marginal (cm²/g)")
    excluded_above = number(1.0, _LEVEL_RANGE, "Larger halos: excluded (cm²/g)")
    v0_dwarf_kms = number(_V0_KMS["dwarf"], V_RANGE_KMS, "Dwarfs $v_0$ (km/s)")
    v0_milky_way_kms = number(_V0_KMS["milky_way"], V_RANGE_KMS, "Milky Way $v_0$ (km/s)")
    v0_cluster_kms = number(_V0_KMS["cluster"], V_RANGE_KMS, "Clusters $v_0$ (km/s)")
