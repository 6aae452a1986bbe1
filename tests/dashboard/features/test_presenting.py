import pytest

from dashboard.features.explaining.feature import Explaining
from dashboard.page import Dashboard
from dashboard.state import MODEL_KEYS, State
from dashboard.tabs import TABS
from dashboard.ui.card import Switch
from dashboard.ui.explanations import explanations


def line_width(page, plot="cross_section"):
    return page.card(plot).live.renderers["exact"].glyph.line_width


def visible(page):
    return [card.plot_keys[0] for card in page.tabs[page.state.tab].cards if card.card.visible]


def test_a_presented_plot_is_alone_and_thick_until_it_is_left():
    page = Dashboard()
    thin = line_width(page)
    page.state.change({"present": "cross_section"})
    page.state.change({"v_kms": 30})
    assert (visible(page), line_width(page)) == (["cross_section"], 2 * thin)
    page.state.change({"theme": "dark"})
    assert line_width(page) == 2 * thin
    page.state.change({"present": ""})
    assert (len(visible(page)), line_width(page)) == (4, thin)
    assert "30 km/s" in page.card("angles").text.html


def test_a_card_of_two_plots_follows_the_link_and_then_its_switch():
    page = Dashboard({"present": "mean_sommerfeld"})
    assert page.card("sommerfeld").shown.plot.key == "mean_sommerfeld"
    page.state.change({"sommerfeld_view": "velocity"})
    assert (page.state.present, visible(page)) == ("sommerfeld", ["sommerfeld"])
    page.state.change({"tab": "inside"})
    assert (page.state.present, page.notice.text, len(visible(page))) == ("", "", 4)


def test_an_unknown_plot_is_named_with_the_known_ones():
    page = Dashboard({"present": "angels"})
    assert "'angels'" in page.notice.text
    assert "cross_section, angles" in page.notice.text
    assert (page.state.present, len(visible(page))) == ("", 4)


@pytest.mark.parametrize("tab", ["explore", "inside", "relic", "halos"])
def test_every_control_and_plot_is_explained(tab):
    view = TABS[tab]
    controls = {*MODEL_KEYS, "coupling", "preset", "snap", "ell"}
    controls |= {key for keys in view.options.values() for key in keys}
    controls |= {one.key for one in view.plots if isinstance(one, Switch)}
    groups = [one.plots.values() if isinstance(one, Switch) else [one] for one in view.plots]
    wanted = {f"plots.{plot.key}" for group in groups for plot in group}
    assert (wanted | {f"controls.{key}" for key in controls}) - explanations().keys() == set()


def test_explanations_are_typeset_and_name_real_controls():
    keys = {*State().values(), "preset", "snap", "find"}
    for topic, explanation in explanations().items():
        assert not set("$_^{}") & set(explanation.html()), topic
        assert set(explanation.also.split()) <= keys, topic
        assert topic.startswith("plots.") or topic.removeprefix("controls.") in keys


def test_a_plot_is_explained_with_the_control_in_its_card():
    explain = Explaining(Dashboard()).explain
    assert "Velocity or mass ratio" in explain("sommerfeld")
    assert explain("<b>") == "<p>There is no explanation of this.</p>"
