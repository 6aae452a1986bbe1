"""The fast methods against the full sum over exact waves, where both can run."""

import numpy as np
import pytest

from sidm_model import solver
from sidm_model.solver import methods, partial_waves, taylor
from sidm_model.solver.phase_integral import start_in_well
from sidm_model.solver.wave_sums import sum_waves

KINDS = ("transfer", "viscosity_even", "viscosity_odd", "total")


@pytest.mark.parametrize("seed", range(60))
def test_semiclassical_methods_meet_the_tolerance(seed):
    random = np.random.default_rng(seed)
    kappa = 10 ** random.uniform(1, 2.4)
    beta = 10 ** random.uniform(*[(-6, 0), (0, 1.5), (1, 3.3)][seed % 3])
    sign, potential = (-1, "repulsive") if seed % 4 == 0 else (1, "attractive")
    b = 2 * beta * kappa**2
    exact = sum_waves(kappa, partial_waves.exact_phases(kappa, sign * b, 8.0))
    tolerance = 1e-2 if sign > 0 and beta > 10 and kappa > 100 else 1e-3
    ours = [solver.cross_section(kappa, b, potential, kind) for kind in KINDS]
    assert ours == pytest.approx(exact, rel=tolerance, abs=0)


@pytest.mark.parametrize(
    "kappa", [*methods.EXACT_UNTIL, *methods.WAVE_BY_WAVE_UNTIL, *methods.TOTAL_WAVE_BY_WAVE_UNTIL]
)
@pytest.mark.parametrize("beta", [1e-3, 3.5, 30])
@pytest.mark.parametrize("kind", KINDS)
def test_no_step_at_the_ends_of_a_blend(kappa, beta, kind):
    sides = kappa * np.array([1 - 1e-9, 1 + 1e-9])
    below, above = solver.cross_section(sides, 2 * beta * kappa**2, "attractive", kind)
    assert above == pytest.approx(below, rel=1e-5, abs=0)


@pytest.mark.parametrize("kappa", [1e-6, 0.1, 3, 20])
def test_no_step_where_first_order_phases_take_over(kappa):
    bs = partial_waves.WEAK_COUPLING * (1 + kappa) * np.array([1 - 1e-9, 1 + 1e-9])
    for kind in KINDS:
        below, above = solver.cross_section(kappa, bs, "attractive", kind)
        assert above == pytest.approx(below, rel=3e-5, abs=0)


def integrated(kappa, g, r_end, radians):
    block = taylor.new_block()
    block[taylor.ELL], block[taylor.KAPPA] = np.arange(16), kappa
    taylor.advance(block, kappa, g, taylor.start_at_origin(block, kappa, g), r_end, radians)
    return block


def wave_angle(block, wavenumber):
    return np.angle(block[taylor.SLOPE] + 1j * wavenumber * block[taylor.VALUE])


def test_taylor_steps_converge_at_high_order():
    best = wave_angle(integrated(20.0, 50.0, 12.0, 1.0), 20)
    coarse, medium, fine = (
        abs(wave_angle(integrated(20.0, 50.0, 12.0, step), 20) - best).max()
        for step in (9.0, 6.0, 3.0)
    )
    assert coarse > 1.5**15 * medium
    assert fine < 1e-11


@pytest.mark.parametrize(("kappa", "g", "r"), [(0.1, 3e4, 2.0), (5.0, 1e6, 4.5), (30.0, 1e7, 6.5)])
def test_phase_integral_crosses_the_well_like_the_integration(kappa, g, r):
    block = taylor.new_block()
    block[taylor.ELL], block[taylor.KAPPA] = np.arange(16), kappa
    start_in_well(block, g, r)
    difference = wave_angle(block, 50) - wave_angle(integrated(kappa, g, r, 3.0), 50)
    assert abs(np.angle(np.exp(1j * difference))).max() < 2e-6


@pytest.mark.parametrize("seed", range(40))
def test_classical_angles_integrate_to_the_transfer_cross_section(seed):
    random = np.random.default_rng(seed)
    kappa = 10 ** random.uniform(2.01, 2.5 if seed % 2 else 6)
    b = min(kappa * 10 ** random.uniform(-4, 5.7), 1e9)
    potential = ("attractive", "repulsive", "mixed")[seed % 3]
    x = np.append(np.geomspace(1e-4 / kappa**2, 0.05, 600), np.linspace(0.051, 1, 600))
    weighted = 8 * x * solver.differential(kappa, b, potential, 1 - 2 * x)
    assert solver.differential_method(kappa) == "classical"
    assert np.trapezoid(weighted, x) == pytest.approx(
        solver.cross_section(kappa, b, potential), rel=0.02, abs=0
    )


@pytest.mark.parametrize("beta", [0.9, 1.0, 1.2, 1.4, 1.83, 2.2, 3.0])
def test_the_backward_glory_keeps_its_share_of_the_transfer_cross_section(beta):
    kappa, b = 120.0, 2 * beta * 120.0**2
    x = np.append(np.geomspace(1e-9, 0.05, 600), np.linspace(0.051, 1, 900))
    weighted = 8 * x * solver.differential(kappa, b, "attractive", 1 - 2 * x)
    assert np.trapezoid(weighted, x) == pytest.approx(solver.cross_section(kappa, b), rel=0.02)
