"""The paper's figures and table, for scripts."""

from dashboard.plots.paper import FIGURES
from dashboard.tabs.paper.jobs import shared_job

__all__ = ["FIGURES", "shared_job"]
