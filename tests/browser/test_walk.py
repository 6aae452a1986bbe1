from tests.browser.driver import Visitor
from tests.walk.controls import walk


def test_a_short_walk_over_the_controls_meets_no_fault(browser, server):
    visitor = Visitor(browser, server.url)
    faults, states_seen = walk(visitor, server, seed=1, steps=40)
    visitor.page.close()
    assert faults == []
    assert states_seen > 5
