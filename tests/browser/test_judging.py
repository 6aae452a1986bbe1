import re

from playwright.sync_api import expect


def test_the_verdict_follows_the_model_and_leads_to_its_tab(visitor):
    page = visitor.page
    banner = page.get_by_role("link", name=re.compile("^Verdict"))
    for name in ("Explore", "Reset"):
        page.get_by_role("button", name=name, exact=True).click()
    expect(banner).to_contain_text("Allowed")
    expect(page.get_by_text("Scalar mediator, symmetric dark matter").first).to_be_visible()
    visitor.type("Coupling", "1e-4")
    expect(banner).to_have_accessible_name("Verdict: Excluded, Relic density: too much")
    for open_it in (banner.click, lambda: banner.press("Enter")):
        open_it()
        visitor.wait_for(tab="verdict")
        expect(banner).to_be_in_viewport(ratio=1)
        page.get_by_role("button", name="Explore", exact=True).click()
        visitor.wait_for(tab=None)
    page.get_by_role("button", name="Reset", exact=True).click()
    expect(banner).to_contain_text("Allowed")
