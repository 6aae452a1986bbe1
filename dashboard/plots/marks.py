"""What the plots against velocity have in common."""

from dashboard.plots.spec import Axis, Drawing, Layer, columns
from dashboard.state import V_RANGE_KMS
from dashboard.state.settings import Settings
from sidm_model.regions import HALO_SCALES

HALO_DASHES = {"dwarf": "solid", "milky_way": "dashed", "cluster": "dotted"}

VELOCITY_AXIS = Axis("Relative velocity $v$ (km/s)", V_RANGE_KMS)
HALO_RULES = tuple(
    Layer(scale.key, scale.name, "rule", scale.key, HALO_DASHES[scale.key], width=1.3)
    for scale in HALO_SCALES
)
CHOSEN_VELOCITY = Layer("chosen", "Chosen $v$", "point", "chosen")


def halo_rules(settings: Settings) -> Drawing:
    return Drawing({halo.key: columns(halo.v0_kms) for halo in settings.halos})
