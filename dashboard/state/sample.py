"""All galaxies together, and the masses that they prefer. Both are kept, as they are slow."""

import threading
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from dashboard.state.fitting import (
    coupling_inputs,
    fit_for,
    fit_inputs,
    known_fit,
    only_limits,
    relic_of,
)
from dashboard.state.galaxies import fit_options, offered_galaxies, uploads_of
from dashboard.state.progress import Progress
from dashboard.state.settings import Settings
from sidm_model import galaxies
from sidm_model.galaxies import Galaxy, Sample, SampleMasses

T = TypeVar("T")
UPLOADS = "uploads"
_MOST_KEPT = 32
_KEPT: dict[tuple[Any, ...], Any] = {}
_LOCK = threading.Lock()


class Stage(NamedTuple):
    """Slow work that the view waits for. `inputs` is all that it depends on."""

    label: str
    inputs: tuple[Any, ...]
    work: Callable[[Settings, Progress], object]


class Members(NamedTuple):
    origin: str  # "SPARC", "synthetic" or "uploaded"
    galaxies: tuple[Galaxy, ...]


def with_uploads(values: Mapping[str, Any], state: object) -> dict[str, Any]:
    """The state's values, and the visitor's own galaxies, which no link could hold."""
    return {**values, UPLOADS: tuple(galaxies.usual_sample(dict(uploads_of(state))).values())}


def members(settings: Settings) -> Members:
    """SPARC's usual 153 if fetched, else the synthetic ones; or the visitor's, if they are more."""
    offered = galaxies.usual_sample(offered_galaxies()).values()
    real = tuple(galaxy for galaxy in offered if not galaxy.synthetic)
    own = getattr(settings, UPLOADS, ())
    if len(own) > len(real or offered):
        return Members("uploaded", own)
    return Members("SPARC", real) if real else Members("synthetic", tuple(offered))


def _sample_inputs(settings: Settings) -> tuple[Any, ...]:
    return members(settings), *fit_options(settings).values()


def _masses_inputs(settings: Settings) -> tuple[Any, ...]:
    return *_sample_inputs(settings), *coupling_inputs(settings)


def _kept(inputs: tuple[Any, ...], compute: Callable[[], T]) -> T:
    value: T = _KEPT.get(inputs) or compute()
    with _LOCK:
        _KEPT.pop(inputs, None)
        _KEPT[inputs] = value  # last, so that what is in use stays
        if len(_KEPT) > _MOST_KEPT:
            del _KEPT[next(iter(_KEPT))]
    return value


def sample_for(settings: Settings, progress: Progress = lambda _: None) -> Sample:
    (origin, chosen), *_ = inputs = _sample_inputs(settings)
    options = fit_options(settings) | {"keep": origin != "uploaded"}
    return _kept(inputs, lambda: galaxies.fit_sample(chosen, **options, progress=progress))


def masses_for(settings: Settings, progress: Progress = lambda _: None) -> SampleMasses:
    def compute() -> SampleMasses:
        sample = sample_for(settings)
        if settings.coupling == "free":
            return galaxies.fit_sample_masses(
                sample, settings.alpha, settings.potential, progress=progress
            )
        return galaxies.fit_sample_masses(sample, relic=relic_of(settings), progress=progress)

    return _kept(_masses_inputs(settings), compute)


def has_sample(settings: Settings) -> bool:
    return _sample_inputs(settings) in _KEPT


def has_masses(settings: Settings) -> bool:
    return _masses_inputs(settings) in _KEPT


def next_stage(settings: Settings) -> Stage | None:
    """What is to be computed first, if anything."""
    if not has_sample(settings):
        return Stage(
            f"Fitting {len(members(settings).galaxies)} galaxies",
            _sample_inputs(settings),
            sample_for,
        )
    if not has_masses(settings):
        return Stage("Searching the masses", _masses_inputs(settings), masses_for)
    if not (only_limits(settings) or known_fit(settings)):
        return Stage("Fitting the measurements", fit_inputs(settings), fit_for)
    return None
