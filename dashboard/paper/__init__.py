"""The figures and the table of Tulin, Yu and Zurek, arXiv:1302.3898, computed on demand."""

import threading
from functools import partial

from dashboard.jobs import Job
from dashboard.paper import angles, halos, mediator_mass, regimes, relic, velocity
from dashboard.paper.figure import Content, Figure

FIGURES = {
    figure.key: figure
    for figure in (
        regimes.FIGURE_1,
        mediator_mass.FIGURE_2,
        velocity.FIGURE_3,
        velocity.FIGURE_4,
        angles.FIGURE_5,
        halos.FIGURE_6,
        mediator_mass.FIGURE_7,
        relic.FIGURE_8,
        relic.FIGURE_9,
        halos.FIGURE_10,
        relic.TABLE_1,
    )
}

# At most one for each figure and set of conventions: a few megabytes in all
_JOBS: dict[tuple[str, str], Job[Content]] = {}
_LOCK = threading.Lock()


def shared_job(figure: Figure, conventions: str) -> Job[Content]:
    """The job that computes a figure for every visitor. One that failed is started again."""
    key = figure.key, conventions if figure.uses_conventions else "exact"
    with _LOCK:
        if key not in _JOBS or _JOBS[key].problem:
            _JOBS[key] = Job(partial(figure.compute, key[1]))
        return _JOBS[key]
