"""Notable models, read from `assets/presets.toml`."""

import functools
import tomllib
from typing import Any, NamedTuple

from dashboard.state.store import State
from sidm_model.assets import asset_path
from sidm_model.scenario import MEDIATOR_OF

# The velocity only picks a point to look at, and an older link may name no mediator.
_MAY_DIFFER = ("v_kms", "mediator")


class Preset(NamedTuple):
    name: str
    note: str
    values: dict[str, Any]


@functools.cache
def presets() -> dict[str, Preset]:
    table = tomllib.loads(asset_path("presets.toml").read_text("utf-8"))
    found = {}
    for entry in table["preset"]:
        values = table["usual"] | entry["values"]
        values["mediator"] = MEDIATOR_OF[values["potential"]]
        found[entry["name"]] = Preset(entry["name"], entry["note"], values)
    return found


def matching_preset(state: State) -> Preset | None:
    """The preset with this scenario."""
    for preset in presets().values():
        if all(getattr(state, k) == v for k, v in preset.values.items() if k not in _MAY_DIFFER):
            return preset
    return None
