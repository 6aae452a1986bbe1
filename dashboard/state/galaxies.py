"""The galaxies on offer, the one that is chosen, and its fits, which are kept as they are slow."""

import functools
import reprlib
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from dashboard.state.settings import Settings
from sidm_model import InputError, YukawaModel
from sidm_model.galaxies import (
    Chi2Profile,
    Galaxy,
    GalaxyFit,
    chi2_profile,
    fetched_galaxies,
    fit_galaxy,
    synthetic_galaxies,
)

HOW_TO_FETCH = "For SPARC’s 175 real galaxies, run “sidm galaxies fetch”."
NFW = 0.0  # as a model: no scattering
_FIRST_REAL = "DDO154"
_MOST_KEPT = 256

Model = YukawaModel | float
Options = Mapping[str, Any]
# A fit, or why there is none
Outcome = GalaxyFit | str

_KEPT: dict[tuple[Any, ...], Any] = {}
_LOCK = threading.Lock()
# Beside the state, since all that it holds goes into links and saved files
_UPLOADS: WeakKeyDictionary[Any, dict[str, Galaxy]] = WeakKeyDictionary()


def uploads_of(state: object) -> dict[str, Galaxy]:
    """All that this visitor has uploaded. The state itself holds only the chosen one."""
    return _UPLOADS.setdefault(state, {})


def offered_galaxies() -> dict[str, Galaxy]:
    """What every visitor may choose. It looks in the cache each time, as a fetch may be recent."""
    try:
        fetched = fetched_galaxies()
    except InputError:  # a damaged cache, which another fetch mends
        fetched = {}
    return fetched | synthetic_galaxies()


@functools.lru_cache(maxsize=64)
def own_galaxy(text: str) -> Galaxy:
    try:
        return Galaxy.from_text(text)
    except InputError as error:
        raise InputError(f"galaxy_data must be a galaxy, but {error}") from None


def first_galaxy() -> Galaxy:
    offered = offered_galaxies()
    return offered.get(_FIRST_REAL) or next(iter(offered.values()))


def galaxy_of(settings: Settings) -> Galaxy:
    name, text = settings.galaxy, settings.galaxy_data
    if text and name in ("", own_galaxy(text).name):
        return own_galaxy(text)
    if not name:
        return first_galaxy()
    offered = offered_galaxies()
    if name in offered:
        return offered[name]
    real = not all(galaxy.synthetic for galaxy in offered.values())
    advice = "If it was uploaded, the link has lost its end." if real else HOW_TO_FETCH
    raise InputError(f"This server has no galaxy named {reprlib.repr(name)}. {advice}")


def fit_options(settings: Settings) -> dict[str, Any]:
    """The keyword arguments of `fit_galaxy`."""
    priors = ("error_floor", "free_geometry", "v_max_prior")
    return {key: getattr(settings, key) for key in priors} | {"age_gyr": settings.halo_age_gyr}


def model_key(model: Model) -> Any:
    if isinstance(model, YukawaModel):
        return model.m_x_gev, model.m_phi_mev, model.alpha, model.potential
    return model


def _key(galaxy: Galaxy, what: Any, options: Options) -> tuple[Any, ...]:
    return galaxy.digest, what, *options.values()


def _known(key: tuple[Any, ...]) -> Any:
    with _LOCK, suppress(KeyError):
        _KEPT[key] = _KEPT.pop(key)  # the last to be forgotten
        return _KEPT[key]
    return None


def _kept(key: tuple[Any, ...], work: Callable[[], Any]) -> Any:
    if (found := _known(key)) is not None:
        return found
    try:
        found = work()
    except InputError as error:
        found = str(error)
    with _LOCK:
        _KEPT[key] = found
        if len(_KEPT) > _MOST_KEPT:
            del _KEPT[next(iter(_KEPT))]
    return found


def galaxy_fit(galaxy: Galaxy, model: Model, options: Options) -> Outcome:
    key = _key(galaxy, model_key(model), options)
    outcome: Outcome = _kept(key, lambda: fit_galaxy(galaxy, model, **options))
    return outcome


def known_galaxy_fit(galaxy: Galaxy, model: Model, options: Options) -> Outcome | None:
    outcome: Outcome | None = _known(_key(galaxy, model_key(model), options))
    return outcome


def galaxy_profile(galaxy: Galaxy, options: Options) -> Chi2Profile | str:
    key = _key(galaxy, "profile", options)
    profile: Chi2Profile | str = _kept(key, lambda: chi2_profile(galaxy, **options))
    return profile


def known_profile(galaxy: Galaxy, options: Options) -> Chi2Profile | str | None:
    profile: Chi2Profile | str | None = _known(_key(galaxy, "profile", options))
    return profile


class Fits(NamedTuple):
    """One galaxy under the visitor's model, without scattering, and under each pin."""

    galaxy: Galaxy
    model: Outcome
    nfw: Outcome
    pins: tuple[tuple[str, Outcome], ...]  # with their names
    finished: bool = True


def fits_of(
    settings: Settings, fit: Callable[[Galaxy, Model, Options], Outcome] = galaxy_fit
) -> Fits:
    galaxy, options = galaxy_of(settings), fit_options(settings)
    return Fits(
        galaxy,
        fit(galaxy, settings.model, options),
        fit(galaxy, NFW, options),
        tuple((name, fit(galaxy, model, options)) for name, model in settings.pinned),
    )
