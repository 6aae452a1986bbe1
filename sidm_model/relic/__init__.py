"""The relic density, the coupling that it fixes, and the bound from the CMB."""

from sidm_model.relic.annihilation import CONVENTIONS, MEDIATORS, POTENTIAL_OF
from sidm_model.relic.thermal import (
    FreezeOut,
    NoRelicCoupling,
    RelicCoupling,
    SeveralCouplingsWarning,
    ThermalRelic,
    UnitarityWarning,
)

__all__ = [
    "CONVENTIONS",
    "MEDIATORS",
    "POTENTIAL_OF",
    "FreezeOut",
    "NoRelicCoupling",
    "RelicCoupling",
    "SeveralCouplingsWarning",
    "ThermalRelic",
    "UnitarityWarning",
]
