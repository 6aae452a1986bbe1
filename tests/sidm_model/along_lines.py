"""How far a drawn line is from the solver, at points spread evenly along its length."""

import numpy as np

from sidm_model import YukawaModel, regions

M_PHI_MEV, M_X_GEV = (YukawaModel.param[name].softbounds for name in ("m_phi_mev", "m_x_gev"))
V_KMS = (1.0, 1e4)
LEAST_FACTOR = 1e-12  # where the frame of a Sommerfeld plot stops


def points_along(x, y, shown, count, random):
    """Points on the straight log-log segments, by arc length, where `shown(x, y)` holds."""
    line = np.log([x, np.maximum(y, 1e-300)])
    length = np.append(0, np.hypot(*np.diff(line)).cumsum())
    places = (np.arange(100_000) + random.random()) * length[-1] / 100_000
    points = np.exp([np.interp(places, length, coordinate) for coordinate in line])
    points = points[:, shown(*points)]
    picks = (np.arange(count) + random.random(count)) * points.shape[1] / count
    return points[:, picks.astype(int)] if points.size else points


def contour_errors(alpha, potential, v0_kms, level, count, random):
    """A direct average over the level, less 1, inside the map's window."""

    def shown(m_phi, m_x):
        return (m_phi == m_phi.clip(*M_PHI_MEV)) & (m_x == m_x.clip(*M_X_GEV))

    line = regions.scattering_curve(alpha, potential, v0_kms).contour(level)
    models = (
        YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, potential=potential)
        for m_phi, m_x in points_along(*line, shown, count, random).T
    )
    return np.array([model.mean_sigma_over_m(v0_kms) / level - 1 for model in models])


def mean_sommerfeld_errors(alpha, potential, v0_kms, count, random):
    """The same for ⟨S⟩ against the mass ratio, from where it starts to leave 1."""

    def shown(ratio, mean):
        return (alpha * ratio > 0.1) & (mean > LEAST_FACTOR)

    line = regions.sommerfeld_curve(alpha, potential, v0_kms)
    ratio, mean = points_along(*line, shown, count, random)
    models = (
        YukawaModel(m_x_gev=r, m_phi_mev=1e3, alpha=alpha, potential=potential) for r in ratio
    )
    return np.array([model.mean_sommerfeld(v0_kms) for model in models]) / mean - 1


def sommerfeld_errors(model, ell, count, random):
    """The same for S against velocity. Where all of it is below the frame, the frame follows."""
    line = model.sommerfeld_curve(*V_KMS, ell=ell)
    least = max(min(LEAST_FACTOR, min(line[1].max(), 1) ** 3), 1e-299)
    v, factor = points_along(*line, lambda _, factor: factor > least, count, random)
    return model.sommerfeld(v, ell) / factor - 1
