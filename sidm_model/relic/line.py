"""The relic density over the plane of the two masses at a fixed α, from the table of couplings."""

import math

import numpy as np

from sidm_model import checks, regions
from sidm_model.arguments import public
from sidm_model.checks import Floats
from sidm_model.relic import coupling_table
from sidm_model.relic.annihilation import CONVENTIONS, MEDIATORS, Channel
from sidm_model.relic.coupling_table import FINE_LOG_MASSES, LOG_MASSES
from sidm_model.relic.maps import RelicMap, relic_map
from sidm_model.tables.lines import Line, thinned
from sidm_model.units import MEV_PER_GEV

__all__ = ["relic_line"]

_LOW, _HIGH = LOG_MASSES[1], LOG_MASSES[-2]
# −dln Ωh²/dln⟨σv⟩ for the s and the p wave: 1 − (l + 1)/x_f, as a faster rate freezes out later
_RESPONSE = 0.955, 0.915


def _relic_mass(relic: RelicMap, log_b: Floats, log_alpha: float) -> tuple[Floats, Floats]:
    """ln m_X within the table whose massless coupling is nearest to α, and that ln α."""
    coupling = relic.massless_coupling_at(log_b)
    log_m = np.full(log_b.size, np.clip(log_alpha + 10, _LOW, _HIGH))
    found, slope = coupling(log_m), np.ones(log_b.size)
    for _ in range(12):  # secant steps
        step = np.clip(log_m + (log_alpha - found) / slope, _LOW, _HIGH) - log_m
        moving = abs(step) > 5e-4
        if not moving.any():
            break
        log_m = log_m + step
        last, found = found, coupling(log_m)
        slope[moving] = ((found - last)[moving] / step[moving]).clip(0.2, 3)
    return log_m, found


def _effective(channel: Channel, sommerfeld: bool, alpha: float, log_b: Floats) -> Floats:
    """ln of the α that annihilates as fast with a massless mediator and no Sommerfeld factor.

    That factor depends on α and b, and hardly on m_X. So it is taken from the mass at which this α
    is the relic coupling, and is best where it matters.
    """
    relic = relic_map(channel.mediator, channel.conventions, sommerfeld, channel.captures)
    log_m, log_alpha = _relic_mass(relic, log_b, math.log(alpha))
    boost = np.interp(log_m, FINE_LOG_MASSES, coupling_table.load_free(channel)) - log_alpha
    heavy = channel.mass_factor(np.minimum((alpha / np.exp(log_b)) ** 2, 1 - 1e-15))
    return math.log(alpha) + boost + np.log(heavy) / 2


def log_depletion(
    channel: Channel, sommerfeld: bool, alpha: float, log_b: Floats, log_m: Floats
) -> Floats:
    """ln of the observed Ωh² over the symmetric one: a row for each m_X, a column for each b."""
    needed = np.interp(log_m, FINE_LOG_MASSES, coupling_table.load_free(channel))[:, None]
    return 2 * _RESPONSE[channel.ell] * (_effective(channel, sommerfeld, alpha, log_b) - needed)


@public
def relic_line(
    alpha: float,
    mediator: str,
    conventions: str = "exact",
    sommerfeld: bool = True,
    bound_states: bool = True,
) -> tuple[Floats, Floats]:
    """m_φ in MeV and m_X in GeV where this α leaves the observed density, at T_kd = 1 MeV.

    It holds for m_X from 6 MeV to 17 TeV, and leaves out what lies beyond. Heavier dark matter
    leaves too much. The vertices are accurate. Between those of a thin spike, at a resonance, the
    line is within 1% in m_φ, but Ωh² is so steep that it can be several times off.
    """
    checks.choice("mediator", mediator, MEDIATORS)
    checks.choice("conventions", conventions, CONVENTIONS)
    alpha = checks.single("alpha", checks.within("alpha", alpha, *regions.ALPHA_RANGE))
    channel = Channel(mediator, conventions).with_capture(bound_states and sommerfeld)
    log_alpha, widest = math.log(alpha), math.log(regions.MASS_RATIO_RANGE[1])
    nodes = coupling_table.load(channel)[0] - log_alpha
    closing = np.geomspace(0.01, 1, 70)  # where m_φ nears m_X, the line drops along m_φ = m_X
    log_ratio = np.union1d(
        np.append(closing, np.arange(1.2, widest, 0.2)), nodes[(nodes > 1) & (nodes < widest)]
    )
    effective = _effective(channel, sommerfeld, alpha, log_alpha + log_ratio)
    log_m = np.interp(effective, coupling_table.load_free(channel), FINE_LOG_MASSES)
    inside = (log_m > _LOW + 0.01) & (log_m < _HIGH - 0.01)
    log_ratio, log_m = thinned(Line(log_ratio[inside], log_m[inside]))
    return MEV_PER_GEV * np.exp(log_m - log_ratio), np.exp(log_m)
