"""The state's keys as a `Scenario`, whose verdict is found once for all the views that show it."""

import functools
import threading
from collections.abc import Callable
from typing import Any

from dashboard.state.choices.explore import ExploreChoices
from dashboard.state.choices.halos import HaloChoices
from dashboard.state.choices.model import ModelChoices
from dashboard.state.choices.relic import RelicChoices
from dashboard.state.choices.scenario import ScenarioChoices
from sidm_model import Scenario, YukawaModel
from sidm_model.observations import Measurements, published_measurements
from sidm_model.observations.measurements import restore_measurements
from sidm_model.scenario import Verdict

DECLARED: dict[str, Any] = {
    key: group.param[key]
    for group in (ModelChoices, ExploreChoices, RelicChoices, ScenarioChoices, HaloChoices)
    for key in group.param
    if key != "name"
}
DEFAULTS = {key: parameter.default for key, parameter in DECLARED.items()}
_OF_MODEL = ("m_x_gev", "m_phi_mev", "alpha", "potential")
# All that a verdict depends on. The library's names are the link's.
_OF_SCENARIO = tuple(key for key in Scenario.param if key not in ("name", "model"))
SCENARIO_KEYS = (*_OF_MODEL, *_OF_SCENARIO, "published_points")


@functools.lru_cache(maxsize=8)
def measurements_of(text: str, together: bool = False) -> Measurements:
    """The table that the state's `measurements` stands for, alone or with the published one."""
    if text and together:
        return measurements_of(text).with_published()
    return restore_measurements(text) if text else published_measurements()


def data_inputs(settings: Any) -> tuple[str, bool]:
    """The arguments of `measurements_of`."""
    table = settings.measurements
    return table, bool(table) and settings.published_points == "fitted"


def data_of(settings: Any) -> Measurements:
    """What enters χ², in the fit, the verdict and the maps alike."""
    return measurements_of(*data_inputs(settings))


class Judged:
    """A frame's views ask side by side, and the later ones wait for the first one's verdict."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._verdict: Verdict | None = None
        self._turn = threading.Lock()

    @property
    def verdict(self) -> Verdict:
        with self._turn:
            if self._verdict is None:
                self._verdict = self.scenario.verdict()
            return self._verdict


def judged(read: Callable[[str], Any]) -> Judged:
    """`read` gives the value of a key."""
    return _judged(*map(read, SCENARIO_KEYS))


@functools.lru_cache(maxsize=128)
def _judged(*values: Any) -> Judged:
    given = dict(zip(SCENARIO_KEYS, values, strict=True))
    model = YukawaModel(**{key: given.pop(key) for key in _OF_MODEL})
    table, together = given.pop("measurements"), given.pop("published_points") == "fitted"
    data = measurements_of(table, together) if table else None
    return Judged(Scenario(model=model, measurements=data, **given))
