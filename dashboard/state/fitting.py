"""The visitor's measurements, and the fit to them, which is kept because it is slow."""

import threading
from typing import Any

from dashboard.state.choices.relic import RELIC_KEYS
from dashboard.state.progress import Progress
from dashboard.state.scenario import data_inputs, data_of, measurements_of
from dashboard.state.settings import Settings
from sidm_model import InputError, ThermalRelic, YukawaModel
from sidm_model.observations import (
    Fit,
    Measurements,
    chi2,
    fit_masses,
)
from sidm_model.observations.measurements import counted

_MOST_FITS = 32
_SAME_CHI2 = 0.005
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
    return bool(data_of(settings).limit.all())


def coupling_inputs(settings: Settings) -> tuple[Any, ...]:
    """All that fixes α at given masses."""
    if settings.coupling == "free":
        return settings.alpha, settings.potential
    return settings.coupling, *(getattr(settings, key) for key in RELIC_KEYS)


def fit_inputs(settings: Settings) -> tuple[Any, ...]:
    """All that the fit depends on. The masses are not among it."""
    return *data_inputs(settings), *coupling_inputs(settings)


def relic_of(settings: Settings) -> ThermalRelic:
    """For a search of the masses, at a coupling that is not free."""
    return ThermalRelic(
        mediator=settings.coupling,
        conventions=settings.conventions,
        sommerfeld=settings.relic_sommerfeld,
        bound_states=settings.bound_states,
        t_kd_mev=settings.t_kd_mev,
    )


def known_fit(settings: Settings) -> Fit | None:
    return _FITS.get(fit_inputs(settings))


def _shortened(fit: Fit, settings: Settings) -> Fit:
    """With masses fit for a slider: four digits, or as many more as a resonance needs."""
    for digits in range(4, 9):
        masses = {key: float(f"{getattr(fit, key):.{digits}g}") for key in ("m_x_gev", "m_phi_mev")}
        alpha: float | None = fit.alpha
        if settings.coupling != "free":
            relic = relic_of(settings)
            relic.param.update(masses)
            alpha = relic.solve().alpha
        if alpha is not None:
            model = YukawaModel(**masses, alpha=alpha, potential=fit.potential)
            if (found := chi2(model, data_of(settings))) < fit.chi2 + _SAME_CHI2:
                return Fit(model.m_x_gev, model.m_phi_mev, alpha, fit.potential, found, *fit[5:])
    return fit


def fit_for(settings: Settings, progress: Progress = lambda _: None) -> Fit:
    if fit := known_fit(settings):
        return fit
    data = data_of(settings)
    if settings.coupling == "free":
        fit = fit_masses(data, settings.alpha, settings.potential, progress=progress)
    else:
        fit = fit_masses(data, relic=relic_of(settings), progress=progress)
    fit = _shortened(fit, settings)
    with _LOCK:
        _FITS[fit_inputs(settings)] = fit
        if len(_FITS) > _MOST_FITS:
            del _FITS[next(iter(_FITS))]
    return fit
