"""The paper's benchmark models, solved from the conditions that define them."""

import math

from sidm_model import checks, solver
from sidm_model.arguments import public
from sidm_model.model import YukawaModel
from sidm_model.relic.thermal import ThermalRelic
from sidm_model.units import C_KMS, CM2_PER_G, MEV_PER_GEV

# RefP2 of Vogelsberger, Zavala and Loeb, as TYZ quote it in section IV C
_REFP2_SIGMA_MAX = 3.5  # cm²/g
_REFP2_V_MAX_KMS = 30.0


@public
def refp2(v_kms: float, momentum_ratio: float) -> YukawaModel:
    """σ_T^max = 22.7/m_φ² and v_max² = 2α m_φ/(π m_X), with m_X v/m_φ = `momentum_ratio`."""
    speed = checks.single("v_kms", checks.positive("v_kms", v_kms)) / C_KMS
    momentum = checks.single("momentum_ratio", checks.positive("momentum_ratio", momentum_ratio))
    mass_ratio = momentum / speed
    m_phi_gev = (22.7 * CM2_PER_G / (_REFP2_SIGMA_MAX * mass_ratio)) ** (1 / 3)
    return YukawaModel(
        m_x_gev=mass_ratio * m_phi_gev,
        m_phi_mev=MEV_PER_GEV * m_phi_gev,
        alpha=math.pi / 2 * (_REFP2_V_MAX_KMS / C_KMS) ** 2 * mass_ratio,
    )


@public
def model_at(b: float, m_x_gev: float, alpha: float, potential: str = "attractive") -> YukawaModel:
    """The model whose mediator gives this b = α m_X/m_φ."""
    m_phi_mev = MEV_PER_GEV * alpha * m_x_gev / checks.single("b", checks.positive("b", b))
    return YukawaModel(m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, alpha=alpha, potential=potential)


@public
def resonant_relic(
    sigma_over_m: float, v_kms: float = 10.0, conventions: str = "exact"
) -> YukawaModel:
    """A scalar-mediated relic on the first s-wave resonance, with this σ_T/m_X (TYZ, Table I).

    σ_T = 16π/(m_X v)² gives m_X; the relic density and the resonance then give α and m_φ.
    """
    target = checks.single("sigma_over_m", checks.positive("sigma_over_m", sigma_over_m))
    speed = checks.single("v_kms", checks.positive("v_kms", v_kms)) / C_KMS
    m_x_gev = (16 * math.pi * CM2_PER_G / (target * speed**2)) ** (1 / 3)
    b, alpha = float(solver.resonance(1, 0)), 1e-2
    for _ in range(4):  # α hardly depends on m_φ, so each round gains three digits
        m_phi_mev = model_at(b, m_x_gev, alpha).m_phi_mev
        alpha = ThermalRelic(
            m_x_gev=m_x_gev, m_phi_mev=m_phi_mev, mediator="scalar", conventions=conventions
        ).alpha()
    return model_at(b, m_x_gev, alpha)
