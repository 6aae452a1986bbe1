"""The header's buttons for keeping and sharing, and the sidebar's list of pins."""

from collections.abc import Callable
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from dashboard.pins import MAX_PINS
from dashboard.state_file import MAX_BYTES
from dashboard.theme import stylesheet
from dashboard.widgets.scripts import script

Message = dict[str, Any]


class _Asking(JSComponent):
    """`answer` is given each message from the browser, and its result goes back."""

    _stylesheets: ClassVar = [stylesheet("keeping")]

    def __init__(self, answer: Callable[[Message], Message], **params: Any) -> None:
        super().__init__(**params)
        self._answer = answer

    def _handle_msg(self, data: Any) -> None:
        self._send_msg({"action": data["action"], **self._answer(data)})


class KeepingBar(_Asking):
    """Step back, reset and share. It also watches the connection."""

    can_step_back = param.Boolean(False)
    fragment = param.String(doc="What follows the `#` in the address")

    _esm = script(
        "connection.js",
        "transfer.js",
        "keeping_bar.js",
        MAX_BYTES=MAX_BYTES,
        CONNECTION_CSS=stylesheet("connection"),
    )


class PinList(_Asking):
    rows = param.List(doc="For each pin: name, color, dash, and its model as trusted HTML")

    _esm = script("pin_list.js", MAX_PINS=MAX_PINS)
