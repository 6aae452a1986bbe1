"""The files that hold a fitted σ₀ and w, under each code's own names."""

import math

import numpy as np

from sidm_model.checks import Floats
from sidm_model.simulation.forms import (
    EFFECTIVE,
    POOR_FIT,
    FormFit,
    exact_curve,
    fit_form,
    form_over_sigma0,
)
from sidm_model.simulation.request import Request, Written, error_words, worst_ratio

HALO_RANGE_KMS = (10.0, 300.0)  # V_max from dwarfs to large galaxies

_FORMULAS = {
    "rutherford": "dsigma/dcos(theta) = sigma0 / (2 [1 + (v/w)^2 (1 - cos(theta))/2]^2)",
    "isotropic": "isotropic sigma0 / [1 + (v/w)^4]",
}
# parametricSIDM's closed form for σ_V is a difference that rounding swamps at v ≪ w.
_PARAMETRIC_MOST_W_KMS = 5000.0
_PARAMETRIC_MOST_W_OVER_V_MAX = 200.0
_GRAVOTHERMAL_MODEL = "YukawaBornViscosityApproxTchannel_K5_order1"  # K₅ is σ_eff's average
# SWIFT's own constants: w for 1 MeV and 1 GeV, and σ₀/m for α = 0.01, 10 MeV and 1 GeV
_SWIFT_W_KMS, _SWIFT_SIGMA0 = 300.0, 27.4868


def _fitted(request: Request, form: str) -> tuple[FormFit, list[str], list[str]]:
    fit = fit_form(request.model, form, request.v_min_kms, request.v_max_kms, request.kind)
    against = "in sigma_eff, for V_max " * (request.kind == EFFECTIVE)
    notes = [
        f"A fit, not the exact result: {_FORMULAS[form]}.",
        f"It is matched to {request.held}.",
        f"Its worst error {against}from {request.v_min_kms:g} to {request.v_max_kms:g} km/s is "
        f"{fit.worst_error:.1%}, at {fit.worst_v_kms:.4g} km/s.",
    ]
    return fit, notes, [fit.warning] if fit.warning else []


def _halo_curve(request: Request) -> tuple[Floats, Floats]:
    """V_max and the exact σ_eff/m, over the fit's halos if it has them."""
    own = request.v_min_kms, request.v_max_kms
    low, high = own if request.kind == EFFECTIVE else HALO_RANGE_KMS
    return exact_curve(request.model, low, high, EFFECTIVE)


def _effective_error(request: Request, fit: FormFit) -> list[str]:
    """For the codes that reduce the form to σ_eff, how a fit to something else fares there."""
    if request.kind == EFFECTIVE:
        return []
    v_max, exact = _halo_curve(request)
    given = fit.sigma0_over_m * form_over_sigma0("rutherford", v_max / fit.w_kms, EFFECTIVE)
    return [
        f"Parametric halos use only sigma_eff, which is off by up to "
        f"{error_words(worst_ratio(given, exact)[0])} for V_max from {v_max[0]:g} to "
        f"{v_max[-1]:g} km/s. To fit that instead, choose the kind {EFFECTIVE}."
    ]


def gizmo(request: Request) -> Written:
    fit, notes, cautions = _fitted(request, "isotropic")
    notes += [
        "In GIZMO's parameter file, replace the lines `DM_InteractionCrossSection`, "
        "`DM_InteractionVelocityScale`, `DM_DissipationFactor` and `DM_KickPerCollision`.",
        "Do not append them: a tag's first value wins, and the stock file sets all four. "
        "Compile with `DM_SIDM`.",
        "The velocity scale is in km/s, which must be the run's unit of velocity.",
    ]
    lines = [
        f"DM_InteractionCrossSection   {fit.sigma0_over_m:.6g}",
        f"DM_InteractionVelocityScale  {fit.w_kms:.6g}",
        "DM_DissipationFactor         0",
        "DM_KickPerCollision          0",
    ]
    return request.commented("% {}", lines, notes, cautions)


def galacticus(request: Request) -> Written:
    fit, notes, cautions = _fitted(request, "rutherford")
    notes += [
        *_effective_error(request, fit),
        "This `darkMatterParticleSIDMVelocityDependent` alone leaves halos as CDM: "
        "`darkMatterProfileDMO` and a `nodeOperator` must also be `SIDMParametric`.",
        "Galacticus's `parameters/reference/darkMatterParametricSIDM.xml` makes those changes. "
        "In a copy of it, replace the outer `darkMatterParticle` with this one. "
        "On the command line, give that copy after your parameter file.",
    ]
    lines = [
        '<darkMatterParticle value="SIDMVelocityDependent">',
        f'  <sigma0 value="{fit.sigma0_over_m:.6g}"/>',
        f'  <velocityCharacteristic value="{fit.w_kms:.6g}"/>',
        '  <darkMatterParticle value="CDM"/>',
        "</darkMatterParticle>",
    ]
    return request.commented("<!-- {} -->", lines, notes, cautions)


def _for_parametric_sidm(request: Request, fit: FormFit) -> tuple[dict[str, float], str, list[str]]:
    """Its values, where they go, and any warnings."""
    if fit.w_kms <= _PARAMETRIC_MOST_W_KMS:
        note = "parametricSIDM: set `sigma0` and `w` in its script."
        if (slowest := fit.w_kms / _PARAMETRIC_MOST_W_OVER_V_MAX) > 1:
            note += f" Below V_max = {slowest:.2g} km/s its formula cancels: use `sigma0` itself."
        return {"sigma0": fit.sigma0_over_m, "w": fit.w_kms}, note, []
    v_max, exact = _halo_curve(request)
    constant = math.sqrt(exact.min()) * math.sqrt(exact.max())
    error = worst_ratio(np.asarray(constant), exact)[0]
    note = (
        f"parametricSIDM: make `sigmaeff` return the constant {constant:.6g} cm^2/g. It is off by "
        f"up to {error_words(error)} for V_max from {v_max[0]:g} to {v_max[-1]:g} km/s."
    )
    warning = (
        f"Do not give parametricSIDM this w: above {_PARAMETRIC_MOST_W_KMS:g} km/s its formula "
        "cancels, even to negative values. Give it the constant"
        + (f", or better the {EFFECTIVE} table." if error > POOR_FIT else ".")
    )
    return {"sigmaeff": constant}, note, [warning]


def sigma0_w(request: Request) -> Written:
    fit, notes, cautions = _fitted(request, "rutherford")
    parametric, parametric_note, parametric_cautions = _for_parametric_sidm(request, fit)
    notes += [
        *_effective_error(request, fit),
        "SASHIMI-SIDM: pass `sigma0_m` and `w` to `subhalo_properties`.",
        parametric_note,
        "GravothermalSIDM: pass `sigma_m_with_units` and `w_units` to `Halo`, with "
        "`model_elastic_scattering_lmfp` and `model_elastic_scattering_smfp` both "
        f"`{_GRAVOTHERMAL_MODEL}`. Its default model ignores w.",
    ]
    values = {
        "sigma0_over_m_cm2_g": fit.sigma0_over_m,
        "w_kms": fit.w_kms,
        "kind": request.kind,
        "v_min_kms": request.v_min_kms,
        "v_max_kms": request.v_max_kms,
        "worst_error": fit.worst_error,
        "SASHIMI-SIDM": {"sigma0_m": fit.sigma0_over_m, "w": fit.w_kms},
        "parametricSIDM": parametric,
        "GravothermalSIDM": {
            "sigma_m_with_units": fit.sigma0_over_m,
            "w_units": fit.w_kms,
            "model_elastic_scattering_lmfp": _GRAVOTHERMAL_MODEL,
            "model_elastic_scattering_smfp": _GRAVOTHERMAL_MODEL,
        },
    }
    return request.as_json(values, notes, cautions + parametric_cautions)


def swift(request: Request) -> Written:
    fit, notes, cautions = _fitted(request, "rutherford")
    notes += [
        "In the parameter file of SWIFT's TangoSIDM branch, replace these eight keys under "
        "`SIDM:`, and keep that section's other keys.",
        "SWIFT always uses the Born form, so `mphi_MeV` and `alphax` are stand-ins that give "
        f"sigma0/m = {fit.sigma0_over_m:.6g} cm^2/g and w = {fit.w_kms:.6g} km/s. "
        "They are not the model's.",
    ]
    m_x = request.model.m_x_gev
    m_phi = m_x * fit.w_kms / _SWIFT_W_KMS
    alpha = 0.01 * (m_phi / 10) ** 2 * math.sqrt(fit.sigma0_over_m / (_SWIFT_SIGMA0 * m_x))
    lines = [
        "SIDM:",
        "  use_constant_cross_section: 0",
        "  use_momentum_transfer_cross_section: 0",
        "  use_velocity_dependent_cross_section: 1",
        "  with_isotropic_scattering: 0",
        "  with_anisotropic_scattering: 1",
        f"  mx_GeV: {m_x:.7e}",
        f"  mphi_MeV: {m_phi:.7e}",
        f"  alphax: {alpha:.7e}",
    ]
    return request.commented("# {}", lines, notes, cautions)
