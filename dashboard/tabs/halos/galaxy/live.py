"""Fits at the speed of a slider: a quick estimate in each frame, and the full search at rest."""

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from dashboard.plots.spec import Drawing
from dashboard.state import State
from dashboard.state.galaxies import (
    Fits,
    Model,
    Options,
    Outcome,
    first_galaxy,
    fit_options,
    fits_of,
    galaxy_fit,
    galaxy_of,
    galaxy_profile,
    known_galaxy_fit,
    known_profile,
    model_key,
)
from dashboard.state.settings import Settings
from dashboard.ui.card import PlotCard, Shown
from dashboard.ui.frames import served_document
from dashboard.ui.jobs import Job
from dashboard.ui.progress import JobProgress
from sidm_model import InputError
from sidm_model.galaxies import Chi2Profile, Galaxy, GalaxyFit, fit_galaxy

_POLL_MS = 20
# A search is wasted on a model that a slider only passes, and a profile takes a second.
_FIT_REST_MS, _PROFILE_REST_MS = 40, 200


class Frame(NamedTuple):
    fits: Fits
    profile: Chi2Profile | str | None
    missing: str  # why this is not the galaxy that was asked for
    settings: Settings


class _Errand:
    """One job at a time. When it ends it asks for a frame, which may start the next."""

    def __init__(self, state: State, rest_ms: int) -> None:
        self._state, self._rest_ms = state, rest_ms
        self._timer = JobProgress(served_document())
        self._working = False

    def want(self, work: Callable[[], object] | None) -> None:
        """Begin `work`, unless the state changes within the time of rest."""
        if self._working:
            return
        self._timer.clear()
        if work is None:
            return
        before = self._state.values()

        def begin() -> None:
            if self._state.values() == before:  # or else another frame is on its way
                self._working = True
                self._poll(Job(lambda _: work()))

        self._timer.start("", lambda: self._timer.later(begin, self._rest_ms))

    def _poll(self, job: Job[object]) -> None:
        if not job.wait(0):
            self._timer.later(lambda: self._poll(job), _POLL_MS)
            return
        self._working = False
        if not job.problem:  # or each frame would try again at once
            self._state.param.trigger("free_geometry")


class LiveFits:
    """A `Follower` that shows nothing itself. Without a server, every frame is finished."""

    def __init__(self, state: State) -> None:
        self._served = served_document() is not None
        self._refit = _Errand(state, _FIT_REST_MS)
        self._profile = _Errand(state, _PROFILE_REST_MS)
        self._lock = threading.Lock()
        self._last: tuple[Settings, Frame] | None = None
        self._seeds: dict[Any, GalaxyFit] = {}  # the last frame's fits

    def compute(self, settings: Settings) -> Frame:
        """Found once for all the views of a frame."""
        with self._lock:
            if self._last is None or self._last[0].values is not settings.values:
                self._last = settings, self._frame(settings)
            return self._last[1]

    def display(self, result: Frame) -> None:
        fits, profile, _, settings = result
        self._refit.want(None if fits.finished else lambda: fits_of(settings))
        wanted = fits.finished and profile is None
        options = fit_options(settings)
        self._profile.want((lambda: galaxy_profile(fits.galaxy, options)) if wanted else None)

    def fail(self, message: str) -> None:
        """The cards say why."""

    def _frame(self, settings: Settings) -> Frame:
        missing = ""
        try:
            galaxy = galaxy_of(settings)
        except InputError as error:
            galaxy, missing = first_galaxy(), str(error)
            settings = Settings({**settings.values, "galaxy": galaxy.name, "galaxy_data": ""})
        if not self._served:
            profile = galaxy_profile(galaxy, fit_options(settings))
            return Frame(fits_of(settings), profile, missing, settings)
        known = known_profile(galaxy, fit_options(settings))
        return Frame(self._quick_fits(settings), known, missing, settings)

    def _quick_fits(self, settings: Settings) -> Fits:
        seeds: dict[Any, GalaxyFit] = {}
        estimated = []

        def fit(galaxy: Galaxy, model: Model, options: Options) -> Outcome:
            keys = [(galaxy, model_key(model))]
            if model is settings.model:
                keys.append((galaxy, "the sliders' model"))
            seed = next((self._seeds[key] for key in keys if key in self._seeds), None)
            found = known_galaxy_fit(galaxy, model, options)
            if found is None and seed is not None:
                estimated.append(model)
                found = _estimate(seed, model, options)
            found = found or galaxy_fit(galaxy, model, options)
            if latest := found if isinstance(found, GalaxyFit) else seed:
                seeds.update(dict.fromkeys(keys, latest))
            return found

        fits = fits_of(settings, fit)
        self._seeds = seeds
        return fits._replace(finished=not estimated)


def _estimate(seed: GalaxyFit, model: Model, options: Options) -> Outcome:
    """One descent from the last fit, which may stay in a minimum that is no longer the lowest."""
    try:
        return fit_galaxy(seed.galaxy, model, start=seed, **options)
    except InputError as error:
        return str(error)


class LiveCard:
    """A `Follower` in place of a card, which would wait for the finished fit."""

    def __init__(self, card: PlotCard, live: LiveFits, draw: Callable[[Frame], Drawing]) -> None:
        self._card, self._live, self._draw = card, live, draw

    def compute(self, settings: Settings) -> Shown:
        return self._card.compute(settings, self._draw(self._live.compute(settings)))

    def display(self, result: Shown) -> None:
        self._card.display(result)

    def fail(self, message: str) -> None:
        self._card.fail(message)
