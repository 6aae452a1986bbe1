"""What the lessons' texts claim, checked on the very models that their steps set."""

import functools
from math import log, pi

import numpy as np
import pytest
from pytest import approx

from dashboard.features.lessons.files import find_lessons
from dashboard.features.lessons.numbers import value_of
from dashboard.page import Dashboard
from dashboard.state.coupling import thermal_relic
from dashboard.state.settings import Settings
from sidm_model import ThermalRelic
from sidm_model.phases import bound_states, continuous_phases
from sidm_model.radial import effective_potential, radial_waves
from sidm_model.relic.maps import relic_map
from sidm_model.units import C_KMS
from sidm_model.waves import wave_shares


@functools.cache
def states(name, number):
    """A step's settings, before and after the reveal."""
    step = find_lessons()[0][name].steps[number - 1]
    return tuple(
        Settings({"measurements": "", "galaxy_data": ""} | values)
        for values in (step.before, step.after)
    )


def pair(name, number, placeholder):
    return np.array([value_of(placeholder, settings) for settings in states(name, number)])


def turns(settings, v_kms, ell=0):
    """δ_l/π."""
    model = settings.model
    return continuous_phases(model.kappa(v_kms), model.b, model.potential, [ell])[0] / pi


def test_every_lesson_loads_and_the_six_have_four_steps():
    lessons, problems = find_lessons()
    names = ("velocity", "born", "resonance", "p-waves", "sommerfeld", "relic")
    assert problems == [] and [len(lessons[name].steps) for name in names] == [4] * 6


@pytest.mark.parametrize(
    ("name", "number", "placeholder", "factor", "tolerance"),
    [
        ("velocity", 1, "m_phi", 1 / 10, 1e-9),
        ("velocity", 1, "sigma 1", 1, 0.05),
        ("velocity", 2, "m_phi", 3, 1e-9),
        ("velocity", 2, "sigma 1", 3**-4, 0.1),
        ("velocity", 3, "sigma 1", 1, 0.01),
        ("velocity", 4, "alpha", 3, 1e-9),
        ("velocity", 4, "mean_sigma 10", 3**2, 0.25),
        ("born", 1, "v", 100, 1e-9),
        ("born", 2, "m_phi", 1 / 3, 1e-3),
        ("born", 3, "alpha", 100, 1e-9),
        ("born", 4, "alpha", 10, 1e-9),
        ("born", 4, "born 30", 100, 1e-6),
        ("born", 4, "sigma 30", 3, 0.1),
        ("sommerfeld", 4, "alpha", 2, 1e-9),
        ("relic", 1, "omega", 1 / 10, 0.05),
        ("relic", 2, "m_phi", 50, 1e-9),
        ("relic", 2, "alpha", 1, 0.02),
    ],
)
def test_the_reveal_changes_by_the_stated_factor(name, number, placeholder, factor, tolerance):
    before, after = pair(name, number, placeholder)
    assert after / before == approx(factor, rel=tolerance)


@pytest.mark.parametrize(
    ("name", "number", "placeholder", "low", "high"),
    [
        ("velocity", 1, "mean_sigma 1000", 0, 1e-3),
        ("velocity", 3, "sigma 1000", 50, 200),
        ("resonance", 2, "sigma 10", 0, 1e-2),
        ("resonance", 4, "sigma 10", 0, 1e-6),
        ("resonance", 4, "sigma 1000", 0.5, 2),
        ("p-waves", 3, "sigma 10", 0, 0.05),
        ("sommerfeld", 2, "sommerfeld 10", 1e3, 1e6),
        ("sommerfeld", 3, "sigma 10", 0, 1e-9),
        ("sommerfeld", 4, "sommerfeld 10", 0, 1e-3),
        ("relic", 2, "mean_sigma 10", 0, 1e-3),
        ("relic", 3, "alpha", 0, 1e-2),
        ("relic", 3, "mean_sigma 10", 0, 1e-2),
    ],
)
def test_the_reveal_changes_what_the_answer_says(name, number, placeholder, low, high):
    before, after = pair(name, number, placeholder)
    assert low < after / before < high


@pytest.mark.parametrize(
    ("name", "number", "revealed", "quantity", "slow", "fast", "power", "tolerance"),
    [
        ("velocity", 1, False, "sigma", 1, 1000, 0, 0.01),
        ("velocity", 3, False, "sigma", 1000, 10000, -4, 0.3),
        ("velocity", 3, True, "sigma", 1000, 10000, -2, 0.01),
        ("resonance", 1, False, "sigma", 1, 100, 0, 0.01),
        ("resonance", 2, False, "sigma", 1, 100, -2, 0.01),
        ("resonance", 2, True, "sigma", 1, 30, 0, 0.01),
        ("sommerfeld", 1, True, "sommerfeld", 1, 100, 0, 0.01),
        ("sommerfeld", 2, True, "sommerfeld", 1, 100, -2, 0.01),
    ],
)
def test_plateaus_and_power_laws(name, number, revealed, quantity, slow, fast, power, tolerance):
    first, last = (pair(name, number, f"{quantity} {v}")[int(revealed)] for v in (slow, fast))
    assert log(last / first) / log(fast / slow) == approx(power, abs=tolerance)


def test_halos_are_judged_as_the_texts_say():
    def cores(settings):
        return settings.dwarf_min < value_of("mean_sigma 10", settings) < settings.dwarf_max

    found = [[cores(one) for one in states("velocity", number)] for number in (1, 2, 4)]
    assert found == [[True, True], [True, False], [True, False]]
    assert cores(states("relic", 4)[0])
    flat, _ = states("velocity", 1)
    assert value_of("mean_sigma 1000", flat) > flat.excluded_above == 1
    safe, stronger = states("velocity", 4)
    assert safe.model.mean_sigma_over_m([200, 1000]).max() < safe.marginal_above
    assert cores(Settings(stronger.values | {"m_phi_mev": 2 * stronger.m_phi_mev}))


def test_every_step_pairs_its_sign_with_its_mediator():
    for name, lesson in find_lessons()[0].items():
        for number in range(1, len(lesson.steps) + 1):
            assert all(one.mediator == one.scenario.mediator for one in states(name, number)), name


@pytest.mark.parametrize(
    ("name", "number", "before", "after"),
    [
        (
            "allowed",
            1,
            {"relic": "excluded"},
            {"milky_way": "excluded", "dwarfs": "marginal", "clusters": "marginal"},
        ),
        ("allowed", 2, {"relic": "excluded"}, {"milky_way": "marginal"}),
        ("allowed", 3, {"milky_way": "marginal"}, {}),
        ("allowed", 4, {"mediator": "excluded"}, {}),
        ("relic", 4, {}, {"cmb": "excluded"}),
        ("velocity", 4, {"relic": "excluded"}, {"dwarfs": "excluded"}),
    ],
)
def test_the_texts_name_the_tests_that_object(name, number, before, after):
    first, second = (
        {key: test.status for key, test in one.verdict.applied.items() if test.status != "allowed"}
        for one in states(name, number)
    )
    assert first == before
    assert second == after if name == "allowed" else after.items() <= second.items()


def test_the_walk_to_a_model_that_survives():
    assert pair("allowed", 1, "omega")[1] == approx(0.120, rel=0.03)
    assert pair("allowed", 2, "alpha") == approx([0.003, 0.022], rel=0.01)
    light, heavy = pair("allowed", 3, "alpha")
    assert heavy == approx(light, rel=1e-3)
    visible, _ = states("allowed", 4)
    assert visible.verdict.deciding.words == "seen in xenon"
    assert visible.verdict.tests["cmb"].status == "allowed"


def test_the_knee_is_where_the_momentum_transfer_reaches_the_mediator_mass():
    for settings in states("velocity", 2):
        model, v = settings.model, settings.v_kms
        assert 2 * model.kappa(v) == approx(1, rel=0.01)
        # Born's σ_T there, over its plateau
        assert model.sigma_over_m(v) / model.sigma_over_m(1) == approx(2 * log(2) - 1, rel=0.05)


def test_a_weak_force_follows_the_propagator():
    cosines = np.linspace(-1, 1, 9)
    assert pair("born", 1, "angle_ratio 1 -1")[0] == approx(1, abs=0.03)
    for settings in states("born", 1):
        model, v = settings.model, settings.v_kms
        shape = model.dsigma_over_m(v, cosines) * (1 + 2 * model.kappa(v) ** 2 * (1 - cosines)) ** 2
        assert shape == approx(model.dsigma_over_m(300, 1), rel=0.12)


def test_wide_angles_follow_rutherford_whatever_the_range():
    short, long = (settings.model for settings in states("born", 2))
    v, wide = states("born", 2)[0].v_kms, np.linspace(-1, 0, 5)
    for model in (short, long):
        assert model.dsigma_over_m(v, wide) == approx(short.rutherford_over_m(v, wide), rel=0.05)
    assert short.rutherford_over_m(v, 0) / short.rutherford_over_m(v, -1) == approx(4)
    assert long.dsigma_over_m(v, 1) / short.dsigma_over_m(v, 1) == approx(81, rel=0.02)


def test_born_fails_only_for_a_strong_force_at_low_speed():
    slow, fast = (pair("born", 3, f"born {v}") / pair("born", 3, f"sigma {v}") for v in (3, 3000))
    assert slow[0] == approx(1, rel=0.12) and slow[1] > 10
    assert fast == approx(1, rel=0.02)


def test_a_barrier_expels_the_wave_and_grows_as_a_logarithm():
    walls = []
    for settings in states("born", 4):
        problem = (settings.model.kappa(settings.v_kms), settings.model.b, settings.potential, 0)
        r, wave, free = radial_waves(*problem)
        assert (abs(wave.u / free.u)[(r > 0) & (r < 1)] < 0.15).all()
        walls.append(r[np.argmax(effective_potential(r, *problem) < 1)])
    assert walls[1] - walls[0] == approx(log(10), rel=0.3)


@pytest.mark.parametrize(
    ("name", "number", "ell", "expected"),
    [
        ("resonance", 1, 0, [0, 1 / 2]),
        ("resonance", 3, 0, [1, 2]),
        ("resonance", 4, 0, [1, 1]),
        ("p-waves", 3, 1, [1, 2]),
        ("sommerfeld", 2, 0, [0, 1 / 2]),
    ],
)
def test_where_the_phase_shift_starts(name, number, ell, expected):
    assert [turns(one, 0.1, ell) for one in states(name, number)] == approx(expected, abs=0.005)


def test_the_s_wave_between_its_resonances():
    weak, resonant = states("resonance", 1)
    assert turns(weak, 10) / turns(weak, 1) == approx(10, rel=0.01)
    limit = 4 * pi / (resonant.m_x_gev * 10 / C_KMS / 2) ** 2 * 2.1842581e-4 / resonant.m_x_gev
    assert value_of("sigma 10", resonant) == approx(limit, rel=1e-3)
    one, two = states("resonance", 3)
    assert turns(one, 100) < turns(one, 10) < 1
    assert turns(two, [60, 300]) == approx(3 / 2, abs=0.07)
    before, anti = states("resonance", 4)
    beyond = Settings(anti.values | {"m_phi_mev": 17})
    assert turns(before, 10) < 1 < turns(beyond, 10)
    assert turns(anti, 10) == approx(1, abs=1e-5) and abs(turns(anti, 1000) - 1) > 0.1


def test_the_p_wave_makes_two_lobes_and_a_step():
    slow, peak = states("p-waves", 1)
    cosines = np.linspace(-1, 1, 41)
    flat, lobes = (one.model.dsigma_over_m(one.v_kms, cosines) for one in (slow, peak))
    assert flat.max() / flat.min() < 1.1
    assert abs(cosines[lobes.argmin()]) < 0.1 and lobes[[0, -1]].min() > 50 * lobes.min()
    trapped, bound = states("p-waves", 3)
    assert turns(trapped, [5, 10, 16], 1) == approx([1, 1.5, 1.85], abs=0.05)
    assert (np.diff(turns(bound, np.geomspace(1, 100, 30), 1)) < 0).all()
    assert [bound_states(one.model.b, [1])[0] for one in (trapped, bound)] == [1, 2]


def test_a_lifted_state_peaks_faster_lower_and_wider():
    v = np.linspace(3, 40, 371)
    first, lifted = (one.model.sigma_over_m(v) for one in states("p-waves", 2))
    assert v[first.argmax()] == approx(10, rel=0.03) and v[lifted.argmax()] > 15
    assert lifted.max() < first.max() / 3
    assert (lifted > lifted.max() / 2).sum() > 3 * (first > first.max() / 2).sum()


def test_the_waves_shares():
    peak, fast = states("p-waves", 4)
    few, many = (wave_shares(one.model.kappa(one.v_kms), one.model.b) for one in (peak, fast))
    assert few.share[:2] == approx([1 / 3, 2 / 3], abs=0.03)
    assert many.share.max() < 1 / 3
    assert many.l_max(0.99) == approx(2 * value_of("kappa", fast), rel=0.15)


def test_sommerfeld_from_coulomb_to_the_antiresonance():
    coulomb, short = states("sommerfeld", 1)
    v = np.array([10, 100])
    assert coulomb.model.sommerfeld(v) == approx(2 * pi * coulomb.alpha * C_KMS / v, rel=0.01)
    same_b = Settings(short.values | {"alpha": short.alpha / 2, "m_x_gev": 2 * short.m_x_gev})
    assert short.model.b == approx(1)
    assert same_b.model.sommerfeld(1) == approx(short.model.sommerfeld(1), rel=1e-3)
    resonant, anti = states("sommerfeld", 3)
    assert resonant.model.hulthen_sommerfeld(10) < resonant.model.sommerfeld(10) / 10
    assert anti.model.sommerfeld([1, 10]) == approx(43, rel=0.02)


def test_sommerfeld_peaks_keep_their_b():
    before, after = states("sommerfeld", 4)
    dwarf, milky_way, cluster = before.model.mean_sommerfeld([10, 200, 1000])
    assert dwarf > milky_way > cluster
    half, below, here, above = (
        Settings(after.values | {"m_phi_mev": after.m_phi_mev / ratio}).model.mean_sommerfeld(10)
        for ratio in (0.5, 0.8, 1, 1.25)
    )
    assert half > dwarf and here < min(below, above)


def test_the_relic_density_fixes_the_coupling():
    alphas, omegas = pair("relic", 1, "alpha"), pair("relic", 1, "omega")
    assert omegas[1] == approx(0.120, rel=1e-3) and alphas[1] > alphas[0]
    assert log(omegas[1] / omegas[0]) / log(alphas[1] / alphas[0]) == approx(-2, abs=0.15)
    relic = thermal_relic(states("relic", 1)[0])
    early, late = (relic.freeze_out(alpha).x_f for alpha in alphas)
    assert late / early == approx(1.1, abs=0.02)
    light, heavy = relic_map("vector", "exact", True).alpha(np.array([10.0, 100.0]), 20)
    assert heavy / light == approx(10, rel=0.15)
    _, light_relic = states("relic", 3)
    assert value_of("mean_sigma 10", Settings(light_relic.values | {"m_phi_mev": 1})) > 1


def test_the_cmb_excludes_the_band_of_cores():
    _, shaded = states("relic", 4)
    assert shaded.shade_cmb
    table = relic_map(shaded.coupling, shaded.conventions, shaded.relic_sommerfeld)
    # The band's outer edge has the heaviest mediators, and so the best chance.
    m_phi, m_x = table.contour(shaded.v0_dwarf_kms, shaded.dwarf_min)
    on_map = np.flatnonzero((m_phi > 0.1) & (m_x > 0.01) & (m_x < 1e4))
    for index in [*on_map[:: on_map.size // 12], on_map[m_phi[on_map].argmax()]]:
        masses = {"m_x_gev": m_x[index], "m_phi_mev": m_phi[index]}
        (alpha,) = table.alpha(m_x[[index]], m_phi[index])
        assert ThermalRelic(**masses).cmb_excess(alpha) > 1
        assert ThermalRelic(mediator="scalar", **masses).cmb_excess(alpha) < 1
        if not 5 < m_x[index] < 100:  # only light relics are excluded without the enhancement
            plain = ThermalRelic(sommerfeld=False, **masses).cmb_excess(alpha)
            assert (plain > 1) == (m_x[index] < 5)


@pytest.mark.parametrize("fault", ["plot = ", "plot = 'angles'", "colour = 1"])
def test_a_faulty_file_is_named_with_its_step(fault, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(f"title = 'Mine'\n[[step]]\n{fault}\n")
    monkeypatch.setenv("SIDM_LESSONS", str(tmp_path))
    lessons, [problem] = find_lessons()
    assert "mine.toml: step 1:" in problem and len(lessons) >= 6


def test_a_file_is_read_as_people_write_and_save_it(tmp_path, monkeypatch):
    text = (
        "title = 'Hulthén'\r\nset = { alpha = '1/125', tab = 'paper', figure = 7 }\r\n"
        "[[step]]\r\nplot = 'a'\r\nsee = '{alpha}'\r\npredict = 'b'\r\nanswer = 'c'\r\n"
    )
    for encoding in ("utf-16", "cp1252"):
        (tmp_path / f"{encoding}.toml").write_bytes(text.encode(encoding))
    (tmp_path / "typo.toml").write_text(
        "title = 'A'\n# [[step]]\n[[ step ]]\n[[ step ]]\nsee = b\n"
    )
    monkeypatch.setenv("SIDM_LESSONS", str(tmp_path))
    lessons, (code_page, typo) = find_lessons()
    title, [step], _ = lessons["utf-16"]
    assert (title, step.see, step.before["figure"]) == ("Hulthén", "0.00800", "7")
    assert "cp1252.toml: line 1 is not Unicode text; save the file as UTF-8" in code_page
    assert "typo.toml: step 2:" in typo


def test_a_short_link_sets_the_model_and_a_full_one_keeps_its_own():
    link = {"lesson": "resonance", "step": "2"}
    assert Dashboard(link).state.m_phi_mev == 59.5306
    model = {"m_x_gev": "5", "m_phi_mev": "7", "alpha": "0.01", "potential": "mixed", "v_kms": "9"}
    assert Dashboard(link | model).state.m_phi_mev == 7
