"""Explore's map against direct verdicts."""

import re

import numpy as np
import pytest
from matplotlib.path import Path

from dashboard.plots import ALLOWED
from dashboard.plots.paper.halos import allowed_panel
from dashboard.plots.spec import IN_FULL
from dashboard.state import State

HALO_TESTS = {"levels": ("dwarfs", "milky_way", "clusters"), "measurements": ("measurements",)}


def settings(**values):
    state = State()
    assert state.change(values) == []
    return state.settings()


def halos_pass(m_phi, m_x, values):
    scenario = settings(m_phi_mev=m_phi, m_x_gev=m_x, **values).scenario
    return all(scenario.test(key).status == "allowed" for key in HALO_TESTS[scenario.halos])


def agreement(values, count, seed=0):
    """At random points inside the drawn region, and just outside it."""
    region = ALLOWED.drawing(settings(**values)).layers["passing"]
    outline = np.log10([region["x"], region["y"]]).T
    low, high = np.clip([outline.min(0) - 0.1, outline.max(0) + 0.1], (-1, -2), (4, 4))
    points = np.random.default_rng(seed).uniform(low, high, (300 * count, 2))
    inside = Path(outline).contains_points(points)
    near = Path(outline).contains_points(points + 0.1) | Path(outline).contains_points(points - 0.1)
    right = [halos_pass(*point, values) for point in 10 ** points[inside][:count]]
    right += [not halos_pass(*point, values) for point in 10 ** points[near & ~inside][:count]]
    assert len(right) > count
    return np.mean(right)


@pytest.mark.parametrize(
    "values",
    [
        {"alpha": 3e-3, "potential": "attractive"},
        {"alpha": 1e-3, "potential": "mixed", "marginal_above": 0.5, "dwarf_max": 3},
        {"coupling": "scalar"},
        {"alpha": 0.01, "potential": "repulsive", "halos": "measurements"},
    ],
    ids=str,
)
def test_the_green_is_where_the_halo_tests_pass(values):
    assert agreement(values, 15) > 0.95


@pytest.mark.parametrize("potential", ["attractive", "mixed", "repulsive"])
def test_the_line_is_where_the_signs_own_mediator_leaves_the_observed_density(potential):
    values = {"alpha": 1e-3, "potential": potential, "mediator": "vector"}
    drawing = ALLOWED.drawing(settings(**values))
    line = drawing.layers["relic"]
    m_x = np.exp(np.interp(np.log(500), np.log(line["x"][::-1]), np.log(line["y"][::-1])))
    above, on, below = (
        settings(m_phi_mev=500, m_x_gev=factor * m_x, **values).scenario.test("relic").status
        for factor in (1.1, 1, 0.9)
    )
    if potential == "repulsive":
        assert (above, below) == ("excluded", "marginal")
        assert "below" in ALLOWED.label("relic", drawing)
    else:
        assert (above, on, below) == ("marginal", "allowed", "marginal")


def test_a_map_without_green_says_so():
    drawing = ALLOWED.drawing(
        settings(alpha=1e-6, dwarf_min=1e3, dwarf_mid=2e3, dwarf_max=3e3, marginal_above=1e-4)
    )
    assert "passing" not in drawing.layers and "No masses pass" in drawing.note


def test_the_papers_panels_have_only_its_contours_and_no_label_is_a_bare_number():
    paper = allowed_panel("panel", "Title", {"alpha": 0.01})
    own = ALLOWED, ALLOWED.drawing(settings(alpha=0.01))
    assert own[1].layers.keys() - paper[1].layers.keys() == {"passing", "relic", "model"}
    assert own[1].labels["cluster_excluded" + IN_FULL] == "Clusters 1"
    for plot, drawing in (paper, own):
        labels = filter(None, (plot.label(name, drawing) for name in drawing.layers))
        assert all(re.match("[A-Z]", label) for label in labels)
