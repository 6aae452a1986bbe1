"""The About panel, and what else tells a newcomer where they are."""

import re
from importlib import metadata
from pathlib import Path

import panel as pn

from dashboard.features.about.texts import PAGES, page_html
from dashboard.plots.relic.freeze_out import DENSITY
from dashboard.state import State
from dashboard.state.history import return_to
from dashboard.state.jumps import jumping, jumps_of
from dashboard.state.link import to_query
from dashboard.ui.card import PlotCard
from dashboard.ui.curtain import Curtain
from dashboard.ui.frames import FrameLoop


def test_about_names_the_paper_and_the_version():
    text = page_html("about")
    assert "Sean Tulin, Hai-Bo Yu and Kathryn M. Zurek" in text
    assert "@article{Tulin2013," in text and "eprint = {1302.3898}" in text
    assert f"note = {{Version {metadata.version('sidm-explorer')}}}" in text


def test_the_whole_manual_is_there_and_its_links_lead_somewhere():
    assert {path.stem for path in (Path(__file__).parents[3] / "docs").glob("*.md")} < set(PAGES)
    whole = "".join(map(page_html, PAGES))
    links = re.findall(r'data-page="(\w+)" data-section="([^"]+)"', whole)
    assert links and "<img" not in whole
    for page, section in links:
        assert f'data-anchor="{section}"' in page_html(page)


def test_an_earlier_address_comes_back_whole_in_the_present_theme():
    state = State(m_x_gev=3.0)
    address, before = to_query(state), state.values()
    state.change({"tab": "relic", "theme": "dark"})
    return_to(state, address)
    assert (state.tab, jumps_of(state).made) == ("explore", 0)
    state.change({"m_x_gev": 50.0, "conventions": "paper"})
    return_to(state, address)
    assert state.values() == before | {"theme": "dark"}
    assert jumps_of(state).made == 1


def test_a_change_of_theme_keeps_the_zoom_and_a_jump_does_not():
    state = State()
    card = PlotCard(state, DENSITY)
    FrameLoop(state, lambda: [card])
    whole = card.live.figure.x_range.start
    card.live.figure.x_range.update(start=0.01, end=0.02)
    state.theme = "dark"
    span = card.live.figure.x_range
    assert (card.live.theme, span.start, span.end, span.reset_start) == ("dark", 0.01, 0.02, whole)
    with jumping(state):
        state.theme = "light"
    assert card.live.figure.x_range.start == whole


def test_a_new_tab_is_hidden_until_its_first_frame_is_painted():
    layout, waiting = pn.Column(), []
    Curtain(layout, waiting.append).display(None)
    assert layout.css_classes == ["curtained"]
    waiting.pop()()
    assert layout.css_classes == []
