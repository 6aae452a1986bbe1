"""Moves the model onto the nearest resonance."""

from dashboard.plots.typeset import rounded
from dashboard.state import State
from dashboard.state.coupling import follow_relic
from sidm_model import solver
from sidm_model.units import MEV_PER_GEV


def snap_to_resonance(state: State) -> str:
    """Move m_φ onto the nearest threshold, or m_X or α where its slider ends. Says where to."""
    model = state.settings().model
    resonance = model.nearest_resonance()
    if state.coupling != "free":
        return _snap_at_relic_coupling(state, resonance)
    ends = {key: state.param[key].get_soft_bounds() for key in ("m_phi_mev", "m_x_gev", "alpha")}
    if resonance.b > MEV_PER_GEV * ends["alpha"][1] * ends["m_x_gev"][1] / ends["m_phi_mev"][0]:
        _, ell, n = resonance  # beyond the sliders' far corner, so take the one before
        resonance = solver.Resonance(solver.resonance(n - 1, ell), ell, n - 1)
    factor, changes = resonance.b / model.b, {}
    for key, power in (("m_phi_mev", -1), ("m_x_gev", 1), ("alpha", 1)):
        low, high = ends[key]
        old = getattr(state, key)
        wanted = old * factor**power
        # Nine digits are what the box shows, so a value copied from it is the model's own.
        changes[key] = float(f"{min(max(wanted, low), high):.9g}")
        if low <= wanted <= high:
            break
        factor /= (changes[key] / old) ** power
    state.change(changes)
    return _on_threshold(resonance)


def _snap_at_relic_coupling(state: State, resonance: solver.Resonance) -> str:
    """α follows m_φ here, so it takes a few rounds, and it can jump across the threshold."""
    values = state.values()
    for _ in range(12):
        m_phi_mev = float(f"{MEV_PER_GEV * values['alpha'] * state.m_x_gev / resonance.b:.9g}")
        low, high = state.param["m_phi_mev"].bounds
        if not low <= m_phi_mev <= high:
            break
        alpha = values["alpha"]
        values |= follow_relic(values, {"m_phi_mev": m_phi_mev})
        if abs(values["alpha"] / alpha - 1) < 1e-6:
            state.change({"m_phi_mev": m_phi_mev})
            return _on_threshold(resonance)
    return "No $m_φ$ on the slider puts the relic coupling on this threshold. Free it to snap."


def _on_threshold(resonance: solver.Resonance) -> str:
    return (
        f"On the threshold of {resonance.wave}-wave bound state {resonance.n}, "
        f"at $b$ = {rounded(resonance.b, 6)}."
    )
