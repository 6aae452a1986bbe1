"""The Inside tab: the waves behind the cross section."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import panel_material_ui as pmui

from dashboard.plots.inside.phases import PHASE_SHIFTS
from dashboard.plots.inside.radial import RADIAL_WAVE
from dashboard.plots.inside.regime_map import REGIME_MAP
from dashboard.plots.inside.shares import WAVE_SHARES
from dashboard.state import State
from dashboard.ui.tab import Tab
from sidm_model.phases import MAX_ELL


class Inside(Tab):
    plots = (RADIAL_WAVE, PHASE_SHIFTS, WAVE_SHARES, REGIME_MAP)
    options: ClassVar[Mapping[str, Sequence[str]]] = {
        "Halo velocities": ("v0_dwarf_kms", "v0_milky_way_kms", "v0_cluster_kms"),
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.cards[0].tools.append(_wave_picker(state))


def _wave_picker(state: State) -> pmui.Select:
    """The choice of l, on the plot that it changes most."""
    letters = {ell: f"{letter} wave" for ell, letter in enumerate("spdf")}
    menu = pmui.Select(
        label=state.param.ell.label,
        options={letters.get(ell, f"Wave {ell}"): ell for ell in range(MAX_ELL + 1)},
        value=state.ell,
        size="small",
        width=104,
        margin=0,
        stylesheets=["label { clip-path: inset(50%); }"],  # screen readers still find it
        sx={
            "& .MuiSelect-select": {"py": "2px", "pl": 1, "fontSize": 13},
            "& legend": {"width": 0},
        },
    )
    menu.param.watch(lambda event: state.change({"ell": event.new}), "value")
    state.param.watch(lambda event: setattr(menu, "value", event.new), "ell")
    return menu
