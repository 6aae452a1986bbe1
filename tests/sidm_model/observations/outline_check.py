"""A fit's outlines against χ² computed directly, at points spread evenly along the drawn lines."""

import numpy as np

from sidm_model import YukawaModel
from sidm_model.observations import mean_sigma_v_over_m
from sidm_model.observations.fit import DELTA_CHI2
from sidm_model.observations.likelihood import Points


def along(islands, count):
    """m_φ and m_X at even steps of length on logarithmic axes. Sliders' ends are no contour."""
    rings = [np.log(np.array(island)) for island in islands]
    start = np.hstack(rings)
    step = np.hstack([np.roll(ring, -1, axis=1) - ring for ring in rings])
    lengths = np.hypot(*step)
    for row, name in enumerate(("m_phi_mev", "m_x_gev")):
        for end in np.log(YukawaModel.param[name].softbounds):
            lengths[(abs(start[row] - end) < 1e-4) & (abs(step[row]) < 1e-4)] = 0
    total = np.append(0, lengths.cumsum())
    wanted = (np.arange(count) + 0.5) / count * total[-1]
    side = np.searchsorted(total, wanted) - 1
    return np.exp(start[:, side] + step[:, side] * (wanted - total[side]) / lengths[side]).T


def misses(fit, data, count, alpha_at=None):
    """Each point's distance from the level in χ², and the change that 1% in each rate can make."""
    points, found = Points.of(data), []
    for probability, islands in fit.regions.items():
        for m_phi, m_x in along(islands, count):
            alpha = alpha_at(m_x, m_phi) if alpha_at else fit.alpha
            model = YukawaModel(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, potential=fit.potential)
            v = np.exp(points.x + np.array([[-0.01], [0], [0.01]]))
            below, at, above = np.log(mean_sigma_v_over_m(model, v))
            off = at - points.y
            weights = points.weights((above - below) / 0.02) * points.counts(off)
            miss = (weights * off**2).sum() - fit.chi2 - DELTA_CHI2[probability]
            found.append((abs(miss), 0.02 * (weights * abs(off)).sum()))
    return np.array(found).T
