"""Each figure of the paper is computed once, for all visitors."""

import threading
from functools import partial

from dashboard.plots.paper.figure import Content, Figure
from dashboard.ui.jobs import Job, RefiningJob
from sidm_model.relic import CONVENTIONS

# The button's key names the conventions, so that a file holds the table that was on screen.
TABLE_KEYS = {conventions: f"table_1_{conventions}" for conventions in CONVENTIONS}

# At most one for each figure and set of conventions: a few megabytes in all
_JOBS: dict[tuple[str, str], Job[Content]] = {}
_LOCK = threading.Lock()


def shared_job(figure: Figure, conventions: str) -> Job[Content]:
    """The job that computes a figure for every visitor. One that failed is started again."""
    key = figure.key, conventions if figure.uses_conventions else "exact"
    with _LOCK:
        if key not in _JOBS or _JOBS[key].problem:
            _JOBS[key] = (
                RefiningJob(partial(figure.passes, key[1]), pause_s=1.0)
                if figure.passes
                else Job(partial(figure.compute, key[1]))
            )
        return _JOBS[key]
