"""The relic map against a fresh Boltzmann solution and a direct average at each sampled point."""

import numpy as np
import pytest

from sidm_model import InputError, ThermalRelic, YukawaModel
from sidm_model.relic import POTENTIAL_OF, coupling_table, maps
from sidm_model.relic.annihilation import Channel
from tests.benchmarks.bench_relic import along_the_line, level_error


def sampled(m_phi, m_x, count):
    shown = np.flatnonzero((m_phi > 0.1) & (m_phi < 1e4) & (m_x > 0.01) & (m_x < 1e4))
    return [(m_phi[i], m_x[i]) for i in np.random.default_rng(0).choice(shown, count)]


@pytest.mark.parametrize(
    ("mediator", "conventions", "sommerfeld", "v0_kms", "level"),
    [
        ("vector", "exact", True, 10, 1.0),
        ("scalar", "exact", True, 10, 0.1),
        ("vector", "paper", True, 200, 0.1),
        ("scalar", "paper", True, 10, 10.0),
        ("vector", "exact", False, 1000, 1.0),
    ],
)
def test_contours_hold_their_level(mediator, conventions, sommerfeld, v0_kms, level):
    contour = maps.relic_map(mediator, conventions, sommerfeld).contour(v0_kms, level)
    errors = []
    for m_phi, m_x in sampled(*contour, 60):
        masses = {"m_x_gev": m_x, "m_phi_mev": m_phi}
        relic = ThermalRelic(
            **masses, mediator=mediator, conventions=conventions, sommerfeld=sommerfeld
        )
        model = YukawaModel(**masses, alpha=relic.solve().alpha, potential=POTENTIAL_OF[mediator])
        errors.append(model.mean_sigma_over_m(v0_kms) / level - 1)
    assert np.mean(np.abs(errors) < 0.02) >= 0.95


@pytest.mark.parametrize("mediator", ["vector", "scalar"])
@pytest.mark.parametrize(("v0_kms", "level"), [(200, 1.0), (1000, 0.1)])
def test_contours_hold_their_level_between_vertices(mediator, v0_kms, level):
    points, _ = along_the_line(maps.relic_map(mediator).contour(v0_kms, level), 25)
    assert max(abs(level_error(mediator, v0_kms, level, *point)) for point in points) < 0.01


def test_the_cmb_boundary_at_a_fixed_coupling():
    for m_phi, m_x in sampled(*maps.cmb_boundary(3e-3, f_eff=0.2), 20):
        excess = ThermalRelic(m_x_gev=m_x, m_phi_mev=m_phi).cmb_excess(3e-3, f_eff=0.2)
        assert excess == pytest.approx(1, rel=1e-3)


def test_the_cmb_boundary_at_the_relic_coupling():
    excesses = []
    for m_phi, m_x in sampled(*maps.relic_map("vector").cmb_boundary(), 20):
        relic = ThermalRelic(m_x_gev=m_x, m_phi_mev=m_phi)
        excesses.append(relic.cmb_excess(relic.solve().alpha))
    assert excesses == pytest.approx([1] * 20, rel=0.05)


@pytest.mark.parametrize(
    "channel",
    [Channel("vector", "exact"), Channel("vector", "exact", True), Channel("scalar", "paper")],
)
def test_the_build_command_reproduces_the_stored_table(channel):
    log_b, stored = coupling_table.load(channel)
    node = log_b.size // 3
    np.testing.assert_allclose(
        coupling_table.corrections(channel, log_b[node]), stored[node], atol=2e-5
    )


@pytest.mark.parametrize("conventions", ["exact", "paper"])
@pytest.mark.parametrize("mediator", ["vector", "scalar"])
def test_the_coupling_along_a_line_of_the_map(mediator, conventions):
    masses = np.geomspace(0.016, 1e4, 40)
    relics = (ThermalRelic(m_x_gev=m, mediator=mediator, conventions=conventions) for m in masses)
    solved = [relic.solve().alpha for relic in relics]
    assert maps.relic_map(mediator, conventions).alpha(masses, 10.0) == pytest.approx(
        solved, rel=0.01
    )


def test_a_map_gives_a_scalar_for_a_scalar_and_refuses_what_it_does_not_hold():
    scalar = maps.relic_map("scalar")
    assert [scalar.alpha(100, 10)] == scalar.alpha([100], 10).tolist()
    with pytest.raises(InputError, match=r"m_x_gev must be a number from 0\.006 to 17000"):
        scalar.alpha(1e5, 10)
    with pytest.raises(InputError, match="m_x_gev must be above m_φ = 2000 MeV, not 1"):
        scalar.alpha([1, 10], 2000)
    with pytest.raises(InputError, match="has no CMB boundary"):
        scalar.cmb_boundary()


def test_gaps_break_a_contour_only_where_the_coupling_jumps():
    whole = np.array(maps.relic_map("scalar").contour(10, 0.1))
    broken = np.array(maps.relic_map("scalar").contour(10, 0.1, gaps=True))
    np.testing.assert_array_equal(broken[:, ~np.isnan(broken[0])], whole)
    gaps = np.flatnonzero(np.isnan(broken[0, :-1]))
    longest = gaps[np.argmax(abs(np.log(broken[1, gaps + 1] / broken[1, gaps - 1])))]
    middle = np.sqrt(broken[:, longest - 1] * broken[:, longest + 1])
    assert abs(level_error("scalar", 10, 0.1, *middle)) > 0.1
    points, _ = along_the_line(broken, 100)
    assert np.mean([abs(level_error("scalar", 10, 0.1, *point)) < 0.01 for point in points]) > 0.94


@pytest.mark.parametrize("m_x_gev", [63.38, 86.46, 152.8])
def test_the_table_holds_the_coupling_between_its_masses(m_x_gev):
    alpha = ThermalRelic(m_x_gev=m_x_gev, m_phi_mev=20).solve().alpha
    at_b = maps.relic_map("vector").coupling_at(np.log([alpha * m_x_gev / 0.02]))
    assert at_b(np.log([m_x_gev]))[0] == pytest.approx(np.log(alpha), abs=2e-5)
