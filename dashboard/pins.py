"""A named model that stays on the plots, for scripts."""

from dashboard.state.pins import Pin

__all__ = ["Pin"]
