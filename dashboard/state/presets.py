"""Notable models, read from `assets/presets.toml`."""

import functools
import tomllib
from typing import Any, NamedTuple

from dashboard.state.store import State
from sidm_model.assets import asset_path


class Preset(NamedTuple):
    name: str
    note: str
    values: dict[str, Any]


@functools.cache
def presets() -> dict[str, Preset]:
    entries = tomllib.loads(asset_path("presets.toml").read_text("utf-8"))["preset"]
    return {entry["name"]: Preset(**entry) for entry in entries}


def matching_preset(state: State) -> Preset | None:
    """The preset with this model. The velocity only picks a point to look at, so it may differ."""
    for preset in presets().values():
        if all(getattr(state, k) == value for k, value in preset.values.items() if k != "v_kms"):
            return preset
    return None
