"""Deb's constrained domination. A violation is 0 for a feasible point, and ∞ stands for a failed evaluation."""

from collections.abc import Sequence

from .dominance import dominates
from .vectors import Vector


def constrained_dominates(x: Vector, violation_of_x: float, y: Vector, violation_of_y: float) -> bool:
    """The smaller violation wins. Only between feasible points do the objectives count.

    >>> constrained_dominates((0, 0), 0, (9, 9), 0.1), constrained_dominates((9, 9), 2, (0, 0), 2)
    (True, False)
    """
    return dominates(x, y) if violation_of_x == violation_of_y == 0 else violation_of_x < violation_of_y


def constrained_ranks(vectors: Sequence[Vector], violations: Sequence[float]) -> list[int]:
    """Each row's layer under that relation. The first is 1.

    >>> constrained_ranks([(9, 9), (1, 2), (2, 1), (0, 0)], [5, 0, 0, 0.1])
    [3, 1, 1, 2]
    """
    points = list(zip(vectors, violations, strict=True))
    rank: dict[int, int] = {}
    while left := [row for row in range(len(points)) if row not in rank]:
        layer = [x for x in left if not any(constrained_dominates(*points[y], *points[x]) for y in left)]
        rank |= dict.fromkeys(layer, max(rank.values(), default=0) + 1)
    return [rank[row] for row in range(len(points))]
