"""The figure of a download, drawn by a script."""

from matplotlib.figure import Figure

from dashboard.features.downloads.files import panel
from dashboard.features.downloads.record import record
from dashboard.plots.export import draw_panels
from dashboard.plots.framing import Frame
from dashboard.state import State
from dashboard.tabs.catalog import draw, tab_plots


def draw_figure(
    figure: Figure, key: str, state: State, columns: int | None = 1, frame: Frame | None = None
) -> None:
    """Size an empty `figure` for 1 or 2 `columns`, and draw the plot `key` in it.

    With `columns=None` it has a title and a note. `frame` gives the ends of "x" and "y".
    """
    plot = tab_plots().get(key) or draw(key, state)[0]
    draw_panels(figure, [panel(record(plot, state.values(), frame))], columns)
