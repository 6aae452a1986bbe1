"""Is a model allowed? Halos, the relic density, the CMB and the mediator's limits, together."""

from sidm_model.scenario.portal import Portal, Window
from sidm_model.scenario.results import NOT_APPLICABLE, NOT_TESTED, STATUSES, TITLES, Result
from sidm_model.scenario.scenario import DECAYS, JUDGES, MEDIATOR_OF, Scenario
from sidm_model.scenario.verdict import Verdict

__all__ = [
    "DECAYS",
    "JUDGES",
    "MEDIATOR_OF",
    "NOT_APPLICABLE",
    "NOT_TESTED",
    "STATUSES",
    "TITLES",
    "Portal",
    "Result",
    "Scenario",
    "Verdict",
    "Window",
]
