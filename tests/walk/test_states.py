from dashboard.plots.explore import angles
from tests.walk.states import walk


def test_a_short_walk_meets_no_fault():
    assert walk(seed=1, steps=150, figures=False) == []


def test_the_walk_notices_a_broken_plot(monkeypatch):
    monkeypatch.setattr(angles, "columns", lambda *_, **__: 1 / 0)
    assert any("ZeroDivisionError" in fault for fault in walk(seed=1, steps=8, figures=False))
