"""All galaxies together: the cross sections and the masses that they prefer."""

import math

import numpy as np

from dashboard.plots.halos import measured
from dashboard.plots.pinned import PIN_LINES, PIN_MARKS, each_pin, pins_on_map
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, columns, on_log_axis
from dashboard.plots.typeset import with_symbols
from dashboard.state.fitting import fit_for, only_limits
from dashboard.state.sample import masses_for, members, sample_for
from dashboard.state.settings import Settings
from sidm_model import YukawaModel
from sidm_model.galaxies import Preference
from sidm_model.galaxies.profiles import SIGMA_GRID
from sidm_model.halo import effective_sigma_over_m

_V_MAX_KMS = (8.0, 1000.0)  # over two decades, or Bokeh spaces the ticks evenly
_SIGMAS = (1e-3, 1e3)
_ARROW, _BARB, _WING = 3.0, 1.5, 1.035  # as ratios
_LEAST = float(SIGMA_GRID[0])


def _curve(model: YukawaModel) -> Columns:
    v = np.geomspace(*_V_MAX_KMS, 60)
    return on_log_axis(columns(v, effective_sigma_over_m(model, v)))


def _model(settings: Settings) -> Drawing:
    curve = _curve(settings.model)
    # The axes hold still, so a curve beyond them needs a word.
    side = "above" if (curve["y"] > _SIGMAS[1]).all() else "below"
    seen = ((curve["y"] > _SIGMAS[0]) & (curve["y"] < _SIGMAS[1])).any()
    return Drawing({"model": curve}, note="" if seen else f"This model lies {side} the plot.")


def _pins(settings: Settings) -> Drawing:
    pins = list(each_pin(settings))
    layers = {name: _curve(model) for name, _, model in pins}
    return Drawing(layers, labels={name: label for name, label, _ in pins})


def _strokes(one: Preference) -> list[tuple[float, float, float, float]]:
    """A bin's bars. An end that the galaxies leave open is an arrow."""
    x, y = one.v_max_kms, max(one.sigma_over_m, _LEAST)
    strokes = [(one.v_max_range_kms[0], y, one.v_max_range_kms[1], y)]
    for end, way in (one.low, -1), (one.high, 1):
        if 0 < end < math.inf:
            strokes.append((x, y, x, end))
        else:
            tip = (y if way > 0 else _LEAST) * _ARROW**way
            barbs = [(x * wing, tip / _BARB**way, x, tip) for wing in (_WING, 1 / _WING)]
            strokes += [(x, y, x, tip), *barbs]
    return strokes


def whose(settings: Settings) -> str:
    """Such as "153 SPARC galaxies"."""
    return f"{len(sample_for(settings).profiles)} {members(settings).origin} galaxies"


def preferred(settings: Settings) -> Drawing:
    sample = sample_for(settings)
    layers = {}
    for name, apart in ("each", False), ("at_end", True):
        if group := [one for one in sample.profiles if one.reaches_end == apart]:
            sigmas = [one.end_sigma_over_m if apart else one.best_sigma_over_m for one in group]
            speeds = [one.best_v_max_kms for one in group]
            layers[name] = columns(speeds, np.maximum(sigmas, _LEAST))
    x, y, x1, y1 = np.vstack([_strokes(one) for one in sample.bins]).T
    layers["errors"] = columns(x, y, x1=x1, y1=y1)
    layers["bins"] = columns(
        [one.v_max_kms for one in sample.bins],
        [max(one.sigma_over_m, _LEAST) for one in sample.bins],
        galaxies=[one.galaxies for one in sample.bins],
        past_end=[len(one.at_end) for one in sample.bins],
    )
    note = (
        f"Those at {_LEAST:g} prefer that or less. Where the model ends, more may fit too. "
        "All are uncertain by a further factor of 2–3."
    )
    return Drawing(layers, labels={"title": f"What {whose(settings)} prefer"}, note=note)


_READ_OUT = {"x": "$V_{max}$ (km/s)", "y": "$σ/m$ (cm²/g)"}
SAMPLE_SIGMA = Plot(
    key="sample_sigma",
    title="What the galaxies prefer",
    x=Axis("The halo’s $V_{max}$ (km/s)", _V_MAX_KMS),
    y=Axis("$σ/m$ (cm²/g)", _SIGMAS),
    layers=(
        Layer("model", "This model’s $σ_{eff}$", width=2.4, hover=_READ_OUT),
        *PIN_LINES,
        Layer("errors", "", "segment", "hulthen"),
        Layer("each", "One galaxy", "point", "muted", opacity=0.5, size=5),
        Layer("at_end", "Best at the model’s end", "cross", "born", width=1.3, size=7),
        Layer(
            "bins",
            "Together, 68%",
            "point",
            "hulthen",
            hover=_READ_OUT | {"galaxies": "Galaxies", "past_end": "Past the model’s end"},
        ),
    ),
    parts=(_model, _pins, preferred),
)


def preferred_masses(settings: Settings) -> Drawing:
    masses = masses_for(settings)
    areas = {f"galaxies_{100 * p:.0f}": islands for p, islands in masses.regions.items()}
    areas["ended"] = masses.ended
    layers = {name: measured.outlines(islands) for name, islands in areas.items() if islands}
    layers["best"] = columns(masses.m_phi_mev, masses.m_x_gev)
    label = f"{whose(settings)}, 95%"
    note = with_symbols(" ".join(masses.notes)).replace("T_kd", "$T_{kd}$")
    note = note or "Click to move the model."
    return Drawing(layers, labels={"galaxies_95": label}, note=note)


def measured_masses(settings: Settings) -> Drawing:
    if only_limits(settings):
        return Drawing()
    regions = fit_for(settings).regions.items()
    return Drawing({f"fit_{100 * p:.0f}": measured.outlines(islands) for p, islands in regions})


def _position(settings: Settings) -> Drawing:
    return Drawing({"model": columns(settings.m_phi_mev, settings.m_x_gev)})


SAMPLE_MAP = Plot(
    key="sample_map",
    title="Masses",
    x=measured.FIT_MAP.x,
    y=measured.FIT_MAP.y,
    layers=(
        Layer("ended", "The model ends", "area", "muted", width=0, opacity=0.16),
        *measured.FIT_MAP.layers[:2],
        Layer("galaxies_95", "Galaxies, 95%", "area", "hulthen", width=0, opacity=0.4),
        Layer("galaxies_68", "68%", "area", "hulthen", width=0),
        Layer("fit_95", "Measurements, 95%", "area", "fit", opacity=0.4),
        Layer("fit_68", "68%", "area", "fit"),
        Layer("best", "Galaxies’ best", "cross", size=22, width=1.3),
        *PIN_MARKS,
        Layer("model", "This model", "point", "chosen", size=8),
    ),
    parts=(measured.bands, preferred_masses, measured_masses, _position, pins_on_map),
    click_sets=measured.FIT_MAP.click_sets,
)
SAMPLE_PLOTS = (SAMPLE_SIGMA, SAMPLE_MAP)
