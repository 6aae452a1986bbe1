"""Widgets tied both ways to one parameter of the state, which gives their label and range."""

import re
from typing import Any

import panel_material_ui as pmui
import param

from dashboard.plots.typeset import to_html, to_text
from dashboard.state import State
from dashboard.state.link import apply_texts
from dashboard.ui.explanations import control_topics
from dashboard.ui.icons import icon_button
from dashboard.ui.widgets import NumberInput

_FULL_WIDTH: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (4, 0)}
_PLAIN_LABEL = "label { color: var(--sidm-ink) !important; margin-bottom: 4px; }"
# A long row of buttons wraps on a narrow screen.
_GROUP = """@media (max-width: 1080px) {
  :host { max-width: 100% !important; }
  .MuiToggleButtonGroup-root:has(> :nth-child(8)) { flex-wrap: wrap; }
  .MuiToggleButtonGroup-root:has(> :nth-child(8)) > button {
    flex: 0 0 59px; margin: 0 3px 3px 0; border: 1px solid var(--sidm-border); border-radius: 6px;
  }
}"""
# Screen readers still find it.
_HIDDEN_LABEL = (
    "label { position: absolute !important; clip-path: inset(50%); } * { white-space: nowrap; }"
)


def control(state: State, key: str) -> Any:
    """The usual widget for this kind of parameter: a box, a tick box or a menu."""
    parameter = state.param[key]
    if isinstance(parameter, param.Number):
        return number(state, key, slider=False)
    if isinstance(parameter, param.Boolean):
        box = pmui.Checkbox(label=parameter.label, size="small", sizing_mode="stretch_width")
        box.margin = 0
        return _tie(state, key, box)
    menu = pmui.Select(label=parameter.label, options=dict(parameter.names), size="small")
    menu.param.update(sizing_mode="stretch_width", margin=(10, 0, 4, 0))
    return _tie(state, key, menu)


def number(state: State, key: str, slider: bool = True) -> NumberInput:
    """A box that takes 3e-3, 0,003 or 1/137, over a logarithmic slider."""
    parameter = state.param[key]
    label = str(parameter.label)
    name, bracket, unit = label.partition(" (")
    topic = control_topics(key)
    widget = NumberInput(
        link_key=key,
        explain=icon_button("explain", topic, to_text(name)) if topic and slider else "",
        caption=f'{to_html(name)} <span class="unit">{to_html(bracket + unit)}</span>',
        spoken=to_text(label),
        low=parameter.get_soft_bounds()[0],
        high=parameter.get_soft_bounds()[1],
        slider=slider,
        on_text=lambda text: [
            _in_page_words(state, key, problem) for problem in apply_texts(state, {key: text})
        ],
        on_slide=lambda value: state.change({key: value}),
        value=getattr(state, key),
        **_FULL_WIDTH,
    )
    state.param.watch(lambda event: setattr(widget, "value", event.new), key)
    return widget


def _in_page_words(state: State, key: str, problem: str) -> str:
    """A message for the box of `key`. Its reader sees labels, and may never have seen a link."""
    problem = re.sub(rf"^{key}\b", "The value", problem)
    if other := re.match(r"The value must be (?:above|below) (\w+) =", problem):
        label = to_text(str(state.param[other[1]].label)).partition(" (")[0]
        return problem.replace(other[1], f"“{label}”", 1)
    return problem


def buttons(state: State, key: str, compact: bool = False) -> Any:
    """All the options side by side."""
    parameter = state.param[key]
    group = pmui.RadioButtonGroup(
        label=parameter.label,
        options=dict(parameter.names),
        size="small",
        color="primary",
        sx={"& button": {"py": "1px" if compact else "4px", "px": 1, "fontSize": 13}},
        stylesheets=[_HIDDEN_LABEL if compact else _PLAIN_LABEL, _GROUP],
        **({"margin": 0} if compact else _FULL_WIDTH),
    )
    return _tie(state, key, group)


def _tie(state: State, key: str, widget: Any) -> Any:
    widget.value = getattr(state, key)

    def chosen(event: Any) -> None:
        if event.new != getattr(state, key):  # or the widget has only followed the state
            state.change({key: event.new})

    widget.param.watch(chosen, "value")
    state.param.watch(lambda event: setattr(widget, "value", event.new), key)
    return widget
