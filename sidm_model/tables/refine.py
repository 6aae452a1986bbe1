"""What all tables share: nodes that follow a spiky function, and a compact way to store them."""

import itertools
from collections.abc import Callable

import numpy as np

from sidm_model.checks import Floats

# Each column's tolerance, given the nodes and the rows of a stretch
Tolerance = Callable[[Floats, Floats], Floats]


def _misfit(nodes: Floats, rows: Floats, allowed: Tolerance) -> float:
    """How far the inner nodes lie from the line through the outer two, in tolerances."""
    s = ((nodes[1:-1] - nodes[0]) / (nodes[-1] - nodes[0]))[:, None]
    errors = np.abs(rows[1:-1] - (1 - s) * rows[0] - s * rows[-1])
    return float((errors / allowed(nodes, rows)).max())


def refined_nodes(
    function: Callable[[float], Floats],
    seeds: Floats,
    allowed: Tolerance,
    shortest: Callable[[float], float],
) -> tuple[Floats, Floats]:
    """Nodes, and the function's row at each, from halving intervals until straight lines fit.

    `shortest(node)` is the interval that is not split further.
    """
    known = {node: function(node) for node in seeds}
    pending = list(itertools.pairwise(seeds))
    while pending:
        left, right = pending.pop()
        if right - left > shortest(left):
            middle = (left + right) / 2
            known[middle] = function(middle)
            three = [left, middle, right]
            # With the middle node kept, the error is a quarter of the one measured here.
            if _misfit(np.array(three), np.array([known[node] for node in three]), allowed) > 2:
                pending += [(left, middle), (middle, right)]
    nodes = np.array(sorted(known))
    return nodes, np.array([known[node] for node in nodes])


def needed_nodes(nodes: Floats, rows: Floats, allowed: Tolerance) -> np.ndarray:
    """A mask of the nodes that straight lines cannot do without."""
    needed = np.zeros(nodes.size, bool)
    needed[[0, -1]], start = True, 0
    for end in range(2, nodes.size):
        if _misfit(nodes[start : end + 1], rows[start : end + 1], allowed) > 1:
            start = end - 1
            needed[start] = True
    return needed


def pack(rows: Floats, quantum: float) -> np.ndarray:
    """Whole multiples of `quantum`, as second differences along each row, which compress well."""
    zero = np.int32(0)
    counts = np.rint(rows / quantum).astype(np.int32)
    return np.diff(np.diff(counts, prepend=zero), prepend=zero).T.copy()


def unpack(differences: np.ndarray, quantum: float) -> Floats:
    """The rows that were packed."""
    return quantum * differences.T.cumsum(axis=1).cumsum(axis=1)
