"""Radial waves, continuous phases, partial-wave sums and the regime map."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import eigvalsh_tridiagonal
from scipy.special import spherical_jn, spherical_yn

from sidm_model import InputError, solver
from sidm_model.phases import EXACT_PHASES_UNTIL, bound_states, continuous_phases, phase_curves
from sidm_model.radial import effective_potential, radial_waves
from sidm_model.regimes import overview, regime_map
from sidm_model.waves import running_sum, wave_shares

SIGNS = {"attractive": 1, "repulsive": -1}


def scipy_wave(kappa, g, ell):
    """u(r) at unit amplitude, and δ modulo 2π, with no code of the solver."""
    end = 26.0 if kappa < EXACT_PHASES_UNTIL else 13.0

    def rates(r, y):
        return y[1], (ell * (ell + 1) / r**2 - kappa**2 - g * math.exp(-r) / r) * y[0]

    start = 1e-4 / (1 + abs(g) + kappa)
    initial = [1.0, (ell + 1) / start - g / (2 * ell + 2)]
    found = solve_ivp(rates, (start, end), initial, "DOP853", dense_output=True, rtol=1e-9)
    x = kappa * end
    free = [
        [x * f(ell, x), kappa * (f(ell, x) + x * f(ell, x, derivative=True))]
        for f in (spherical_jn, spherical_yn)
    ]
    cosine, minus_sine = np.linalg.solve(np.transpose(free), found.y[:, -1])
    amplitude = math.hypot(cosine, minus_sine)
    return lambda r: found.sol(r)[0] / amplitude, math.atan2(-minus_sine, cosine)


@pytest.mark.parametrize(
    ("kappa", "b", "potential", "ell"),
    [
        (0.0977, 17.58, "attractive", 1),
        (0.01, 900.0, "attractive", 0),
        (2.0, 300.0, "repulsive", 2),
        (0.01, 2e4, "repulsive", 0),
        (6.0, 3e4, "attractive", 20),
        (45.0, 500.0, "attractive", 3),
        (45.0, 8e3, "repulsive", 0),
    ],
)
def test_wave_and_phase_match_scipy(kappa, b, potential, ell):
    wave, phase = scipy_wave(kappa, SIGNS[potential] * b, ell)
    r, scattered, _ = radial_waves(kappa, b, potential, ell)
    traced = scattered.resolved & (r < 13)
    assert traced.sum() > 50
    assert scattered.u[traced] == pytest.approx(wave(r[traced]), abs=1e-3)
    (found,) = continuous_phases(kappa, b, potential, [ell])
    tolerance = 1e-5 if kappa < EXACT_PHASES_UNTIL else 2e-3
    assert abs(math.remainder(found - phase, math.tau)) < tolerance


@pytest.mark.parametrize(("kappa", "b"), [(0.5, 4e4), (45.0, 500.0)])
def test_envelope_touches_the_crests(kappa, b):
    wave, _ = scipy_wave(kappa, b, 0)
    r, scattered, _ = radial_waves(kappa, b)
    hidden = np.flatnonzero(~scattered.resolved)
    for index in hidden[[hidden.size // 4, hidden.size // 2]]:
        half = math.pi / math.sqrt(kappa**2 + b * math.exp(-r[index]) / r[index])
        crest = abs(wave(r[index] + np.linspace(-half / 2, half / 2, 200))).max()
        assert scattered.u[index] == pytest.approx(crest, rel=0.03)


def test_without_a_force_the_wave_is_the_free_one():
    r, scattered, free = radial_waves(1e-6, 1e-9, "attractive", 2)
    x = 1e-6 * r[free.resolved]
    assert free.u[free.resolved] == pytest.approx(x * spherical_jn(2, x))
    assert scattered.u == pytest.approx(free.u, abs=1e-3)


def test_effective_potential():
    assert effective_potential(1.0, 2.0, 3.0, "attractive", 1) == pytest.approx(
        (2 - 3 / math.e) / 4
    )
    assert effective_potential(1.0, 2.0, 3.0, "repulsive") == pytest.approx(3 / math.e / 4)


@pytest.mark.parametrize("b", [1.0, 12.0, 60.0, 1000.0, 3e4])
def test_levinson_against_the_spectrum(b):
    """δ_l(0)/π counts the negative eigenvalues of the Hamiltonian, differenced in ln r."""
    ells = [0, 1, 2, 5, 17, 30]
    x, step = np.linspace(-22, 7, 40_000, retstep=True)
    well = b * np.exp(x - np.exp(x))
    counts = [
        eigvalsh_tridiagonal(
            2 / step**2 + (ell + 0.5) ** 2 - well,
            np.full(x.size - 1, -1 / step**2),
            select="v",
            select_range=(-b, 0),
            tol=b,
        ).size
        for ell in ells
    ]
    assert list(bound_states(b, ells)) == counts
    assert continuous_phases(1e-8, b, ells=ells) / math.pi == pytest.approx(counts, abs=1e-5)
    assert continuous_phases(1e-8, b, "repulsive", ells) == pytest.approx(0, abs=1e-5)
    assert abs(continuous_phases(1e8, b, ells=ells)).max() < 1e-2


@pytest.mark.parametrize(("b", "ell"), [(1.679808, 0), (9.081959, 1), (21.894984, 2)])
def test_a_bound_state_appears_at_its_threshold(b, ell):
    assert [bound_states(b + shift, [ell])[0] for shift in (-1e-5, 1e-5)] == [0, 1]


@pytest.mark.parametrize("potential", SIGNS)
@pytest.mark.parametrize("b", [1e-4, 0.5, 21.89, 100.0])
def test_phases_are_continuous(b, potential):
    _, phases = phase_curves(1e-3, 1e3, b, potential, [0, 1, 2], points=400)
    assert abs(np.diff(phases)).max() < 0.6
    sides = EXACT_PHASES_UNTIL * np.array([1, 1 + 1e-12])
    exact, semiclassical = continuous_phases(sides, b, potential, [0, 1, 30]).T
    assert semiclassical == pytest.approx(exact, rel=2e-3)


def test_a_narrow_resonance_is_a_traced_step_of_pi():
    (centre,) = (peaks := solver.narrow_peaks(21.89)).kappa[peaks.ell == 2]
    kappa, (phase,) = phase_curves(1e-3, 1.0, 21.89, ells=[2])
    near = phase[abs(kappa / centre - 1) < 1e-3]
    assert near.size > 8
    assert near[-1] - near[0] == pytest.approx(math.pi, abs=0.1)


@pytest.mark.parametrize("potential", ["attractive", "repulsive", "mixed"])
@pytest.mark.parametrize(("kappa", "b"), [(0.3, 17.0), (20.0, 1e3), (333.0, 2e3), (3e3, 1e8)])
def test_sums_converge_to_the_cross_section(kappa, b, potential):
    sigma = solver.cross_section(kappa, b, potential)
    assert running_sum(kappa, b, potential)[1][-1] == pytest.approx(sigma, rel=3e-3)
    shares, found = wave_shares(kappa, b, potential), regime_map([kappa / b], [b], potential)
    assert shares.sampled == (kappa > 200)
    assert (np.diff(shares.running) >= 0).all()
    assert found.sigma[0, 0] == pytest.approx(sigma * kappa**2 / 4, rel=1e-5)
    assert found.l_max[0, 0] == pytest.approx(shares.l_max(), rel=0.02)


def test_terms_match_scipy():
    kappa, b = 1.0, 12.0
    delta = np.array([scipy_wave(kappa, b, ell)[1] for ell in range(6)])
    number, step = np.arange(1, 6), np.diff(delta)
    total = solver.cross_section(kappa, b) * kappa**2 / 4
    assert wave_shares(kappa, b).share[:5] == pytest.approx(
        number * np.sin(step) ** 2 / total, 1e-4
    )
    sine = np.sin(delta)
    terms = (2 * number - 1) * sine[:-1] ** 2 - 2 * number * sine[:-1] * sine[1:] * np.cos(step)
    assert running_sum(kappa, b)[1][:5] == pytest.approx(4 * np.cumsum(terms), rel=1e-4)


def test_the_papers_truncation_goes_negative_on_the_way():
    assert running_sum(333.6, 2000.0)[1].min() < 0


def test_map_is_indexed_b_then_a_and_reports_progress():
    a, b, done = np.array([1e-3, 1.0, 100.0]), np.array([0.1, 50.0]), []
    kappa = np.outer(b, a)
    expected = solver.cross_section(kappa, b[:, None]) * kappa**2 / 4
    assert regime_map(a, b, progress=done.append).sigma == pytest.approx(expected, rel=1e-5)
    assert done == [0.5, 1.0]


@pytest.mark.parametrize("point", [(1.0, 10.0), (1e4, 1e-9)])
def test_overview_holds_the_point(point):
    a, b, sigma = overview(*point, "mixed")
    assert a[0] < point[0] < a[-1] and b[0] < point[1] < b[-1]
    kappa = a[20] * b[70]
    assert sigma[70, 20] == pytest.approx(
        solver.cross_section(kappa, b[70], "mixed") * kappa**2 / 4
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: radial_waves(1.0, 1.0, "mixed"), "potential must be one of attractive, repulsive"),
        (lambda: radial_waves(1.0, 1.0, ell=31), "ell must be a whole number from 0 to 30, not 31"),
        (lambda: continuous_phases(1.0, 1.0, ells=2), "ells must be a list"),
        (lambda: continuous_phases(math.nan, 1.0), "kappa must be a positive number"),
        (lambda: running_sum(1e6, 1.0), "kappa must be a positive number up to 100000"),
        (lambda: wave_shares(1.0, -1.0), "b must be a positive number"),
        (lambda: regime_map([[1.0]], [1.0]), "a must be a list of numbers"),
        (lambda: regime_map([1e5], [1e5]), "kappa = a·b must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
