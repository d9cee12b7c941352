"""Dominance and non-dominated sorting (Definition 1, Section 4)."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from operator import ge

from .scope import remembered
from .vectors import Member, Rows, Vector, exact


def weakly_dominates(x: Vector, y: Vector) -> bool:
    """x ⪰ y: no objective of x is worse (Definition 1).

    >>> weakly_dominates((2, 1), (2, 1)), weakly_dominates((2, 1), (1, 2))
    (True, False)
    """
    return all(map(ge, x, y))


def dominates(x: Vector, y: Vector) -> bool:
    """x ≻ y: no objective of x is worse and one is better (Definition 1).

    >>> dominates((2, 1), (1, 1)), dominates((2, 1), (2, 1))
    (True, False)
    """
    return x != y and weakly_dominates(x, y)


def pareto_front(vectors: Iterable[Vector]) -> frozenset[Vector]:
    """The vectors that no other dominates (Definition 1).

    >>> sorted(pareto_front([(3, 1), (1, 3), (1, 1), (3, 1)]))
    [(1, 3), (3, 1)]
    """
    distinct = set(vectors)
    return frozenset([y for y in distinct if not any(map(dominates, distinct, repeat(y)))])


@remembered(4096)
def _fronts(vectors: frozenset[Vector]) -> tuple[frozenset[Vector], ...]:
    fronts = []
    while vectors:
        fronts.append(pareto_front(vectors))
        vectors -= fronts[-1]
    return tuple(fronts)


def layers(pool: Sequence[Member]) -> list[list[Member]]:
    """Non-dominated sorting: the front, then the front of what is left, and so on (Section 4).

    >>> [[m.tag for m in layer] for layer in layers([Member((0, 0), "a"), Member((1, 1), "b")])]
    [['b'], ['a']]
    """
    return [[m for m in pool if m.vector in front] for front in _fronts(frozenset([m.vector for m in pool]))]


def ranks(F: Rows) -> list[int]:
    """The layer of each row, the first being 1 (Section 4). Infinite values are allowed.

    >>> ranks([(3, 1), (1, 3), (2, 0), (1, 1)])
    [1, 1, 2, 2]
    """
    vectors = exact(F, allow_infinite=True)
    rank = {vector: i for i, front in enumerate(_fronts(frozenset(vectors)), 1) for vector in front}
    return [rank[vector] for vector in vectors]


def split(pool: Sequence[Member], mu: int) -> tuple[list[Member], list[Member]]:
    """Y, the layers that leave room in a population of μ, and the critical layer after them (Algorithm 2).

    >>> split([Member((0, 0)), Member((1, 1)), Member((2, 2))], 2)
    ([Member(vector=(2, 2), tag=None)], [Member(vector=(1, 1), tag=None)])
    """
    certain: list[Member] = []
    for layer in layers(pool):
        if len(certain) + len(layer) >= mu:
            return certain, layer
        certain += layer
    raise ValueError(f"a pool of {len(pool)} cannot fill a population of {mu}")
