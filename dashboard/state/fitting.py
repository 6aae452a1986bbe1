"""The visitor's measurements, and the fit to them, which is kept because it is slow."""

import threading
from typing import Any

from dashboard.state.choices.relic import RELIC_KEYS
from dashboard.state.progress import Progress
from dashboard.state.scenario import measurements_of
from dashboard.state.settings import Settings
from sidm_model import InputError, ThermalRelic
from sidm_model.observations import (
    Fit,
    Measurements,
    fit_masses,
)
from sidm_model.observations.measurements import counted

_MOST_FITS = 32
_FITS: dict[tuple[Any, ...], Fit] = {}
_LOCK = threading.Lock()


def checked_table(text: str) -> str:
    """`text`, if it is a table of measurements. A link or a saved file can hold anything."""
    try:
        measurements_of(text)
    except InputError as error:
        raise InputError(f"measurements must be a table, but {error}") from None
    return text


def tally(data: Measurements) -> str:
    """Such as "6 measurements, 1 limit"."""
    limits = int((data.limit != 0).sum())
    parts = [counted(len(data) - limits)] if limits < len(data) else []
    if limits:
        parts.append(f"{limits:,} limit{'s' * (limits != 1)}")
    return ", ".join(parts)


def only_limits(settings: Settings) -> bool:
    """Whether the table has nothing to fit."""
    return bool(measurements_of(settings.measurements).limit.all())


def fit_inputs(settings: Settings) -> tuple[Any, ...]:
    """All that the fit depends on. The masses are not among it."""
    if settings.coupling == "free":
        return settings.measurements, settings.alpha, settings.potential
    return settings.measurements, settings.coupling, *(getattr(settings, key) for key in RELIC_KEYS)


def known_fit(settings: Settings) -> Fit | None:
    return _FITS.get(fit_inputs(settings))


def fit_for(settings: Settings, progress: Progress = lambda _: None) -> Fit:
    if fit := known_fit(settings):
        return fit
    data = measurements_of(settings.measurements)
    if settings.coupling == "free":
        fit = fit_masses(data, settings.alpha, settings.potential, progress=progress)
    else:
        relic = ThermalRelic(
            mediator=settings.coupling,
            conventions=settings.conventions,
            sommerfeld=settings.relic_sommerfeld,
            bound_states=settings.bound_states,
            t_kd_mev=settings.t_kd_mev,
        )
        fit = fit_masses(data, relic=relic, progress=progress)
    with _LOCK:
        _FITS[fit_inputs(settings)] = fit
        if len(_FITS) > _MOST_FITS:
            del _FITS[next(iter(_FITS))]
    return fit
