"""A seeded walk in Chromium: real clicks, drags and keys on whatever control is in view."""

import contextlib
import random

from playwright.sync_api import Error

from tests.walk.states import NOT_A_NUMBER

_CONTROLS = ":is(button, input, select, [role=combobox], [role=button], .bk-events):visible"
_TEXTS = ":is(.results, .card-text .note, .scorecard table, .found):visible"
_TYPED = ["3e-3", "0,5", "1/137", "7", "250", "0", "-1", "nan", "1e99", "", "<b>$x$ =1+1", "1,000"]
_FIGURES = """() => [...Bokeh.index.all_views()]
    .filter(view => view.model.renderers && view.model.name && view.el.checkVisibility())
    .map(({model}) => {
        const numbers = (value) => typeof value == "object" ? [...value].flatMap(numbers) : [value]
        const values = model.renderers.filter(renderer => renderer.name && renderer.data_source)
            .flatMap(renderer => Object.values(renderer.data_source.data).flatMap(numbers))
        return [model.name, values.length, values.some(Number.isNaN)]
    })"""


def _in_reach(page):
    """The controls of an open menu or dialog, or else of the page."""
    if (options := page.locator(".MuiMenu-list [role=option]")).count():
        return options
    dialog = page.locator("dialog[open]")
    return (dialog.last if dialog.count() else page).locator(_CONTROLS)


def _use(chance, page, control):
    kind = control.evaluate("el => el.type ?? el.className", timeout=1500)
    control.scroll_into_view_if_needed(timeout=1500)
    if kind == "range" and chance.random() < 0.5:
        control.press(chance.choice(["Home", "End", "PageUp", "ArrowLeft"]), timeout=1500)
    elif kind in ("range", "bk-layer bk-events") and (box := control.bounding_box()):
        y = box["y"] + box["height"] / 2
        page.mouse.move(box["x"] + chance.random() * box["width"], y)
        page.mouse.down()
        if kind == "range":
            page.mouse.move(box["x"] + chance.uniform(-0.1, 1.1) * box["width"], y, steps=4)
        page.mouse.up()
    elif kind == "text":
        control.fill(chance.choice(_TYPED), timeout=1500)
        control.press("Enter", timeout=1500)
    elif kind == "select-one":
        control.select_option(
            index=chance.randrange(control.locator("option").count()), timeout=1500
        )
    else:
        control.click(timeout=1500)


def _faults(page):
    for name, count, has_nan in page.evaluate(_FIGURES):
        if has_nan or count < 2:
            yield f"{name} {'holds NaN' if has_nan else 'is empty'}"
    for text in page.locator(_TEXTS).all_text_contents():
        if NOT_A_NUMBER.search(text):
            yield text


def walk(visitor, server, seed, steps):
    """The faults that were met, and how many different states were painted on the way."""
    page, chance, faults, seen = visitor.page, random.Random(seed), [], set()
    page.on("filechooser", lambda chooser: chooser.set_files(__file__))  # never a valid file
    for _ in range(steps):
        controls = _in_reach(page)
        # A locked or covered control cannot be used, for a visitor either.
        with contextlib.suppress(Error):
            if chance.random() < 0.06 or not (count := controls.count()):
                page.keyboard.press("Escape")
            else:
                _use(chance, page, controls.nth(chance.randrange(count)))
        page.wait_for_timeout(250)
        seen.add(query := page.evaluate("sidmPainted.query"))
        faults += [f"{fault} at ?{query}" for fault in _faults(page)]
    if "Traceback" in (log := server.log.read_text()):
        faults.append(log[log.index("Traceback") :][:3000])
    return faults + visitor.problems, len(seen)
