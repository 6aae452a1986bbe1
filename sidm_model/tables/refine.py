"""What all tables share: nodes that follow a spiky function, and a compact way to store them."""

import itertools
from collections.abc import Callable

import numpy as np

from sidm_model.checks import Floats


def refined_nodes(
    function: Callable[[float], Floats],
    seeds: Floats,
    allowed: Callable[[Floats, Floats], Floats],
    shortest: Callable[[float], float],
) -> tuple[Floats, Floats]:
    """Nodes, and the function's row at each, such that straight lines between them fit it.

    `allowed(nodes, rows)` gives each column's tolerance over a stretch, and `shortest(node)` the
    interval that is not split further. Intervals are halved, then idle nodes are dropped.
    """

    def misfit(nodes: Floats, rows: Floats) -> float:
        s = ((nodes[1:-1] - nodes[0]) / (nodes[-1] - nodes[0]))[:, None]
        errors = np.abs(rows[1:-1] - (1 - s) * rows[0] - s * rows[-1])
        return float((errors / allowed(nodes, rows)).max())

    known = {node: function(node) for node in seeds}
    pending = list(itertools.pairwise(seeds))
    while pending:
        left, right = pending.pop()
        if right - left > shortest(left):
            middle = (left + right) / 2
            known[middle] = function(middle)
            three = [left, middle, right]
            # With the middle node kept, the error is a quarter of the one measured here.
            if misfit(np.array(three), np.array([known[node] for node in three])) > 2:
                pending += [(left, middle), (middle, right)]

    nodes = np.array(sorted(known))
    rows = np.array([known[node] for node in nodes])
    kept = [0]
    for end in range(2, nodes.size):
        if misfit(nodes[kept[-1] : end + 1], rows[kept[-1] : end + 1]) > 1:
            kept.append(end - 1)
    kept = sorted({*kept, nodes.size - 1})
    return nodes[kept], rows[kept]


def pack(rows: Floats, quantum: float) -> np.ndarray:
    """Whole multiples of `quantum`, as second differences along each row, which compress well."""
    zero = np.int32(0)
    counts = np.rint(rows / quantum).astype(np.int32)
    return np.diff(np.diff(counts, prepend=zero), prepend=zero).T.copy()


def unpack(differences: np.ndarray, quantum: float) -> Floats:
    """The rows that were packed."""
    return quantum * differences.T.cumsum(axis=1).cumsum(axis=1)
