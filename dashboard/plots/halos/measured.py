"""The model against halo measurements, and the masses that fit them."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.plots.explore.allowed import ALLOWED
from dashboard.plots.explore.contours import contours, coupling_words
from dashboard.plots.limits import LIMIT_MARKS, limit_marks
from dashboard.plots.marks import VELOCITY_AXIS
from dashboard.plots.pinned import PIN_LINES, PIN_MARKS, pin_curves, pins_on_map
from dashboard.plots.spec import (
    Axis,
    Columns,
    Drawing,
    Layer,
    Plot,
    Span,
    columns,
    on_log_axis,
    select,
)
from dashboard.plots.typeset import literal
from dashboard.state import V_RANGE_KMS
from dashboard.state.fitting import fit_for, only_limits
from dashboard.state.scenario import measurements_of
from dashboard.state.settings import Settings
from sidm_model import YukawaModel
from sidm_model.checks import Floats
from sidm_model.observations import Fit, Measurements, mean_sigma_v_over_m, published_measurements
from sidm_model.observations.intervals import meaning
from sidm_model.relic import maps

_CONSTANT_LEVELS = (0.1, 1.0, 10.0)
_WING = 1.07  # half the width of an arrow's head, as a ratio of velocities
_KIND_COLORS = ("dwarf", "classical", "cluster", "born", "hulthen")
# A longer table is sampled, as its points would hide each other. χ² still uses every row.
_MOST_DRAWN = 400
_NAMES = tuple(Layer(f"name_{index}", mark="text", align="left") for index in range(20))
# Below two decades Bokeh spaces the ticks evenly, which only a wide axis of one has room for.
_TWO_DECADES = 2.02
_SHORTEST_AXES = {"x": 1.0, "y": _TWO_DECADES}
_SYMBOLS = {"m_x_gev": "$m_X$", "m_phi_mev": "$m_φ$", "T_kd": "$T_{kd}$"}


def _rate_curve(model: YukawaModel) -> Columns:
    v = np.geomspace(2.0, 1.5e4, 80)
    return on_log_axis(columns(v, mean_sigma_v_over_m(model, v)))


def _pinned_rates(settings: Settings) -> Drawing:
    return pin_curves(settings, _rate_curve)


def _rate(settings: Settings) -> Drawing:
    curve = _rate_curve(settings.model)
    # Enough of the curve stays in view to show how far off it is.
    anchor = float(np.interp(100.0, curve["x"], curve["y"]))
    return Drawing({"model": curve}, spans={"y": (anchor, anchor)})


def _bars(points: Columns, arrow_dex: float) -> Columns:
    """The error bars. In place of its upright one, a limit has an arrow to the allowed side."""
    x, y = points["x"], points["y"]
    across, up = 10 ** points["x_error_dex"], 10 ** points["y_error_dex"]
    way = points["lower_limit"] - points["upper_limit"]
    tip, barb = (y * 10 ** (share * way * arrow_dex) for share in (1.0, 0.68))
    is_limit = way != 0
    strokes: list[Any] = [
        (x / across, y, x * across, y),
        (x, np.where(is_limit, y, y / up), x, np.where(is_limit, tip, y * up)),
        *(np.array([x * wing, barb, x, tip])[:, is_limit] for wing in (1 / _WING, _WING)),
    ]
    x, y, x1, y1 = np.hstack(strokes)
    return columns(x, y, x1=x1, y1=y1)


def _points(data: Measurements) -> Columns:
    v, rate = data.mean_v_kms, data.sigma_v_over_m_cm2_per_g_kms
    errors = {"x_error_dex": data.v_error_dex, "y_error_dex": data.sigma_v_error_dex}
    return columns(v, rate, **errors, upper_limit=data.limit > 0, lower_limit=data.limit < 0)


def _published(settings: Settings) -> Drawing:
    """In grey, beside the visitor's own."""
    if not settings.measurements or settings.published_points == "hidden":
        return Drawing()
    points = _points(published_measurements())
    spans = {name: (points[name].min(), points[name].max()) for name in ("x", "y")}
    note = "Grey: Kaplinghat, Tulin and Yu, arXiv:1508.03339, "
    note += "also in χ²." if settings.published_points == "fitted" else "not in χ²."
    return Drawing({"published": points, "published_errors": _bars(points, 0)}, spans, note=note)


def _names(settings: Settings) -> Drawing:
    data = measurements_of(settings.measurements)
    named = [row for row, name in enumerate(data.name) if name]
    if len(named) > len(_NAMES):
        return Drawing(note=f"Names are written for up to {len(_NAMES)} points.")
    rows, points = dict(zip((x.name for x in _NAMES), named, strict=False)), _points(data)
    layers = {key: columns(points["x"][row], points["y"][row]) for key, row in rows.items()}
    return Drawing(layers, labels={k: f"  {literal(data.name[row])}" for k, row in rows.items()})


def _measurements(settings: Settings) -> Drawing:
    data = measurements_of(settings.measurements)
    points = _points(data)
    v, rate = points["x"], points["y"]
    # About a tenth of the axis, which is a little longer than the data's span
    arrow_dex = 0.1 * max(np.log10(rate.max() / rate.min()) + 2, 4)
    kinds = list(dict.fromkeys(data.kind))
    last = len(_KIND_COLORS) - 1
    number = {kind: min(index, last) for index, kind in enumerate(kinds)}
    group = np.array([number[kind] for kind in data.kind])
    drawn = np.arange(len(data)) % (1 + (len(data) - 1) // _MOST_DRAWN) == 0
    layers, labels = {}, {}
    for index, kind in enumerate(kinds[: last + 1]):
        own = select(points, (drawn | (np.cumsum(group == index) == 1)) & (group == index))
        layers[f"kind_{index}"] = own
        layers[f"errors_{index}"] = _bars(own, arrow_dex)
        labels[f"kind_{index}"] = "others" if index == last < len(kinds) - 1 else literal(kind)
    ends = np.array([1.0, 1e5])
    levels = np.array(_CONSTANT_LEVELS)
    layers["constant"] = columns(ends[0], ends[0] * levels, x1=ends[1], y1=ends[1] * levels)
    note = (
        "Your own table."
        if settings.measurements
        else "Data: Kaplinghat, Tulin and Yu, arXiv:1508.03339."
    )
    if data.limit.any():
        note += " Arrows are limits, and point to the allowed side."
    if not drawn.all():
        note += f" About {drawn.sum()} of its {len(data):,} rows are drawn; χ² uses all."
    ys = np.append(rate, rate * 10 ** (-arrow_dex * data.limit))
    spans = {"x": (min(v.min(), 25.0), max(v.max(), 2000.0)), "y": (ys.min(), ys.max())}
    return Drawing(layers, spans, labels, note)


_READ_OUT = {"x": "$⟨v⟩$ (km/s)", "y": "$⟨σ_T v⟩/m_X$ (cm²/g km/s)"}
RATE = Plot(
    key="rate",
    title="Scattering rate in halos, from $σ_T$",
    x=Axis("Mean relative velocity $⟨v⟩$ (km/s)"),
    y=Axis("$⟨σv⟩/m$ (cm²/g km/s)"),
    layers=(
        Layer("model", "Exact", width=2.4, hover=_READ_OUT),
        *PIN_LINES,
        Layer("published_errors", "", "segment", "muted", width=1.0, opacity=0.5),
        Layer("published", "Published", "point", "muted", size=5),
        *_NAMES,
        *(
            layer
            for index, color in enumerate(_KIND_COLORS)
            for layer in (
                Layer(f"errors_{index}", "", "segment", color, width=1.2, opacity=0.7),
                Layer(f"kind_{index}", "", "point", color, size=6),
            )
        ),
        Layer("constant", "0.1, 1, 10 cm²/g", "segment", "muted", "dotted", 1.0),
    ),
    parts=(_rate, _measurements, _published, _names, _pinned_rates),
)


def outlines(islands: list[tuple[Floats, Floats]]) -> Columns:
    parts = np.repeat(np.arange(len(islands)), [m_x.size for _, m_x in islands])
    return columns(*np.concatenate(islands, axis=1), part=parts)


def _best_words(fit: Fit) -> str:
    spans = fit.intervals[0.68]
    m_x, m_phi = spans["m_x_gev"].written("GeV"), spans["m_phi_mev"].written("MeV")
    return f"Best: $m_X$ = {m_x}, $m_φ$ = {m_phi}. {meaning(spans, len(fit.regions[0.68]), 0.68)}"


def _fit(settings: Settings) -> Drawing:
    if only_limits(settings):
        return Drawing(note="Limits alone single out no best fit. Click to test a model by its χ².")
    if not settings.show_fit:
        return Drawing(note="Press “Fit the masses” for the best region. Click to move the model.")
    fit = fit_for(settings)
    layers = {f"fit_{100 * p:.0f}": outlines(islands) for p, islands in fit.regions.items()}
    layers["best"] = columns(fit.m_phi_mev, fit.m_x_gev, chi2=fit.chi2)
    outline = layers["fit_95"]
    spans = {name: (outline[name].min(), outline[name].max()) for name in ("x", "y")}
    note = re.sub("|".join(_SYMBOLS), lambda name: _SYMBOLS[name[0]], " ".join(fit.notes))
    return Drawing(layers, spans, note=f"{_best_words(fit)} {note}".strip())


def bands(settings: Settings) -> Drawing:
    drawing = contours(settings)
    title = f"Masses {coupling_words(settings)}"
    note = ""
    if settings.coupling != "free" and settings.t_kd_mev != maps.T_KD_MEV:
        note = f"The dwarf bands are for $T_{{kd}}$ = {maps.T_KD_MEV:g} MeV."
    return Drawing(_dwarfs(drawing), labels={**drawing.labels, "title": title}, note=note)


def _dwarfs(drawing: Drawing) -> dict[str, Columns]:
    return {name: data for name, data in drawing.layers.items() if name.startswith("dwarf")}


def _model(settings: Settings) -> Drawing:
    x, y = settings.m_phi_mev, settings.m_x_gev
    # Zoomed onto the fit, the frame must still hold the model.
    spans = {"x": (x, x), "y": (y, y)} if settings.show_fit else {}
    return Drawing({"model": columns(x, y)}, spans)


@dataclass(frozen=True, eq=False)
class _ZoomedMap(Plot):
    """Closes in on the drawing's spans, as the fit's islands are a fraction of a decade wide."""

    def limits(self, name: str, drawing: Drawing, held: Span | None = None) -> Span:
        whole: Span = getattr(self, name).limits
        if name not in drawing.spans:
            return whole
        first, last = np.log10(whole)
        low, high = np.log10(drawing.spans[name]).clip(first, last)
        needed = 1.15 * (high - low) + 0.15
        width = min(
            _SHORTEST_AXES[name] if needed <= _SHORTEST_AXES[name] else max(needed, _TWO_DECADES),
            last - first,
        )
        if held:
            start, end = np.log10(held)
            if start <= low and high <= end and end - start < 1.5 * width:
                return held
        start = min(max((low + high - width) / 2, first), last - width)
        return float(10**start), float(10 ** (start + width))


FIT_MAP = _ZoomedMap(
    key="fit_map",
    title="Masses",
    x=ALLOWED.x,
    y=ALLOWED.y,
    layers=(
        Layer("dwarf_low", mark="area", color="dwarf", opacity=0.1),
        Layer("dwarf_high", mark="area", color="dwarf", opacity=0.24),
        Layer("fit_95", "95%", "area", "fit", opacity=0.4),
        Layer("fit_68", "68%", "area", "fit"),
        # Its arms reach out from under the model's dot.
        Layer("best", "Best fit", "cross", size=22, width=1.3),
        *PIN_MARKS,
        Layer("model", "This model", "point", "chosen", size=8),
    ),
    parts=(bands, _fit, _model, pins_on_map),
    click_sets=ALLOWED.click_sets,
)


def _transfer(settings: Settings) -> Drawing:
    curve = on_log_axis(columns(*settings.model.sigma_curve(*V_RANGE_KMS)))
    top = curve["y"].max()
    note = "Claims at typical velocities, not cuts: upper limits (arrows) and ranges (bars)."
    return Drawing({"exact": curve}, {"y": (top / 1e3, top)}, note=note)


def _pinned_transfers(settings: Settings) -> Drawing:
    return pin_curves(
        settings, lambda model: on_log_axis(columns(*model.sigma_curve(*V_RANGE_KMS)))
    )


LIMITS = Plot(
    key="limits",
    title="Published limits",
    x=VELOCITY_AXIS,
    y=Axis("$σ_T/m_X$ (cm²/g)"),
    layers=(
        Layer("exact", "Exact", width=2.4, hover={"x": "$v$ (km/s)", "y": "$σ_T/m_X$ (cm²/g)"}),
        *PIN_LINES,
        *LIMIT_MARKS,
    ),
    parts=(_transfer, _pinned_transfers, lambda _: limit_marks()),
)
