"""Everything that one visitor has chosen. Each parameter here is also a key of the link."""

import inspect
import itertools
from collections.abc import Mapping
from typing import Any

import param

from dashboard.state.choices.explore import ExploreChoices
from dashboard.state.choices.halos import HaloChoices
from dashboard.state.choices.inside import InsideChoices
from dashboard.state.choices.keeping import KeepingChoices
from dashboard.state.choices.lessons import LessonChoices
from dashboard.state.choices.model import MODEL_KEYS, V_RANGE_KMS, ModelChoices
from dashboard.state.choices.page import PageChoices
from dashboard.state.choices.paper import PaperChoices
from dashboard.state.choices.presenting import PresentingChoices
from dashboard.state.choices.relic import RelicChoices
from dashboard.state.choices.scenario import ScenarioChoices
from dashboard.state.choices.text import checked_text
from dashboard.state.coupling import follow_relic, follow_sign
from dashboard.state.fitting import checked_table
from dashboard.state.galaxies import own_galaxy
from dashboard.state.pins import checked_pins
from dashboard.state.settings import Settings
from sidm_model import InputError, checks
from sidm_model.parameters import Parameters
from sidm_model.quantities import BARE, plain

__all__ = ["MODEL_KEYS", "V_RANGE_KMS", "State"]

# The values in each group must rise from left to right.
_RISING = (("dwarf_min", "dwarf_mid", "dwarf_max"), ("marginal_above", "excluded_above"))
# Keys newer than the first release, oldest first. Add each new key at the end.
_LATER_KEYS = (
    "bound_states",
    "asymmetric",
    "decays",
    "halos",
    "lifetime_s",
    "galaxy",
    "galaxy_data",
    "error_floor",
    "free_geometry",
    "v_max_prior",
    "published_points",
)


# Param lists the last base's parameters first, and a link should open with the model.
class _Keys(
    PageChoices,
    PresentingChoices,
    LessonChoices,
    KeepingChoices,
    PaperChoices,
    HaloChoices,
    InsideChoices,
    ScenarioChoices,
    RelicChoices,
    ExploreChoices,
    ModelChoices,
):
    pass


def _signature() -> inspect.Signature:
    """Lists every key, in an order that begins with that of each earlier release."""
    keys = inspect.signature(_Keys).parameters
    order = [*(key for key in keys if key not in _LATER_KEYS), *_LATER_KEYS]
    itself = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
    return inspect.Signature([itself, *(keys[key] for key in order)])


class State(_Keys, Parameters):
    """Views read and write this, and never each other."""

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)

    __init__.__signature__ = _signature()  # type: ignore[attr-defined]

    def __setattr__(self, name: str, value: Any) -> None:
        declared = None if type(value) in BARE else type(self).param.objects(False).get(name)
        if isinstance(declared, param.Number):
            value = plain(name, value)
        super().__setattr__(name, value)

    def values(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.param if key != "name"}

    def settings(self) -> Settings:
        """A copy that stays as it is while plots are computed from it."""
        return Settings(self.values())

    def change(self, values: Mapping[str, Any], as_written: bool = False) -> list[str]:
        """Take the good values in one step, and return a message for each of the others.

        A sign brings its mediator, and a mediator its sign, unless they are taken `as_written`:
        in a link or a file, a key that is left out has its default.
        """
        good, problems = {}, []
        for key, value in values.items():
            try:
                good[key] = self._checked(key, value, values.get("coupling", "free") != "free")
            except InputError as error:
                problems.append(str(error))
        for group in _RISING:
            while problem := self._drop_out_of_order(group, good):
                problems.append(problem)
        good = follow_relic(self.values(), good)
        self.param.update(good if as_written else follow_sign(self.potential, good))
        return problems

    def _checked(self, key: str, value: Any, derived: bool) -> Any:
        parameter: Any = self.param[checks.choice("a key", key, self.values())]
        if key == "pins":
            return checked_pins(value)
        if key == "measurements":
            return checked_table(checked_text(key, value, parameter))
        if key == "galaxy_data" and checked_text(key, value, parameter):
            own_galaxy(value)
        if isinstance(parameter, param.String):
            return checked_text(key, value, parameter)
        if isinstance(parameter, param.Selector):
            options = list(parameter.objects)
            # The option itself, as a file may say 2.0 for 2
            return options[options.index(checks.choice(key, value, options))]
        if isinstance(parameter, param.Boolean) and not isinstance(value, bool):
            raise InputError(f"{key} must be true or false, not {str(value)[:30]!r}")
        if isinstance(parameter, param.Number):
            # A link holds the relic coupling too, which can lie past the slider's end.
            bounds: Any = parameter.bounds if derived else parameter.get_soft_bounds()
            if isinstance(parameter, param.Integer):
                return checks.whole(key, value, *bounds)
            return checks.single(key, checks.within(key, value, *bounds))
        return value

    def _drop_out_of_order(self, group: tuple[str, ...], new: dict[str, Any]) -> str | None:
        merged = self.values() | new
        for low, high in itertools.pairwise(group):
            if merged[low] < merged[high]:
                continue
            if high in new:
                return f"{high} must be above {low} = {merged[low]:g}, not {new.pop(high):g}"
            if low in new:
                return f"{low} must be below {high} = {merged[high]:g}, not {new.pop(low):g}"
        return None
