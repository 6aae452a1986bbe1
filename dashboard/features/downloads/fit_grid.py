"""The fit map as a table: χ² on a grid of masses, which any program can contour."""

import numpy as np

from dashboard.features.downloads.record import Record
from dashboard.plots.explore.contours import relic_map
from dashboard.state.scenario import DEFAULTS, data_of
from dashboard.state.settings import Settings
from sidm_model.checks import Floats
from sidm_model.observations.fit import DELTA_CHI2
from sidm_model.observations.grid import tabulated_chi2
from sidm_model.relic import maps
from sidm_model.units import MEV_PER_GEV

_NODES = 81
_HEADS: list[str | float] = ["m_phi_mev", "m_x_gev", "alpha", "chi2"]


def _axis(record: Record, name: str) -> Floats:
    """Round the 95% region, or without a fit across the whole map."""
    low, high = whole = getattr(record.plot, name).limits
    if region := record.drawing.layers.get("fit_95"):
        low, high = region[name].min(), region[name].max()
        room = 1.01 * (high / low) ** 0.15
        low, high = np.clip([low / room, high * room], *whole)
    return np.array([float(f"{mass:.6g}") for mass in np.geomspace(low, high, _NODES)])


def fit_grid(record: Record) -> tuple[list[str], list[list[str | float]]]:
    """The comments and the rows."""
    settings = Settings({**DEFAULTS, **record.scenario, **record.parameters})
    m_phi, m_x = (mesh.ravel() for mesh in np.meshgrid(_axis(record, "x"), _axis(record, "y")))
    comments = [
        f"χ² on a logarithmic grid of {_NODES} × {_NODES} masses, from tabulated rates. "
        "An island thinner than a cell can fall between its nodes."
    ]
    if settings.coupling == "free":
        alpha = np.full(m_x.size, settings.alpha)
    else:
        table, alpha = relic_map(settings), np.full(m_x.size, np.inf)
        lighter = MEV_PER_GEV * m_x > 1.5 * m_phi
        for mediator_mev in np.unique(m_phi[lighter]):
            column = lighter & (m_phi == mediator_mev)
            alpha[column] = table.alpha(m_x[column], mediator_mev)
        comments.append(
            f"alpha is tabulated for T_kd = {maps.T_KD_MEV:g} MeV. "
            "Cells are empty where no relic coupling is tabulated."
        )
    known, chi2 = alpha <= 1, np.zeros(m_x.size)
    models = m_x[known], m_phi[known], alpha[known]
    chi2[known] = tabulated_chi2(data_of(settings), *models, settings.potential)
    if best := record.drawing.layers.get("best"):
        levels = " and ".join(f"{rise} ({level:.0%})" for level, rise in DELTA_CHI2.items())
        comments.append(
            f"The exact least χ² is {best['chi2'][0]:.2f}, at m_x_gev = {best['y'][0]:.8g} and "
            f"m_phi_mev = {best['x'][0]:.8g}. The regions lie within {levels} of it."
        )
    rows = [_HEADS]
    for x, y, coupling, value, exists in zip(m_phi, m_x, alpha, chi2, known, strict=True):
        found: list[str | float] = [float(f"{coupling:.6g}"), round(float(value), 2)]
        rows.append([float(x), float(y), *(found if exists else ["", ""])])
    return comments, rows
