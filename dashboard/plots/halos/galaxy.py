"""One galaxy's rotation curve, and the halo that fits it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from dashboard.plots.pinned import PIN_LINES, PIN_MARKS
from dashboard.plots.spec import Axis, Columns, Drawing, Layer, Plot, Span, columns
from dashboard.plots.typeset import literal, rounded
from dashboard.state.galaxies import Fits, fit_options, fits_of, galaxy_of, galaxy_profile
from dashboard.state.settings import Settings
from sidm_model.galaxies import Chi2Profile, Galaxy, GalaxyFit, isothermal_core
from sidm_model.galaxies.profiles import SIGMA_GRID

REFITTING = "Not yet refitted: this is a quick estimate."
_SYNTHETIC = "Synthetic data, not measurements."
_RADIUS = Axis("Radius $r$ (kpc)", log=False)
_MODEL = Layer("total", "This model", width=2.4)
_NFW = Layer("nfw", "NFW’s best fit", color="muted", dash="dashed")
_FAR = 1e15  # past any frame


def _fitted(fits: Fits) -> Iterator[tuple[str, GalaxyFit]]:
    """The fits that exist, by the name of their layer."""
    pins = ((layer.name, fit) for layer, (_, fit) in zip(PIN_LINES, fits.pins, strict=False))
    for name, fit in (("total", fits.model), ("nfw", fits.nfw), *pins):
        if isinstance(fit, GalaxyFit):
            yield name, fit


def _captioned(drawing: Drawing, fits: Fits, title: str, always: str = "") -> Drawing:
    """With what each plot must say, as it may be presented or downloaded alone."""
    labels = {"title": f"{literal(fits.galaxy.label)}: {title}"}
    for layer, (name, fit) in zip(PIN_LINES, fits.pins, strict=False):
        ended = isinstance(fit, GalaxyFit) and fit.at_end
        labels[layer.name] = literal(name) + " (model ends)" * ended
    note = drawing.note
    if not fits.finished:
        note = REFITTING
    elif isinstance(fits.model, str):
        note = "The model ends for every halo tried. That is no limit on the particle."
    elif fits.model.at_end:
        note = "The model ends here, and holds the fit back. That is no limit on the particle."
    return replace(drawing, labels=labels | dict(drawing.labels), note=f"{note} {always}".strip())


def _radii(galaxy: Galaxy) -> Span:
    """With its margins, the axis then starts at zero."""
    edge = 1.04 * galaxy.r_kpc[-1]
    return edge / 12, edge * 11 / 12


def curve(fits: Fits) -> Drawing:
    """Each fit has its own distance and inclination, so all are scaled to the catalogue's."""
    galaxy = fits.galaxy
    r, v, error = galaxy.r_kpc, galaxy.v_kms, galaxy.error_kms
    radii = np.union1d(r, r[-1] * np.linspace(0.02, 1.02, 90) ** 2)
    layers = {}
    for name, fit in _fitted(fits):
        speeds, error = fit.in_catalogue_frame(radii), fit.catalogue_error_kms
        layers[name] = columns(radii, speeds.total)
        if name == "total":
            parts = {"dark": speeds.dark, "stars": speeds.stars, "gas": speeds.gas}
            layers |= {key: columns(radii, part) for key, part in parts.items() if part.any()}
    layers["errors"] = columns(r, v - error, x1=r, y1=v + error)
    layers["data"] = columns(r, v, error=error)
    top, lowest = (v + error).max(), min(-0.1, galaxy.v_gas_kms.min())
    room = (1.06 * top - lowest) / 12
    spans = {"x": _radii(galaxy), "y": (lowest + room, 1.06 * top - room)}
    labels = {"data": "Synthetic"} if galaxy.synthetic else {}
    source = _SYNTHETIC if galaxy.synthetic else "At the listed distance and inclination."
    notes = fits.model.notes if isinstance(fits.model, GalaxyFit) else ()
    note = " ".join(one for one in notes if one not in galaxy.assumptions)
    drawing = Drawing(layers, spans, labels, note or f"{source} Bars include the floor.")
    return _captioned(drawing, fits, "rotation curve", literal(" ".join(galaxy.assumptions)))


def residuals(fits: Fits) -> Drawing:
    r = fits.galaxy.r_kpc
    layers = {name: columns(r, fit.residuals) for name, fit in _fitted(fits)}
    reach = max([2.0, *(np.abs(layer["y"]).max() for layer in layers.values())])
    layers["band"] = columns([0, 2 * r[-1], 2 * r[-1], 0], [-1, -1, 1, 1])
    drawing = Drawing(layers, {"x": _radii(fits.galaxy), "y": (-reach, reach)})
    return _captioned(drawing, fits, "(data − fit)/error")


def density(fits: Fits) -> Drawing:
    inner, outer = fits.galaxy.r_kpc[[0, -1]]
    radii = np.geomspace(min(inner, outer / 30) / 300, 300 * outer, 240)
    layers = {name: columns(radii, fit.core.density(radii)) for name, fit in _fitted(fits)}
    spans, labels, note = {"x": (min(inner, outer / 30), 2 * outer)}, {}, ""
    if isinstance(fits.nfw, GalaxyFit):  # which holds still while the model moves
        low, high = fits.nfw.core.density(np.array([2 * outer, spans["x"][0]]))
        spans["y"] = low, high
    if isinstance(fit := fits.model, GalaxyFit):
        marked = {
            "core": ("Core", fit.core.core_radius_kpc),
            "r1": ("$r_1$", fit.core.r1_kpc),
        }
        for name, (label, radius) in marked.items():
            if radius > 0:
                layers[name], labels[name] = columns(radius), f"{label} {rounded(radius, 2)} kpc"
        if bare := isothermal_core(fit.halo, fit.sigma_over_m):
            layers["bare"] = columns(radii, bare.density(radii))
        first, last = fit.r_kpc[[0, -1]]
        layers["measured"] = columns([first, last, last, first], [1, 1, _FAR, _FAR])
        note = f"After {fit.age_gyr:g} Gyr, at the fitted distance. The data span the shading."
    return _captioned(Drawing(layers, spans, labels, note), fits, "dark matter’s density")


def _profile(profile: Chi2Profile) -> dict[str, Columns]:
    """No χ² is drawn where the model ends, as its rise there would be read as a limit."""
    layers, last = {}, profile.end_sigma_over_m or 1 / _FAR
    if last > SIGMA_GRID[0]:
        sigmas = np.geomspace(SIGMA_GRID[0], last, 100)
        layers["profile"] = columns(sigmas, profile.chi2_at(sigmas))
    if last < SIGMA_GRID[-1]:
        layers["ended"] = columns([last, _FAR, _FAR, last], [-1e5, -1e5, 1e5, 1e5])
    return layers


def chi2(fits: Fits, profile: Chi2Profile | str | None) -> Drawing:
    """`profile` is None while it is being computed, and a text if it cannot be."""
    layers = _profile(profile) if isinstance(profile, Chi2Profile) else {}
    heights = [*layers["profile"]["y"]] if "profile" in layers else []
    sigmas = [0.03, 30.0]
    for name, fit in _fitted(fits):
        if name == "nfw":
            layers[name] = columns([1 / _FAR, _FAR], fit.chi2)
        elif fit.sigma_over_m <= 0:
            continue
        elif not fit.at_end:
            layers[name] = columns(fit.sigma_over_m, fit.chi2)
        elif name == "total":
            layers["total_ended"] = columns(fit.sigma_over_m)
        if name == "total":
            sigmas.append(fit.sigma_over_m)
        if name in ("total", "nfw") and name in layers:
            heights.append(fit.chi2)
    spans = {"x": (min(sigmas), max(sigmas))}
    if heights:
        spans["y"] = min(heights), max(*heights, min(heights) + 4)
    note = "Refitted at each $σ/m$. The model is good to a factor 2–3 in $σ/m$."
    if not isinstance(profile, Chi2Profile):
        note = literal(profile or "Fitting at each cross section…")
    return _captioned(Drawing(layers, spans, note=note), fits, "$χ^2$ against $σ/m$")


def _finished(draw: Callable[[Fits], Drawing]) -> tuple[Callable[[Settings], Drawing]]:
    return (lambda settings: draw(fits_of(settings)),)


def _finished_chi2(settings: Settings) -> Drawing:
    return chi2(fits_of(settings), galaxy_profile(galaxy_of(settings), fit_options(settings)))


_R = {"x": "$r$ (kpc)"}
GALAXY_CURVE = Plot(
    key="galaxy_curve",
    title="Rotation curve",
    x=_RADIUS,
    y=Axis("Circular $V$ (km/s)", log=False),
    layers=(
        Layer("errors", "", "segment", "measured", width=1.2, opacity=0.6),
        Layer(
            "data",
            "Measured",
            "point",
            "measured",
            size=6,
            hover=_R | {"y": "$V$ (km/s)", "error": "Error (km/s)"},
        ),
        replace(_MODEL, hover=_R | {"y": "$V$ (km/s)"}),
        Layer("dark", "Dark matter", color="dark_matter", width=1.4),
        Layer("stars", "Stars", color="stars", dash="dashdot", width=1.6),
        Layer("gas", "Gas", color="gas", dash="dotted"),
        _NFW,
        *PIN_LINES,
    ),
    parts=_finished(curve),
)
GALAXY_RESIDUALS = Plot(
    key="galaxy_residuals",
    title="Residuals",
    x=_RADIUS,
    y=Axis("Residual", log=False),
    layers=(
        Layer("total", "This model", "point", size=6, hover=_R | {"y": "(data − fit)/error"}),
        Layer("nfw", _NFW.label, "cross", "muted", width=1.3, size=7),
        *(replace(line, mark="cross", dash="solid", width=1.6, size=7) for line in PIN_LINES),
        Layer("band", "Within the error", "area", "muted", width=0, opacity=0.16),
    ),
    parts=_finished(residuals),
)
GALAXY_DENSITY = Plot(
    key="galaxy_density",
    title="Dark matter’s density",
    x=Axis(_RADIUS.label),
    y=Axis("$ρ$ ($M_⊙$/kpc³)"),
    layers=(
        Layer("measured", "", "area", "muted", width=0, opacity=0.1),
        replace(_MODEL, hover=_R | {"y": "$ρ$ ($M_⊙$/kpc³)"}),
        Layer("bare", "Without baryons", dash="dotted", width=1.4),
        _NFW,
        *PIN_LINES,
        Layer("core", "Core", "rule", "dark_matter", "dashed", width=1.6),
        Layer("r1", "$r_1$", "rule", "chosen", width=1.6),
    ),
    parts=_finished(density),
)
GALAXY_CHI2 = Plot(
    key="galaxy_chi2",
    title="$χ^2$ against $σ/m$",
    x=Axis("$σ/m$, or this model’s $σ_{eff}/m_X$ (cm²/g)"),
    y=Axis("$χ^2$ with priors", log=False),
    layers=(
        Layer("total", "This model", "point", "chosen"),
        Layer("total_ended", "This model", "rule", "chosen"),
        Layer("profile", "Constant $σ/m$", hover={"x": "$σ/m$ (cm²/g)", "y": "$χ^2$"}),
        replace(_NFW, label="NFW"),
        Layer("ended", "Model ends: no limit", "area", "muted", width=0, opacity=0.16),
        *(layer for layer in PIN_MARKS if layer.mark == "cross"),
    ),
    parts=(_finished_chi2,),
)
GALAXY_PLOTS = (GALAXY_CURVE, GALAXY_DENSITY, GALAXY_CHI2, GALAXY_RESIDUALS)
