"""Any plot of the page by its key, for scripts and notebooks."""

from dashboard.tabs.catalog import draw, tab_plots

__all__ = ["draw", "tab_plots"]
