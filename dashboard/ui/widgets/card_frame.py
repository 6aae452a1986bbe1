"""What surrounds a plot in the browser, and the script that shortens its tick labels."""

from typing import Any, ClassVar

from dashboard.ui.widgets import CardText
from dashboard.ui.widgets.scripts import script

TICK_LABEL_CODE = script("tick_label.js") + "return tickLabel(tick, ticks)"


class CardFrame(CardText):
    """The card's texts. It also fits the figure to the room that they leave, and minds its zoom."""

    _esm: ClassVar[Any] = script("markup.js", "card_frame.js")
