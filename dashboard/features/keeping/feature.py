"""Pins, step back and reset, links and saved files."""

import base64
from urllib.parse import parse_qsl

from dashboard.features.base import Feature, Page
from dashboard.features.keeping.widgets import KeepingBar, PinList
from dashboard.plots.pinned import PIN_LINES
from dashboard.plots.typeset import to_html
from dashboard.state import saved as state_file
from dashboard.state.choices.text import LongText
from dashboard.state.history import History
from dashboard.state.jumps import jumping
from dashboard.state.link import apply_texts, to_fragment, to_query
from dashboard.state.opening import mediator_note
from dashboard.state.pins import MAX_PINS, Pin, new_pin
from dashboard.ui.widgets import Message
from sidm_model import InputError


class Keeping(Feature):
    def __init__(self, dashboard: Page) -> None:
        super().__init__(dashboard)
        state = self.state
        self.history = History(state)
        self.bar = KeepingBar(self.answer_bar, margin=0, align="center")
        self.pin_list = PinList(self.answer_pins, margin=(0, 0, 4, 0), sizing_mode="stretch_width")
        self.header.append(self.bar)
        self.sidebar.append(self.pin_list)
        self._show_pins()
        self._show_fragment()
        state.param.watch(self._show_pins, "pins")
        state.param.watch(self._show_history, list(state.values()))
        if long := [key for key in state.values() if isinstance(state.param[key], LongText)]:
            state.param.watch(self._show_fragment, long)

    def answer_bar(self, message: Message) -> Message:
        answer: Message = {}
        match message["action"]:
            case "gesture":
                self.history.end_step()
            case "step_back":
                self.history.step_back()
            case "reset":
                self.history.reset()
            case "link":
                answer = {"query": to_query(self.state)}
            case "save":
                answer = {"text": state_file.to_json(self.state)}
            case "load":
                answer = self._load(message["size"], message["content"])
            case "open_fragment":
                self._open_fragment(message["fragment"])
        self._show_history()
        return answer

    def answer_pins(self, message: Message) -> Message:
        self.history.end_step()
        pins, index = list(self.state.pins), message.get("index", 0)
        match message["action"]:
            case "pin":
                pin = new_pin(pins, self.state.values())
                if same := [other.name for other in pins if other.choices == pin.choices]:
                    return {"error": f"This model is already pinned, as {same[0]}."}
                if len(pins) == MAX_PINS:
                    return {"error": f"There is room for {MAX_PINS} pins. Remove one first."}
                pins.append(pin)
            case _ if not 0 <= index < len(pins):  # removed since the click
                return {}
            case "rename":
                pins[index] = pins[index]._replace(name=message["name"])
            case "remove":
                del pins[index]
            case "go_to":
                return _objections("Not moved all the way", self._go_to(pins[index]))
        return _objections("Not renamed", self.state.change({"pins": pins}))

    def _go_to(self, pin: Pin) -> list[str]:
        values = pin.choices
        # A relic coupling can lie below the slider's end, where only that setting reaches it.
        if pin.coupling == "free" and pin.alpha < self.state.param["alpha"].softbounds[0]:
            values["coupling"] = "vector" if pin.potential == "mixed" else "scalar"
        with jumping(self.state):
            problems = self.state.change(values)
        if not problems and pin.coupling == "free" and self.state.alpha != pin.alpha:
            return [f"α = {pin.alpha:g} is below the slider's end"]
        return problems

    def _load(self, size: int, content: str) -> Message:
        try:
            state_file.check_size(size)
            named = state_file.read_values(base64.b64decode(content))
            loaded = state_file.from_values(named)
        except InputError as error:
            return {"error": str(error)}
        self.history.replace(loaded.values())
        if note := mediator_note(loaded, named, "file"):
            self.dashboard.notice.say(note)
        return {}

    def _open_fragment(self, fragment: str) -> None:
        if problems := apply_texts(self.state, dict(parse_qsl(fragment))):
            self.dashboard.notice.say(["The end of this link could not be used.", *problems])
        self.history.clear()  # it is part of opening the page

    def _show_history(self, *_: object) -> None:
        self.bar.can_step_back = self.history.can_step_back

    def _show_fragment(self, *_: object) -> None:
        self.bar.fragment = to_fragment(self.state)

    def _show_pins(self, *_: object) -> None:
        self.pin_list.rows = [
            {"name": pin.name, "color": line.color, "dash": line.dash, "summary": _summary(pin)}
            for pin, line in zip(self.state.pins, PIN_LINES, strict=False)
        ]


def _objections(outcome: str, problems: list[str]) -> Message:
    return {"error": f"{outcome}: {'; '.join(problems)}."} if problems else {}


def _summary(pin: Pin) -> str:
    words = [f"{pin.m_x_gev:.4g} GeV", f"{pin.m_phi_mev:.4g} MeV", f"$α$ {pin.alpha:.3g}"]
    words.append(pin.potential if pin.coupling == "free" else f"{pin.coupling} relic")
    if pin.asymmetric and pin.potential == "attractive":
        words.append("asymmetric")
    if pin.decays == "visible":
        words.append("visible decays")
    return to_html(", ".join(words))
