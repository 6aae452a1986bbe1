"""The controls of the model, which are in view on every tab."""

import panel as pn
import panel_material_ui as pmui

from dashboard.plots.typeset import to_html
from dashboard.state import State
from dashboard.state.jumps import jumping
from dashboard.state.presets import matching_preset, presets
from dashboard.ui.explanations import control_topics
from dashboard.ui.icons import about_button
from dashboard.ui.inputs import buttons, control, number
from dashboard.ui.snap import snap_to_resonance
from dashboard.ui.widgets import Markup

_OWN_MODEL = "Your own model"
_WITHOUT_SLIDER = ("preset", "potential", "coupling", "snap")
_HINTS = {
    "attractive": "Arrow keys move a slider finely, and with Shift more finely still.",
    "repulsive": "A repulsive force binds no states, so it has no resonances.",
    "mixed": "Particles and antiparticles: the mean of both signs.",
    "relic": "The coupling and the sign now follow the masses, to give the observed density.",
}


class ModelControls(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._menu = pmui.Select(
            label="Preset",
            options=[*presets(), _OWN_MODEL],
            size="small",
            sizing_mode="stretch_width",
            margin=(6, 0, 8, 0),
        )
        self._snap = pmui.Button(
            label="Snap to nearest resonance",
            variant="outlined",
            size="small",
            sx={"fontSize": 13.5},
            on_click=self._snap_clicked,
            sizing_mode="stretch_width",
            margin=(6, 0),
        )
        self._hint = Markup(sizing_mode="stretch_width", min_height=52, margin=(2, 0))
        self._alpha, self._sign = number(state, "alpha"), buttons(state, "potential")
        self._meaning = Markup(sizing_mode="stretch_width", margin=0)
        self._model_changed()
        self._menu.param.watch(self._preset_chosen, "value")
        watched = {key for preset in presets().values() for key in preset.values} - {"v_kms"}
        state.param.watch(self._model_changed, sorted(watched))
        self._layout = pn.Column(
            self._menu,
            number(state, "m_x_gev"),
            number(state, "m_phi_mev"),
            self._alpha,
            number(state, "v_kms"),
            self._sign,
            self._meaning,
            control(state, "coupling"),
            self._snap,
            self._hint,
            sizing_mode="stretch_width",
        )

    def __panel__(self) -> pn.Column:
        return self._layout

    def _model_changed(self, *_: object) -> None:
        preset = matching_preset(self._state)
        self._menu.value = preset.name if preset else _OWN_MODEL
        self._meaning.html = f'<p class="hint">{self._state.settings().scenario.description}</p>'
        self._snap.disabled = self._state.potential == "repulsive"
        self._alpha.locked = self._sign.disabled = tied = self._state.coupling != "free"
        self._say(preset.note if preset else _HINTS["relic" if tied else self._state.potential])

    def _preset_chosen(self, *_: object) -> None:
        preset = presets().get(self._menu.value)
        # The menu also follows the sliders, and must not then reset the velocity.
        if preset and preset is not matching_preset(self._state):
            with jumping(self._state):
                self._state.change(preset.values)

    def _snap_clicked(self, *_: object) -> None:
        if self._state.potential != "repulsive":
            self._say(snap_to_resonance(self._state))

    def _say(self, text: str) -> None:
        about = about_button(control_topics(*_WITHOUT_SLIDER), "these controls of the model")
        self._hint.html = f'<p class="hint model">{to_html(text)}</p>{about}'
