import io
import itertools

import holoviews as hv
import numpy as np
import pytest
from matplotlib.path import Path

from dashboard.plots import (
    ALLOWED,
    ANGLES,
    CROSS_SECTION,
    MEAN_SOMMERFELD,
    SOMMERFELD,
    to_holoviews,
)
from dashboard.plots.spec import fit_limits
from dashboard.plots.typeset import rounded, to_html, trimmed
from dashboard.state import State
from sidm_model import POTENTIALS

PLOTS = (CROSS_SECTION, ANGLES, ALLOWED, SOMMERFELD, MEAN_SOMMERFELD)


def draw(plot, **values):
    return plot.drawing(State(**values).settings())


@pytest.mark.parametrize("potential", POTENTIALS)
def test_every_corner_of_the_sliders_gives_finite_curves_in_view(potential):
    for m_x, m_phi, alpha, v in itertools.product((0.01, 1e4), (0.1, 1e4), (1e-6, 1), (1, 1e4)):
        state = State(m_x_gev=m_x, m_phi_mev=m_phi, alpha=alpha, v_kms=v, potential=potential)
        state.param.update(born=True, classical=True, hulthen=True)
        for plot in PLOTS:
            drawing = plot.drawing(state.settings())
            (left, right), (bottom, top) = (plot.limits(axis, drawing) for axis in "xy")
            in_view = 0
            for data in drawing.layers.values():
                assert all(np.isfinite(values).all() for values in data.values())
                x, y = data["x"], data.get("y", np.full_like(data["x"], top))
                assert (y > 0).all()
                in_view += np.sum((left <= x) & (x <= right) & (bottom <= y) & (y < top))
            assert in_view > 5, (plot.key, state.values())


def test_a_narrow_peak_reaches_its_height():
    curve = draw(CROSS_SECTION, m_x_gev=100, m_phi_mev=17).layers["exact"]
    assert curve["y"].max() == pytest.approx(48.7, rel=5e-3)


def test_approximations_fade_outside_their_regime():
    layers = draw(CROSS_SECTION, born=True, hulthen=True).layers
    model = State().settings().model
    assert layers["born"]["x"].size == 0 < layers["born_invalid"]["x"].size
    assert set(model.regime(layers["hulthen"]["x"])) == {"resonant"}
    assert layers["hulthen"]["x"][-1] == layers["hulthen_invalid"]["x"][0]


def test_viscosity_states_its_convention_and_hides_the_transfer_formulas():
    drawing = draw(CROSS_SECTION, kind="viscosity_spin_half", born=True)
    assert "no factor 3/2" in drawing.note
    assert "born" not in drawing.layers


@pytest.mark.parametrize(
    ("values", "label"),
    [
        ({}, "Exact"),
        ({"smoothed": True}, "Smoothed"),
        ({"m_phi_mev": 0.1, "v_kms": 1e4}, "Classical"),
    ],
)
def test_the_angular_curve_is_called_exact_only_when_it_is(values, label):
    assert ANGLES.label("model", draw(ANGLES, **values)) == label


@pytest.mark.parametrize("potential", POTENTIALS)
def test_the_bands_hold_the_models_that_the_direct_average_puts_there(potential):
    chosen = {"potential": potential, "alpha": 0.01, "v0_dwarf_kms": 30, "dwarf_max": 50}
    layers = draw(ALLOWED, **chosen).layers
    points = np.random.default_rng(1).uniform((-1, -2), (3, 4), (120, 2))
    models = (State(m_phi_mev=x, m_x_gev=y, **chosen).settings().model for x, y in 10**points)
    means = np.array([model.mean_sigma_over_m(30) for model in models])
    for name, low, high in (("dwarf_low", 0.1, 1), ("dwarf_high", 1, 50)):
        outline = np.log10([layers[name]["x"], layers[name]["y"]]).T
        inside = Path(outline).contains_points(points)
        clear = (abs(np.log(means / low)) > 0.05) & (abs(np.log(means / high)) > 0.05)
        assert inside.any()
        assert (inside == ((low < means) & (means < high)))[clear].all()


def test_axes_hold_still_until_the_curve_leaves_or_shrinks():
    held = fit_limits((1e-6, 3), log=True)
    assert fit_limits((2e-6, 8), True, held) == held
    assert fit_limits((1e-6, 2 * held[1]), True, held)[1] > 2 * held[1]
    assert fit_limits((0.02, 0.03), True, held)[0] > held[0]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("plot", [CROSS_SECTION, ALLOWED], ids=lambda plot: plot.key)
def test_plots_render_without_the_page(plot):
    drawing = draw(plot, hulthen=True)
    figure = hv.render(to_holoviews(plot, drawing), backend="bokeh")
    assert (figure.y_range.start, figure.y_range.end) == plot.limits("y", drawing)
    figure = hv.render(to_holoviews(plot, drawing, backend="matplotlib"), backend="matplotlib")
    figure.savefig(io.BytesIO(), format="svg")
    assert figure.axes[0].get_xlabel() == plot.x.label
    assert figure.axes[0].get_ylim() == pytest.approx(plot.limits("y", drawing))


def test_labels_are_typeset_and_everything_else_is_escaped():
    assert to_html("$m_X$ <b>") == '<span class="math"><i>m</i><sub><i>X</i></sub></span> &lt;b&gt;'
    assert "<img" not in to_html("$<img src=x>$")


def test_rounding():
    values = (0.0110, 9.996, 1234.5, 4.59e-4, 99_999, 0)
    assert list(map(rounded, values)) == ["0.0110", "10.0", "1230", "4.59×10⁻⁴", "1.00×10⁵", "0.00"]
    chosen = (3e-5, 0.003, 0.0105, 1.0, 100.0, 1 / 137)
    assert list(map(trimmed, chosen)) == ["3×10⁻⁵", "0.003", "0.0105", "1", "100", "0.007299"]
