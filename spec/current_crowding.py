"""The current crowding distance: Algorithm 2 of Li, Zhang, Zheng and Doerr.

The layer is sorted once for each objective, ties uniformly. Members then go one by one, and their neighbours in those
orders get new distances. Of equal values only the first and the last get anything, so the order of the others is drawn
only when one of those two has gone. That gives the same distribution, and far fewer cases to list.
"""

from collections.abc import Sequence
from functools import partial
from itertools import groupby, pairwise
from math import inf, prod
from typing import NamedTuple

from .choice import Chooser
from .crowding import Distance, break_tie, spans
from .vectors import Member, Multiset, Rational, Vector


class Placed(NamedTuple):
    vector: Vector
    ends: tuple[bool, ...]
    """For each objective in turn, whether it is the first and whether it is the last of those with its value."""
    member: Member


Layer = tuple[Placed, ...]


def _runs(k: int, layer: Layer) -> list[list[Placed]]:
    def value(placed: Placed) -> Rational:
        return placed.vector[k]

    return [list(run) for _, run in groupby(sorted(layer, key=value), value)]


def _name_ends(k: int, layer: Layer, choose: Chooser) -> Layer:
    """Give each run of equal values in objective k the first or last member that it lacks."""
    runs = _runs(k, layer)
    for run in runs:
        for end, other in ((2 * k, 2 * k + 1), (2 * k + 1, 2 * k)):
            if not any(placed.ends[end] for placed in run):
                chosen = choose([placed for placed in run if not placed.ends[other]] or run)
                run[run.index(chosen)] = chosen._replace(ends=(*chosen.ends[:end], True, *chosen.ends[end + 1 :]))
    return tuple(sorted(placed for run in runs for placed in run))


def current_distances(layer: Layer, sides: Sequence[Rational]) -> list[Distance]:
    """Equation 1 for each member, times the product of the `sides`.

    >>> current_distances(tuple(Placed((value,), (True, True), Member((value,))) for value in (0, 1, 5)), [5])
    [inf, 5, inf]
    """
    totals: dict[int, Distance] = dict.fromkeys(map(id, layer), 0)
    for k in range(len(sides)):
        runs = _runs(k, layer)
        weight = prod([*sides[:k], *sides[k + 1 :]])
        gaps = [inf, *[(above[0].vector[k] - below[0].vector[k]) * weight for below, above in pairwise(runs)], inf]
        for i, run in enumerate(runs):
            for placed in run:
                for gap, at_that_end in zip(gaps[i : i + 2], placed.ends[2 * k :]):
                    if at_that_end:
                        totals[id(placed)] = inf if inf in (gap, totals[id(placed)]) else totals[id(placed)] + gap
    return [totals[id(placed)] for placed in layer]


def _remove_one(sides: Sequence[Rational], ties: str, layer: Layer, choose: Chooser) -> Layer:
    least = min(distances := current_distances(layer, sides))
    tied = [placed for placed, distance in zip(layer, distances) if distance == least]
    left = (
        *(placed for placed, distance in zip(layer, distances) if distance != least),
        *break_tie(tied, len(tied) - 1, ties, choose),
    )
    for k in range(len(sides)):
        left = _name_ends(k, left, choose)
    return left


def pruned(layer: Sequence[Member], count: int, choose: Chooser, ties: str = "uniform") -> Multiset:
    """The `count` members that are left when each time one with the least current distance goes.

    >>> from .choice import First
    >>> from .vectors import numbered
    >>> [member.tag for member in pruned(numbered([(0, 9), (3, 6), (4, 5), (5, 4), (9, 0)]), 3, First())]
    [0, 3, 4]
    """
    sides = spans(layer)
    stages = [partial(_name_ends, k) for k in range(len(sides))]
    stages += [partial(_remove_one, sides, ties)] * (len(layer) - count)
    unplaced = tuple(sorted(Placed(member.vector, (False, False) * len(sides), member) for member in layer))
    return choose.chain(unplaced, [*stages, lambda left, _: tuple(sorted(placed.member for placed in left))])
