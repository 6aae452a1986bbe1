"""Small components for what changes during a drag.

Panel's own panes lay the whole page out again when their text changes. These change only their
own elements. Each has its script beside this file, and its style in `assets/theme/widgets.css`.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from dashboard.ui.theme import stylesheet

_HERE = Path(__file__).parent


class _Styled(JSComponent):
    _stylesheets: ClassVar = [stylesheet("widgets")]


Message = dict[str, Any]


class Listening(JSComponent):
    """Hands each message from the browser to `on_message`."""

    def __init__(self, on_message: Callable[[Message], Any], **params: Any) -> None:
        super().__init__(**params)
        self._on_message = on_message

    def _handle_msg(self, data: Any) -> None:
        self._on_message(data)


class Markup(_Styled):
    """Trusted HTML. Pass anything that a visitor wrote through `typeset.to_html` first."""

    html = param.String()

    _esm = _HERE / "markup.js"


class Notice(_Styled):
    """Lines of plain text, until the visitor dismisses them."""

    text = param.String()

    _esm = _HERE / "notice.js"

    def say(self, lines: Sequence[str]) -> None:
        """Add to what is shown: one link can draw objections from several parts of the page."""
        self.text = "\n".join(dict.fromkeys([*self.text.splitlines(), *lines]))


class CardText(Markup):
    """All the texts round a plot.

    They are its siblings, as Panel searches every model inside a component at each update.
    """


class NumberInput(_Styled):
    """A text box and a logarithmic slider. `on_text` returns its objections to what was typed."""

    value = param.Number(1.0)
    low = param.Number(1.0)
    high = param.Number(10.0)
    slider = param.Boolean(True)
    locked = param.Boolean(False, doc="Shows a value that something else decides")
    caption = param.String(doc="The label, as trusted HTML")
    spoken = param.String(doc="The label for screen readers")
    link_key = param.String(doc="By which a sweep knows that its value has been painted")
    explain = param.String(doc="A button beside the slider, as trusted HTML")

    _esm = _HERE / "number_input.js"

    def __init__(
        self,
        on_text: Callable[[str], list[str]],
        on_slide: Callable[[float], object],
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self._on_text, self._on_slide = on_text, on_slide

    def _handle_msg(self, data: Any) -> None:
        error = ""
        if "text" in data:
            error = " ".join(self._on_text(str(data["text"])))
        else:
            self._on_slide(data["value"])
        self._send_msg({"value": self.value, "error": error})


class Bridge(JSComponent):
    """Invisible. It reports each frame once painted, and keeps `query` in the address bar."""

    frame = param.Integer(0)
    query = param.String()
    jumps = param.Integer(0, doc="How many there had been when the frame was begun")
    returns = param.Integer(0, doc="The same for presses of the browser's Back and Forward")

    _esm = _HERE / "bridge.js"

    def __init__(
        self, on_painted: Callable[[int], None], on_return: Callable[[str, int], None]
    ) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_painted, self._on_return = on_painted, on_return

    def _handle_msg(self, data: Any) -> None:
        if isinstance(data, dict):
            self._on_return(str(data["texts"]), int(data["returns"]))
        else:
            self._on_painted(data)
