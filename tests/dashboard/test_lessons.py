import pytest
from pytest import approx

from dashboard.lessons.files import find_lessons
from dashboard.lessons.numbers import value_of
from dashboard.page import Dashboard
from dashboard.settings import Settings


def pair(name, number, placeholder):
    step = find_lessons()[0][name].steps[number - 1]
    return [value_of(placeholder, Settings(values)) for values in (step.before, step.after)]


@pytest.mark.parametrize(
    ("name", "number", "placeholder", "low", "high"),
    [
        ("velocity", 1, "sigma 1", 0.9, 1.1),
        ("velocity", 1, "mean_sigma 1000", 0, 1e-3),
        ("velocity", 2, "sigma 1", 1 / 100, 1 / 70),
        ("born", 1, "angle_ratio 1 -1", 5e3, 2e4),
        ("born", 2, "sigma 3", 1, 1e3),
        ("born", 2, "sigma 10000", 8e3, 1.1e4),
        ("resonance", 1, "sigma 10", 1e3, 1e6),
        ("resonance", 2, "sigma 10", 0, 1e-6),
        ("p-waves", 1, "angle_ratio 1 0", 10, 1e5),
        ("sommerfeld", 1, "sommerfeld 10", 1e3, 1e6),
        ("relic", 1, "alpha", 2, 5),
        ("relic", 2, "mean_sigma 10", 0, 1e-2),
    ],
)
def test_the_reveal_changes_what_the_answer_says(name, number, placeholder, low, high):
    before, after = pair(name, number, placeholder)
    assert low < after / before < high


@pytest.mark.parametrize(("name", "quantity"), [("resonance", "sigma"), ("sommerfeld",) * 2])
def test_resonances_go_as_the_inverse_square(name, quantity):
    slow, fast = (pair(name, 2, f"{quantity} {v}")[0] for v in (10, 100))
    assert slow / fast == approx(100, rel=0.05)


@pytest.mark.parametrize("fault", ["plot = ", "plot = 'angles'", "colour = 1"])
def test_a_faulty_file_is_named_with_its_step(fault, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(f"title = 'Mine'\n[[step]]\n{fault}\n")
    monkeypatch.setenv("SIDM_LESSONS", str(tmp_path))
    lessons, [problem] = find_lessons()
    assert "mine.toml: step 1:" in problem and len(lessons) >= 6


def test_a_short_link_sets_the_model_and_a_full_one_keeps_its_own():
    link = {"lesson": "resonance", "step": "2"}
    assert Dashboard(link).state.m_phi_mev == 59.5306
    model = {"m_x_gev": "5", "m_phi_mev": "7", "alpha": "0.01", "potential": "mixed", "v_kms": "9"}
    assert Dashboard(link | model).state.m_phi_mev == 7
