"""A plot's size, zoom and tick labels, and a finger on a phone."""

from functools import partial
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Visitor

PINS = "Model A,150,25.6,0.003,attractive;Model B,50,25.6,0.003,attractive"
FIGURE = "name => [...Bokeh.index.all_views()].find(view => view.model.name == name)"


@pytest.fixture(scope="module")
def pinned(browser, server):
    visitor = Visitor(browser, server.url, pins=PINS)
    yield visitor
    visitor.page.close()
    assert visitor.problems == []


def figure(visitor, name):
    return visitor.page.evaluate_handle(FIGURE, name)


def press(visitor, name):
    visitor.page.get_by_role("button", name=name, exact=True).click()


def fitted_height(visitor, plot):
    return visitor.page.wait_for_function(
        """view => {
            const {height} = view.el.getBoundingClientRect()
            return Math.abs(view.canvas_view.bbox.height - height) < 1 && height
        }""",
        arg=figure(visitor, plot),
    ).json_value()


def zoom(visitor, plot, corner, opposite):
    mouse = visitor.page.mouse
    mouse.move(*visitor.position(plot, *corner))
    mouse.down()
    mouse.move(*visitor.position(plot, *opposite), steps=3)
    mouse.up()


def labels(visitor, plot, side):
    """Each tick, with its label."""
    return figure(visitor, plot).evaluate(
        """(view, side) => {
            const [axis] = view.model[side]
            const {tick_coords, dimension} = view.views.get_one(axis)
            const ticks = tick_coords.major[dimension]
            return axis.formatter.doFormat(ticks, {}).map((label, i) => [ticks[i], label])
        }""",
        side,
    )


def test_a_plot_takes_the_room_that_its_legend_leaves(pinned):
    under_two_rows = fitted_height(pinned, "allowed")
    press(pinned, "Reset")
    pinned.page.wait_for_function("!sidmPainted.query.includes('Model')")
    assert fitted_height(pinned, "allowed") > under_two_rows + 10
    press(pinned, "Step back")
    pinned.page.wait_for_function("sidmPainted.query.includes('Model')")
    assert fitted_height(pinned, "allowed") == under_two_rows


def test_a_zoomed_plot_has_true_labels_and_a_way_back(pinned):
    way_back = pinned.page.get_by_role("button", name="Reset zoom: Scattering angles")
    whole = labels(pinned, "angles", "left")
    expect(way_back).to_be_hidden()
    zoom(pinned, "angles", (-0.5, 0.9), (0.5, 0.02))
    expect(way_back).to_be_visible()
    ticks, texts = zip(*labels(pinned, "angles", "left"), strict=True)
    assert len(ticks) > 1
    assert texts == tuple(f"{tick:.12g}" for tick in ticks)
    # Bokeh by itself would round these two to 10⁰ and 10¹.
    figure(pinned, "angles").evaluate("view => view.model.y_range.setv({start: 0.3, end: 12})")
    assert figure(pinned, "angles").evaluate(
        "view => view.model.left[0].formatter.doFormat([0.5, 10], {})"
    ) == ["0.5", "10"]
    way_back.press("Enter")
    expect(way_back).to_be_hidden()
    expect(pinned.page.get_by_role("button", name="Explain: Scattering angles")).to_be_focused()
    assert labels(pinned, "angles", "left") == whole


def test_large_ticks_are_written_as_powers_of_ten(pinned):
    written = figure(pinned, "angles").evaluate(
        "view => view.model.below[0].formatter.doFormat([-2e6, 0, 1.5e6], {})"
    )
    assert written == ["−2×10⁶", "0", "1.5×10⁶"]


def test_on_a_phone_all_is_in_reach_a_swipe_scrolls_and_a_tap_moves_the_model(browser, server):
    touching = SimpleNamespace(new_page=partial(browser.new_page, has_touch=True, is_mobile=True))
    phone = Visitor(touching, server.url, (390, 844), m_phi_mev=25.6)
    page, card = phone.page, phone.page.locator(".card").first
    dock = page.get_by_role("region", name="The model", exact=True)
    expect(dock).to_contain_text("25.6 MeV")
    for part in (dock, page.locator("h1"), page.get_by_role("link", name="Verdict:")):
        expect(part).to_be_in_viewport(ratio=0.99)
    dock.get_by_role("button", name="Sliders").tap()
    page.wait_for_function(
        "card => card.getBoundingClientRect().bottom <= 0.54 * innerHeight",
        arg=card.element_handle(),
    )
    expect(card).to_be_in_viewport(ratio=0.99)

    top, (x, y) = card.bounding_box()["y"], phone.position("cross_section", 30, 1e-5)
    touch = partial(page.context.new_cdp_session(page).send, "Input.dispatchTouchEvent")
    touch({"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
    for step in range(1, 7):
        touch({"type": "touchMove", "touchPoints": [{"x": x + 3 * step, "y": y - 25 * step}]})
    touch({"type": "touchCancel", "touchPoints": []})  # a lifted finger would fling the page on
    page.wait_for_function(
        f"card => card.getBoundingClientRect().top < {top - 80}", arg=card.element_handle()
    )
    expect(page.get_by_role("button", name="Reset zoom")).to_have_count(0)

    page.locator(".card").nth(2).evaluate("card => card.scrollIntoView()")
    page.touchscreen.tap(*phone.position("allowed", 200, 100))
    page.wait_for_function("!sidmPainted.query.includes('m_phi_mev=25.6&')")
    assert float(phone.painted()["m_phi_mev"]) == pytest.approx(200, rel=0.15)
    expect(dock).not_to_contain_text("25.6 MeV")

    page.get_by_role("button", name="Verdict", exact=True).tap()
    phone.wait_for(tab="verdict")
    assert page.locator(".main-scroll").evaluate("el => [el.scrollTop, el.scrollWidth]") == [0, 390]

    page.get_by_role("button", name="Lessons").tap()
    page.get_by_role("dialog", name="Lessons").get_by_role("button", name="1. ").tap()
    lesson = page.get_by_role("region", name="Lesson", exact=True)
    expect(page.locator(".pointed")).to_be_in_viewport(ratio=0.99)
    page.wait_for_function(
        """parts => parts.map(part => part.getBoundingClientRect())
            .every((box, i, all) => i == 0 || box.top >= all[i - 1].bottom - 1)""",
        arg=[
            part.element_handle()
            for part in (page.locator(".pointed"), lesson, page.locator(".sidebar"), dock)
        ],
    )
    assert phone.problems == []
    page.close()
