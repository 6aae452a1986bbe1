from playwright.sync_api import expect

from tests.browser.driver import Visitor


def test_a_linked_step_is_worked_through_by_keyboard(browser, server):
    visitor = Visitor(browser, server.url, lesson="resonance", theme="dark")
    page = visitor.page
    expect(page.locator(".pointed")).to_contain_text("Phase shifts")
    page.get_by_role("button", name="Show answer").press("Enter")
    expect(page.get_by_role("region", name="Lesson")).to_contain_text("quarter turn")
    page.keyboard.press("Enter")
    expect(page.locator(".pointed")).to_contain_text("Transfer cross section")
    # Two clicks that outrun the server make one step.
    visitor.press("Show answer")
    page.get_by_role("button", name="Next step").evaluate("next => { next.click(); next.click() }")
    expect(page.get_by_role("region", name="Lesson")).to_contain_text("Step 3 of 4")
    page.get_by_role("button", name="Back", exact=True).click()
    expect(page.get_by_role("region", name="Lesson")).to_contain_text("Step 2 of 4")
    visitor.press("Leave the lesson")
    expect(page.locator(".pointed")).to_have_count(0)
    for card in page.locator(".card").all():
        expect(card).to_have_css("outline-style", "none")
    assert visitor.problems == []
    page.close()
