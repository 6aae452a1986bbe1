import numpy as np

from tests.browser.driver import Visitor


def test_the_inside_tab_follows_the_wave_and_a_slider(browser, server):
    model = {"m_x_gev": 150, "m_phi_mev": 25.6, "alpha": 3e-3, "v_kms": 10}
    visitor = Visitor(browser, server.url, tab="inside", **model)
    assert abs(visitor.layer("phase_shifts", "phase_0")[1, 0] - 3) < 0.05  # three s states
    s_wave = visitor.layer("radial_wave", "wave")

    visitor.choose("Partial wave", "p wave")
    visitor.wait_for(ell="1")
    assert not np.array_equal(visitor.layer("radial_wave", "wave"), s_wave)
    assert 1.2 < visitor.layer("phase_shifts", "chosen")[1, 0] < 1.8  # on the resonance's step

    visitor.slider("Velocity").press("End")
    visitor.wait_for(v_kms="10000")
    assert visitor.layer("wave_shares", "running").shape[1] > 100
    assert visitor.problems == []
    assert "Traceback" not in server.log.read_text()
    visitor.page.close()
