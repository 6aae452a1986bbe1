"""Files for simulation codes, written to the formats that their public sources read."""

import json
import re
from collections.abc import Callable
from importlib import metadata
from typing import NamedTuple

import numpy as np

from sidm_model import checks
from sidm_model.checks import KINDS, InputError
from sidm_model.model import YukawaModel
from sidm_model.simulation.angle_table import angle_table
from sidm_model.simulation.forms import FITTED_KINDS, FormFit, fit_form
from sidm_model.units import C_KMS

_NO_THREE_HALVES = "weighted by sin^2(theta), with no factor 3/2"


class Export(NamedTuple):
    """A file, what to tell the user about it, and what to warn them of."""

    file_name: str
    text: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class _QuietModel(YukawaModel):
    """An export has a note in place of the warning. Warning filters are not safe in threads."""

    _warned = True


class _Request(NamedTuple):
    model: YukawaModel
    kind: str
    v_min_kms: float
    v_max_kms: float
    points: int
    caveats: list[str]  # about the model, from the caller

    @property
    def grid(self) -> checks.Floats:
        return np.geomspace(self.v_min_kms, self.v_max_kms, self.points)

    @property
    def held(self) -> str:
        return f"the {self.kind} cross section" + f", {_NO_THREE_HALVES}" * ("visc" in self.kind)

    @property
    def origin(self) -> str:
        model = self.model
        return (
            f"SIDM Explorer {metadata.version('sidm-explorer')}: m_x_gev={model.m_x_gev}, "
            f"m_phi_mev={model.m_phi_mev}, alpha={model.alpha}, potential={model.potential}"
        )

    @property
    def heading(self) -> list[str]:
        return [self.origin, *self.caveats]


# The text, its notes and its warnings
_Written = tuple[str, list[str], list[str]]


def _commented(mark: str, lines: list[str]) -> str:
    return "".join(f"{mark} {line}\n" for line in lines)


def _table(request: _Request) -> _Written:
    model, span = request.model, (request.v_min_kms, request.v_max_kms)
    v = model.sigma_curve(*span, points=request.points)[0]
    rows = np.column_stack([model.sigma_over_m(v, kind) for kind in KINDS])
    notes = [
        "Holds every cross section per mass, in cm^2/g, against the relative velocity in km/s.",
        f"The viscosity cross sections are {_NO_THREE_HALVES}.",
        "Rows are even in log v, with more round narrow resonances.",
    ]
    lines = [",".join(["v_kms", *(f"sigma_{kind}_over_m_cm2_g" for kind in KINDS)])]
    lines += [
        f"{x:.14g}," + ",".join(f"{y:.6g}" for y in row) for x, row in zip(v, rows, strict=True)
    ]
    return _commented("#", [*request.heading, *notes]) + "\n".join(lines) + "\n", notes, []


def _arepo(request: _Request) -> _Written:
    model, v = request.model, request.grid
    sigma = model.sigma_over_m(v, request.kind)
    notes = [
        f"Holds {request.held}: v in km/s and sigma/m in cm^2/g.",
        f"Arepo reads it by bin, and takes zero outside {v[0]:g} to {v[-1]:g} km/s.",
    ]
    fine_v, fine = model.sigma_curve(v[0], v[-1], request.kind)
    right = np.searchsorted(v, fine_v).clip(1, v.size - 1)
    missed = fine / np.maximum(sigma[right - 1], sigma[right])
    cautions = []
    if missed.max() > 1.25:
        cautions.append(
            f"A resonance at {fine_v[missed.argmax()]:.4g} km/s is narrower than a bin, and "
            f"{missed.max():.3g} times higher than the table shows. More points may catch it."
        )
    return "".join(f"{x:.12e} {y:.6e}\n" for x, y in zip(v, sigma, strict=True)), notes, cautions


def _angles(request: _Request) -> _Written:
    table = angle_table(request.model, request.grid)
    notes = [
        "Holds the full distribution of angles, for distinguishable particles.",
        "Scatter with sigma_over_m_cm2_g, the integral of that distribution. Then draw u evenly "
        "from 0 to 1, and interpolate theta_rad, in the centre-of-mass frame, linearly in u.",
    ]
    if "classical" in table.method:
        first = table.v_kms[table.method.index("classical")]
        notes.append(f"From {first:.4g} km/s up, the distribution is classical, not exact.")
    lines = ["v_kms,sigma_over_m_cm2_g,method,u,theta_rad"]
    for v, sigma, method, angles in zip(*table[:3], table.theta, strict=True):
        start = f"{v:.10g},{sigma:.6g},{method}"
        lines += [f"{start},{u:.8g},{theta:.7g}" for u, theta in zip(table.u, angles, strict=True)]
    return _commented("#", [*request.heading, *notes]) + "\n".join(lines) + "\n", notes, []


def _fitted(request: _Request, form: str, formula: str) -> tuple[FormFit, list[str], list[str]]:
    fit = fit_form(request.model, form, request.v_min_kms, request.v_max_kms, request.kind)
    notes = [
        f"A fit, not the exact result: {formula}.",
        f"It is matched to {request.held}.",
        f"Its worst error from {request.v_min_kms:g} to {request.v_max_kms:g} km/s is "
        f"{fit.worst_error:.1%}, at {fit.worst_v_kms:.4g} km/s.",
    ]
    return fit, notes, [fit.warning] if fit.warning else []


_RUTHERFORD = "dsigma/dcos(theta) = sigma0 / (2 [1 + (v/w)^2 (1 - cos(theta))/2]^2)"


def _gizmo(request: _Request) -> _Written:
    fit, notes, cautions = _fitted(request, "isotropic", "isotropic sigma0 / [1 + (v/w)^4]")
    notes.append("The velocity scale is in km/s, which must be the run's unit of velocity.")
    text = (
        f"DM_InteractionCrossSection   {fit.sigma0_over_m:.6g}\n"
        f"DM_InteractionVelocityScale  {fit.w_kms:.6g}\n"
    )
    return _commented("%", [*request.heading, *notes, *cautions]) + text, notes, cautions


def _galacticus(request: _Request) -> _Written:
    fit, notes, cautions = _fitted(request, "rutherford", _RUTHERFORD)
    comments = "".join(f"<!-- {line} -->\n" for line in (*request.heading, *notes, *cautions))
    text = (
        '<darkMatterParticle value="SIDMVelocityDependent">\n'
        f'  <sigma0 value="{fit.sigma0_over_m:.6g}"/>\n'
        f'  <velocityCharacteristic value="{fit.w_kms:.6g}"/>\n'
        '  <darkMatterParticle value="CDM"/>\n'
        "</darkMatterParticle>\n"
    )
    return "<!-- darkMatterParticleSIDMVelocityDependent -->\n" + comments + text, notes, cautions


def _sigma0_w(request: _Request) -> _Written:
    fit, notes, cautions = _fitted(request, "rutherford", _RUTHERFORD)
    content = {
        "sigma0_over_m_cm2_g": fit.sigma0_over_m,
        "w_kms": fit.w_kms,
        "kind": request.kind,
        "v_min_kms": request.v_min_kms,
        "v_max_kms": request.v_max_kms,
        "worst_error": fit.worst_error,
        "origin": request.origin,
        "notes": notes,
        "warnings": [*request.caveats, *cautions],
    }
    return json.dumps(content, indent=2) + "\n", notes, cautions


class Format(NamedTuple):
    """An export and its defaults. It can hold one of `kinds`, by default the first."""

    title: str
    file_name: str
    write: Callable[[_Request], _Written]
    kinds: tuple[str, ...] = ()
    v_range_kms: tuple[float, float] = (3.0, 3000.0)
    points: int = 0  # none, for a fit
    most_points: int = 0


FORMATS = {
    "table": Format("All cross sections", "cross_sections.csv", _table, (), (1, 1e4), 201, 10_000),
    "arepo": Format(
        "Arepo", "sidm_cross_reaction_0.txt", _arepo, KINDS, (0.01, 1e5), 1000, 100_000
    ),
    "angles": Format("Scattering angles", "scattering_angles.csv", _angles, (), (1, 1e4), 81, 1000),
    "gizmo": Format("GIZMO", "gizmo_parameters.txt", _gizmo, FITTED_KINDS),
    # These codes conduct heat with the viscosity cross section.
    "galacticus": Format("Galacticus", "galacticus.xml", _galacticus, FITTED_KINDS[::-1]),
    "sigma0-w": Format("(σ₀, w) codes", "sigma0_w.json", _sigma0_w, FITTED_KINDS[::-1]),
}


def export(
    model: YukawaModel,
    format: str,
    kind: str | None = None,
    v_min_kms: float | None = None,
    v_max_kms: float | None = None,
    points: int | None = None,
    caveat: str = "",
) -> Export:
    """The model in one of `FORMATS`. What is not given takes that format's default.

    A `caveat` about the model is the first warning, and goes into each file that has room for it.
    """
    chosen = FORMATS[checks.choice("format", format, FORMATS)]
    if kind is not None and not chosen.kinds:
        raise InputError(f"the {format} format holds no single cross section, so it takes no kind")
    if points is not None and not chosen.points:
        raise InputError(f"the {format} format is a fit, so it takes no number of points")
    low, high = checks.rising(
        "v_min_kms",
        chosen.v_range_kms[0] if v_min_kms is None else v_min_kms,
        "v_max_kms",
        chosen.v_range_kms[1] if v_max_kms is None else v_max_kms,
        C_KMS,
    )
    request = _Request(
        _QuietModel(**{key: getattr(model, key) for key in model.param if key != "name"}),
        next(iter(chosen.kinds), "") if kind is None else checks.choice("kind", kind, chosen.kinds),
        low,
        high,
        chosen.points if points is None else checks.whole("points", points, 2, chosen.most_points),
        # On one line, and without the "--" that an XML comment cannot hold
        [re.sub("-+", "-", " ".join(caveat.split()))] if caveat else [],
    )
    text, notes, cautions = chosen.write(request)
    if high > 0.1 * C_KMS:
        notes.append("Values above 0.1c are non-relativistic, like the rest.")
    return Export(chosen.file_name, text, tuple(notes), (*request.caveats, *cautions))
