"""Keeps the mediator with its sign, and α on the relic density while the visitor asks for that."""

import functools
from collections.abc import Mapping
from typing import Any

from dashboard.state.choices.model import ModelChoices
from dashboard.state.choices.relic import RELIC_KEYS
from dashboard.state.settings import Settings
from sidm_model import ThermalRelic
from sidm_model.relic import POTENTIAL_OF, RelicCoupling
from sidm_model.scenario import MEDIATOR_OF

_INPUTS = ("m_x_gev", "m_phi_mev", "mediator", *RELIC_KEYS)


def _relic(*inputs: Any) -> ThermalRelic:
    given = dict(zip(_INPUTS, inputs, strict=True))
    return ThermalRelic(sommerfeld=given.pop("relic_sommerfeld"), **given)


def thermal_relic(settings: Settings) -> ThermalRelic:
    return _relic(*(getattr(settings, key) for key in _INPUTS))


@functools.lru_cache(maxsize=256)
def _solved(*inputs: Any) -> RelicCoupling:
    return _relic(*inputs).solve()


def relic_coupling(settings: Settings) -> RelicCoupling:
    """Solved once for the state, and then looked up by each view that shows it."""
    return _solved(*(getattr(settings, key) for key in _INPUTS))


def follow_relic(old: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`changes`, with whatever else must change to keep the state consistent."""
    new = dict(changes)
    if "coupling" not in new and old["coupling"] != "free":
        if any(new.get(key, old[key]) != old[key] for key in ("alpha", "potential")):
            new["coupling"] = "free"  # a preset, say, names a coupling of its own
        elif "mediator" in new:
            new["coupling"] = new["mediator"]
    values = {**old, **new}
    if values["coupling"] == "free":
        return new | {"alpha": max(values["alpha"], ModelChoices.param["alpha"].softbounds[0])}
    new |= {"mediator": values["coupling"], "potential": POTENTIAL_OF[values["coupling"]]}
    # Where none works, α stays as it was, and the line of results says so.
    alpha = relic_coupling(Settings(values | new)).alpha
    return new if alpha is None else new | {"alpha": float(f"{alpha:.7g}")}


def follow_sign(potential: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """`changes`, where a sign brings its mediator, and a mediator a sign that it can give."""
    if "potential" in changes:
        return {"mediator": MEDIATOR_OF[changes["potential"]], **changes}
    if changes.get("mediator", MEDIATOR_OF[potential]) != MEDIATOR_OF[potential]:
        return {"potential": POTENTIAL_OF[changes["mediator"]], **changes}
    return dict(changes)
