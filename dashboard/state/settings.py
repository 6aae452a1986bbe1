"""A frozen copy of the state, and a way to skip work whose inputs have not changed."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from dashboard.state.pins import Pin
from dashboard.state.scenario import SCENARIO_KEYS, judged
from sidm_model import Scenario, YukawaModel
from sidm_model.regions import HALO_SCALES
from sidm_model.scenario import Verdict

T = TypeVar("T")


class Halo(NamedTuple):
    key: str  # also its colour in the theme
    name: str
    v0_kms: float


@functools.lru_cache(maxsize=128)
def _model(m_x_gev: float, m_phi_mev: float, alpha: float, potential: str) -> YukawaModel:
    return YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, potential=potential)


class Settings:
    """The state's values as attributes. It notes which of them are read."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self.read: dict[str, Any] = {}

    def __getattr__(self, key: str) -> Any:
        if key not in self.__dict__.get("values", ()):
            raise AttributeError(f"the state has no parameter {key!r}")
        return self._read(key)

    def _read(self, key: str) -> Any:
        self.read[key] = self.values[key]
        return self.values[key]

    @property
    def model(self) -> YukawaModel:
        """Built once and shared by every view, so change only a copy of it."""
        return _model(self.m_x_gev, self.m_phi_mev, self.alpha, self.potential)

    @property
    def scenario(self) -> Scenario:
        """Shared like the model: `replace` gives a changed copy."""
        return judged(self._read).scenario

    @property
    def verdict(self) -> Verdict:
        """Found once, however many views show it."""
        return judged(self._read).verdict

    @property
    def judge(self) -> str:
        """The key `halos`, whose name the three scales have here."""
        return str(self._read("halos"))

    def supposing(self, **changes: Any) -> "Settings":
        """With these changes, for the sake of another `scenario` or `verdict`."""
        for key in SCENARIO_KEYS:
            if key not in changes:
                self._read(key)
        return Settings({**self.values, **changes})

    def of_pin(self, pin: Pin) -> "Settings":
        """A pin's scenario before the visitor's judge of halos, so that the two compare."""
        return self.supposing(**pin.choices | {"halos": self.judge})

    @property
    def pinned(self) -> list[tuple[str, YukawaModel]]:
        """Each pin's name, as it was typed, and model. A label needs `typeset.literal(name)`."""
        return [(pin.name, pin.model) for pin in self.pins]

    @property
    def halos(self) -> list[Halo]:
        return [
            Halo(scale.key, scale.name, getattr(self, f"v0_{scale.key}_kms"))
            for scale in HALO_SCALES
        ]


class Remembered(Generic[T]):
    """A pure function of the settings, run again only when a value that it read has changed.

    Nobody lists dependencies, so none can be forgotten. It keeps one result.
    """

    def __init__(self, function: Callable[[Settings], T]) -> None:
        self._function = function
        self._last: tuple[dict[str, Any], T] | None = None

    def __call__(self, settings: Settings) -> T:
        if self._last is None or any(
            settings.values[key] != value for key, value in self._last[0].items()
        ):
            watched = Settings(settings.values)
            result = self._function(watched)
            self._last = (watched.read, result)
        return self._last[1]
