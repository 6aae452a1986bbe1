import pytest
from playwright.sync_api import expect

from sidm_model import ThermalRelic


def test_the_coupling_follows_a_drag_and_the_cmb_gives_its_verdict(visitor):
    visitor.choose("Coupling", "From relic density (vector)")
    visitor.wait_for(coupling="vector", potential="mixed")
    expect(visitor.slider("Coupling")).to_be_disabled()

    visitor.page.mouse.click(*visitor.along("Dark matter", 0.6))
    visitor.type("Mediator", "20")
    visitor.wait_for(m_phi_mev="20")
    shown = visitor.painted()
    relic = ThermalRelic(m_x_gev=float(shown["m_x_gev"]), m_phi_mev=20)
    assert float(shown["alpha"]) == pytest.approx(relic.solve().alpha, rel=1e-6)

    visitor.page.get_by_role("button", name="Relic", exact=True).click()
    results = visitor.page.get_by_role("region", name="Relic results")
    expect(results).to_contain_text("as observed")
    expect(results).to_contain_text("excluded if visible")

    visitor.choose("Coupling", "Free")
    visitor.page.get_by_role("button", name="Explore", exact=True).click()
    expect(visitor.slider("Coupling")).to_be_enabled()
    expect(results).to_be_hidden()
