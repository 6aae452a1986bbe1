"""`startup.js` replaces methods of Bokeh's views. These fail if an upgrade undoes that."""

# Asks for layouts as views do, and counts what is then done to the page and to two of its plots.
_COUNT = """async () => {
    const rest = () => new Promise((done) => requestIdleCallback(() => setTimeout(done, 200)))
    const [root] = Bokeh.index.roots
    const [asking, other] = [...Bokeh.index.all_views()].filter((v) => v.frame && v.is_displayed)
    await rest()
    const counts = {}
    const spies = [
        ["passes", root, "measure_layout"],
        ["asking", asking, "_update_layout"],
        ["other", other, "_update_layout"],
    ]
    for (const [name, view, method] of spies) {
        const own = view[method]
        counts[name] = 0
        view[method] = () => { counts[name]++; own.call(view) }
    }
    for (let i = 0; i < 20; i++) {
        asking.invalidate_layout()
        other.compute_layout()
    }
    const idleTooSoon = root.has_finished()
    await rest()
    for (const [, view, method] of spies) delete view[method]
    return {...counts, idleTooSoon, finished: root.has_finished()}
}"""
_PLOTS_FILL_THEIR_ROOM = """() => {
    const plots = [...Bokeh.index.all_views()].filter((v) => v.frame && v.el.offsetWidth)
    const fits = (v) => Math.abs(v.layout.bbox.width - v.el.offsetWidth) < 2
    return plots.length && plots.every(fits) && plots[0].el.offsetWidth
}"""


def explore(visitor):
    visitor.page.get_by_role("button", name="Explore", exact=True).click()
    visitor.page.wait_for_function("!sidmPainted.query.includes('tab=')")


def test_many_requests_make_one_layout_that_restyles_only_who_asked(visitor):
    explore(visitor)
    counts = visitor.page.evaluate(_COUNT)
    assert 1 <= counts.pop("passes") <= 2  # a plot may ask again once it is painted
    assert counts == {"asking": 1, "other": 0, "idleTooSoon": False, "finished": True}


def test_a_hidden_tab_is_passed_over_and_catches_up_when_shown(visitor):
    explore(visitor)
    page, size = visitor.page, visitor.page.viewport_size
    before = page.wait_for_function(_PLOTS_FILL_THEIR_ROOM).json_value()
    page.evaluate("() => { window.plot = [...Bokeh.index.all_views()].find((v) => v.frame) }")
    page.get_by_role("button", name="Relic", exact=True).click()
    visitor.wait_for(tab="relic")
    page.evaluate("() => { plot._after_layout = () => { window.measured = true } }")
    page.set_viewport_size({**size, "width": size["width"] + 200})
    assert page.wait_for_function(_PLOTS_FILL_THEIR_ROOM).json_value() > before + 50
    assert page.evaluate("delete plot._after_layout, window.measured") is None

    explore(visitor)
    page.wait_for_function(f"plot.layout.bbox.width > {before + 50} && plot.el.offsetWidth")
    page.set_viewport_size(size)
    page.wait_for_function(f"({_PLOTS_FILL_THEIR_ROOM})() == {before}")
