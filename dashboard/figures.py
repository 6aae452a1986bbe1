"""Any plot of the page as a Matplotlib figure, for scripts and notebooks."""

from dashboard.features.downloads.figures import draw_figure
from dashboard.plots.export import save_figure

__all__ = ["draw_figure", "save_figure"]
