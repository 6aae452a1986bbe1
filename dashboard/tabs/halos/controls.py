"""The choice of one halo."""

import functools
import tomllib
from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.state import State
from dashboard.state.jumps import jumping
from dashboard.ui.inputs import number
from dashboard.ui.theme import stylesheet
from sidm_model.assets import asset_path

_KEYS = ("halo_mass_msun", "halo_concentration", "halo_age_gyr")
_OWN_HALO = "Your own halo"


@functools.cache
def halo_presets() -> dict[str, dict[str, Any]]:
    return tomllib.loads(asset_path("halos.toml").read_text("utf-8"))


def halo_controls(state: State) -> pn.Column:
    menu = pmui.Select(
        label="Halo",
        options=[*halo_presets(), _OWN_HALO],
        size="small",
        sizing_mode="stretch_width",
        margin=(10, 0, 0, 0),
    )

    def follow_state(*_: object) -> None:
        now = {key: getattr(state, key) for key in _KEYS}
        menu.value = next((name for name, own in halo_presets().items() if own == now), _OWN_HALO)

    def preset_chosen(event: Any) -> None:
        # The menu also follows the sliders, and that is no jump.
        preset = halo_presets().get(event.new, {})
        if any(getattr(state, key) != value for key, value in preset.items()):
            with jumping(state):
                state.change(preset)

    follow_state()
    state.param.watch(follow_state, list(_KEYS))
    menu.param.watch(preset_chosen, "value")
    return pn.Column(
        menu,
        *(number(state, key) for key in _KEYS),
        css_classes=["halo-controls"],
        stylesheets=[stylesheet("halos")],
        sizing_mode="stretch_width",
        margin=(0, 0, 8, 0),
    )
