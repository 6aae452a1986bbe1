import csv
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import kn

from sidm_model import InputError, ThermalRelic, YukawaModel
from sidm_model.relic import NoRelicCoupling, SeveralCouplingsWarning, boltzmann
from sidm_model.relic.plasma import degrees_of_freedom
from sidm_model.units import CM3_PER_S

with (Path(__file__).parents[2] / "reference" / "relic.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['m_x_gev']}-{row['mediator']}")
@pytest.mark.parametrize("column", ["alpha", "alpha_without_sommerfeld"])
def test_reference_couplings(row, column):
    relic = ThermalRelic(
        m_x_gev=float(row["m_x_gev"]),
        m_phi_mev=float(row["m_phi_mev"]),
        mediator=row["mediator"],
        sommerfeld=column == "alpha",
    )
    alpha = relic.solve().alpha
    if float(row[column]) > 1:  # refused; Ωh² goes nearly as 1/α², which still checks the row
        assert alpha is None
        assert math.sqrt(relic.omega_h2(1) / 0.120) == pytest.approx(float(row[column]), rel=0.01)
        return
    assert alpha == pytest.approx(float(row[column]), rel=float(row["rtol"]))
    assert relic.omega_h2(alpha) == pytest.approx(0.120, rel=1e-5)


@pytest.mark.parametrize(
    ("mass", "sigma_v"), [(1, 4.7), (10, 2.5), (100, 2.2), (1e3, 2.3), (1e4, 2.4)]
)
def test_steigman_dasgupta_and_beacom(mass, sigma_v):
    # A Majorana particle has no antiparticle, so it leaves half of what a Dirac one does.
    needed = boltzmann.scale_to_reach(boltzmann.history(mass, 1e-3), 1.0, 2 * 0.11)
    assert needed * CM3_PER_S / 1e-26 == pytest.approx(sigma_v, rel=0.06)


@pytest.mark.parametrize(("m_x", "m_phi", "printed"), [(210, 2800, 2.3e-2), (100, 670, 1.1e-2)])
def test_the_papers_conventions_give_its_table(m_x, m_phi, printed):
    relic = ThermalRelic(m_x_gev=m_x, m_phi_mev=m_phi, mediator="scalar", conventions="paper")
    assert relic.alpha() == pytest.approx(printed, rel=0.05)
    relic.conventions = "exact"
    assert relic.alpha() > 1.25 * printed


def test_against_a_plain_integration():
    mass, alpha = 30.0, 4e-3

    def slope(log_x, log_y):
        x = math.exp(log_x)
        g_rho, g_s, reheating = (g[0] for g in degrees_of_freedom(np.array([mass / x])))
        equilibrium = 45 / (2 * math.pi**4) * x**2 * kn(2, x) / g_s
        sigma_v = 3 / 8 * math.pi * alpha**2 / mass**2 * 6 / x * min(1, mass / 1e-3 / x)
        rate = math.sqrt(math.pi / 45) * 1.22089e19 * mass / x * g_s / math.sqrt(g_rho) * reheating
        return -rate * sigma_v * (np.exp(log_y) - equilibrium**2 * np.exp(-log_y))

    relic = ThermalRelic(m_x_gev=mass, mediator="scalar", sommerfeld=False)
    ours = relic.freeze_out(alpha)
    start = np.searchsorted(ours.x, 8)
    log_x = np.log(ours.x[start:])
    plain = solve_ivp(
        slope,
        log_x[[0, -1]],
        np.log(ours.y_equilibrium[start : start + 1]),
        "LSODA",
        log_x,
        rtol=1e-8,
        first_step=1e-9,  # the start is so stiff that a guessed step overflows
    )
    np.testing.assert_allclose(ours.y[start:], np.exp(plain.y[0]), rtol=5e-3)


def test_degrees_of_freedom():
    g = degrees_of_freedom(np.array([1e-6, 1e-3, 1.0, 1e4]))
    assert g.energy == pytest.approx([3.38, 10.71, 73.48, 104.98], rel=1e-3)
    assert g.entropy[0] == pytest.approx(3.94)
    assert (degrees_of_freedom(np.geomspace(1e-7, 1e4, 500)).reheating >= 1 - 1e-9).all()


def change_from_early_decoupling(mass, mediator):
    late, early = (
        ThermalRelic(m_x_gev=mass, mediator=mediator, t_kd_mev=t_kd, bound_states=False)
        .solve()
        .alpha
        for t_kd in (1, 1e3)
    )
    return abs(early / late - 1)


def test_the_papers_claim_on_kinetic_decoupling_holds_only_in_part():
    for mass, mediator in [(10, "vector"), (100, "scalar"), (1000, "scalar"), (5000, "scalar")]:
        assert change_from_early_decoupling(mass, mediator) < 0.03
    assert 0.03 < change_from_early_decoupling(1000, "vector") < 0.07
    assert change_from_early_decoupling(10, "scalar") > 0.2


@pytest.mark.parametrize("mediator", ["vector", "scalar"])
def test_the_papers_estimate_is_close(mediator):
    relic = ThermalRelic(m_x_gev=300, mediator=mediator)
    alpha = relic.solve().alpha
    x_f, omega_h2 = relic.estimated_freeze_out(alpha)
    assert x_f == pytest.approx(relic.freeze_out(alpha).x_f, rel=0.1)
    assert omega_h2 == pytest.approx(0.12, rel=0.06)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"m_x_gev": 1, "m_phi_mev": 1000}, "cannot annihilate"),
        ({"m_x_gev": 1e4, "mediator": "scalar", "sommerfeld": False}, "even α = 1 leaves"),
        ({"m_x_gev": 5e5}, "even α = 1 leaves"),
    ],
)
def test_it_says_when_no_coupling_works(settings, words):
    relic = ThermalRelic(**settings)
    assert relic.solve().alpha is None
    with pytest.raises(NoRelicCoupling, match=words):
        relic.alpha()


def test_it_says_when_several_couplings_work():
    relic = ThermalRelic(m_x_gev=300, m_phi_mev=1600)
    with pytest.warns(SeveralCouplingsWarning, match="This is the largest"):
        alpha = relic.alpha()
    with pytest.warns(SeveralCouplingsWarning) as caught:
        assert relic.model().alpha == alpha
    assert caught[0].filename == __file__
    trials = np.sort(np.append(alpha * np.geomspace(0.8, 1.3, 200), 1.679808 * 1.6 / 300))
    crossings = trials[1:][np.diff([relic.omega_h2(trial) > 0.12 for trial in trials])]
    assert crossings.size == 3
    assert crossings[-1] == pytest.approx(alpha, rel=3e-3)


def test_a_feeble_coupling_is_not_extrapolated():
    with pytest.raises(NoRelicCoupling, match="still relativistic"):
        ThermalRelic(m_x_gev=1e4, mediator="scalar").omega_h2(1e-6)
    with pytest.raises(NoRelicCoupling, match="too weak"):
        ThermalRelic().estimated_freeze_out(1e-200)


def test_rescaling_a_result_in_place_changes_no_later_one():
    relic = ThermalRelic(m_x_gev=77, sommerfeld=False)
    before = relic.omega_h2(3e-3)
    for array in (*relic.equilibrium(), *relic.freeze_out(3e-3)[:3]):
        array *= 100
    assert relic.omega_h2(3e-3) == before


def test_couplings_can_be_plotted_up_to_the_largest_b():
    alphas = ThermalRelic(m_x_gev=1e5, m_phi_mev=0.1).couplings_to_plot(0.99, 1.0)
    assert (alphas[0], alphas[-1]) == (0.99, 1.0)


def test_the_cmb_excludes_s_wave_but_not_p_wave():
    vector, alpha = ThermalRelic(m_x_gev=100, m_phi_mev=20), 3.3e-3
    plateau = YukawaModel(m_x_gev=100, m_phi_mev=20, alpha=alpha).sommerfeld(1e-4)
    sigma_v = math.pi * alpha**2 / 100**2 * 1.16733e-17 * plateau
    assert vector.cmb_excess(alpha, f_eff=0.2) == pytest.approx(
        0.2 * sigma_v / 2 / 100 / 3.2e-28, rel=1e-4
    )
    assert vector.cmb_excess(alpha) > 1
    assert ThermalRelic(m_x_gev=100, m_phi_mev=20, mediator="scalar").cmb_excess(0.015) < 1e-6


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: ThermalRelic(m_x_gev=-1), "m_x_gev"),
        (lambda: ThermalRelic(m_x_gev=1e-4), "m_x_gev"),
        (lambda: ThermalRelic(m_phi_mev=1e-9), "m_phi_mev"),
        (lambda: ThermalRelic(t_kd_mev=math.nan), "t_kd_mev"),
        (lambda: ThermalRelic(mediator="tensor"), "mediator"),
        (lambda: ThermalRelic(conventions="mine"), "conventions"),
        (lambda: ThermalRelic().omega_h2(2), "alpha"),
        (lambda: ThermalRelic().couplings_to_plot(0.1, 0.01), "high"),
        (lambda: ThermalRelic().cmb_excess(0.01, f_eff=0), "f_eff"),
    ],
)
def test_errors_name_the_argument(call, name):
    with pytest.raises(InputError, match=f"{name} must be"):
        call()


@pytest.mark.parametrize("seed", range(40))
def test_any_slider_position_gives_a_root_or_a_reason(seed):
    random = np.random.default_rng(seed)
    relic = ThermalRelic(
        m_x_gev=10 ** random.uniform(-2, 4),
        m_phi_mev=10 ** random.uniform(-1, 4),
        mediator=("vector", "scalar")[seed % 2],
        conventions=("exact", "exact", "paper")[seed % 3],
        t_kd_mev=10 ** random.uniform(-2, 4),
    )
    alpha, _, message = relic.solve()
    if alpha is None:
        assert message.startswith("No coupling works")
    else:
        assert relic.omega_h2(alpha) == pytest.approx(relic.target_omega_h2, rel=1e-3)
