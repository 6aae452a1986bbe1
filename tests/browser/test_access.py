"""axe-core's audit, with all its default rules, and what it cannot judge. All in one page."""

from importlib.resources import files

import pytest
from playwright.sync_api import expect

from dashboard.state import State
from tests.browser.driver import Visitor

_AUDIT = """async () => {
    // A menu that is fading in has no contrast yet.
    const roots = [document, ...[...Bokeh.index.all_views()].map(view => view.shadow_el)]
    const fades = roots.flatMap(root => root?.getAnimations() ?? [])
    await Promise.allSettled(fades.filter(one => one.transitionProperty).map(one => one.finished))
    const {violations} = await axe.run({resultTypes: ["violations"]})
    return violations.flatMap(({id, nodes}) => nodes
        .filter(({impact}) => ["serious", "critical"].includes(impact))
        .map(({html, failureSummary}) => `${id}: ${html} ${failureSummary}`))
}"""
_TABS, _VIEWS = State.param["tab"].names, State.param["halo_view"].names


@pytest.fixture(scope="module")
def reader(browser, server):
    visitor = Visitor(browser, server.url)
    visitor.page.set_default_timeout(60_000)  # a tab is built when it is first opened
    visitor.page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text("utf-8"))
    yield visitor
    visitor.page.close()
    assert visitor.problems == []


def audit(reader):
    findings = reader.page.evaluate(_AUDIT)
    assert not findings, "\n".join(findings)


def show(reader, name):
    reader.page.get_by_role("button", name=name, exact=True).first.click()


def audit_plots(reader):
    page = reader.page
    expect(page.locator(".card:visible canvas").first).to_be_attached(timeout=90_000)
    expect(page.locator(".card:visible .waiting")).to_have_count(0, timeout=90_000)
    for card in page.locator(".card:visible:has(canvas)").all():
        assert card.get_attribute("role") == "figure"
        assert card.get_attribute("aria-label") == card.locator("h2").text_content() != ""
        assert " against " in card.get_attribute("aria-description")
    audit(reader)


def test_the_first_stop_skips_to_the_plots(reader):
    page = reader.page
    expect(page.get_by_role("heading", level=1)).to_have_text("SIDM Explorer")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the plots")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("figure", name="Cross section")).to_be_focused()
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Explain: Cross section")).to_be_focused()


def test_the_audit_sees_into_the_cards(reader):
    actions = reader.page.locator(".card .actions").first
    actions.evaluate("el => el.append(document.createElement('button'))")
    findings = reader.page.evaluate(_AUDIT)
    actions.evaluate("el => el.lastChild.remove()")
    assert [finding.partition(":")[0] for finding in findings] == ["button-name"]


def test_the_presets_are_options_and_one_is_chosen(reader):
    page = reader.page
    menu = page.get_by_role("combobox", name="Preset")
    chosen = menu.text_content()
    menu.press("Enter")
    expect(page.get_by_role("option", selected=True)).to_have_text(chosen)
    audit(reader)
    page.keyboard.press("ArrowDown")
    following = page.get_by_role("option").nth(1)
    expect(following).to_be_focused()
    name = following.text_content()
    page.keyboard.press("Enter")
    page.locator(".MuiModal-backdrop").wait_for(state="detached")
    expect(menu).to_have_text(name)
    expect(menu).to_be_focused()


@pytest.mark.parametrize(
    "button", ["Share", "About", "Lessons", "Explain: Cross section", "Download: Cross section"]
)
def test_an_open_menu_passes(reader, button):
    show(reader, button)
    menu = reader.page.locator("dialog[open], :popover-open")
    expect(menu).to_be_visible()
    try:
        audit(reader)
    finally:
        reader.page.keyboard.press("Escape")
    expect(menu).to_have_count(0)


@pytest.mark.parametrize("name", _TABS)
def test_a_tab_passes(reader, name):
    show(reader, name)
    if name != "Explore":
        reader.wait_for(tab=_TABS[name])
    audit_plots(reader)


@pytest.mark.parametrize("name", list(_VIEWS)[1:])
def test_a_view_of_halos_passes(reader, name):
    show(reader, "Halos")
    show(reader, name)
    reader.wait_for(halo_view=_VIEWS[name])
    audit_plots(reader)
    if name == "Galaxies":
        test_an_open_menu_passes(reader, "Upload galaxies")


def test_a_lesson_passes_in_the_dark(reader):
    show(reader, "Toggle theme")
    reader.wait_for(theme="dark")
    show(reader, "Lessons")
    reader.page.locator("dialog[open] > div button").first.click()
    expect(reader.page.get_by_role("region", name="Lesson", exact=True)).to_be_visible()
    audit_plots(reader)
