"""Who becomes a parent."""

from collections.abc import Sequence

from .choice import Chooser
from .crowding import Distance, crowding_distances
from .dominance import ranks
from .vectors import Vector

Standings = tuple[tuple[int, Distance], ...]
"""For each member, what a tournament compares; the larger wins."""


def standings(vectors: Sequence[Vector], choose: Chooser) -> Standings:
    """Each member's layer in the population, negated, and its crowding distance there. They last for a generation.

    >>> from .choice import First
    >>> standings([(1, 1), (0, 0)], First())
    ((-1, inf), (-2, inf))
    """
    rank, found = ranks(vectors), dict[int, Distance]()
    for layer in sorted(set(rank)):
        rows = [row for row, own in enumerate(rank) if own == layer]
        found |= zip(rows, crowding_distances([vectors[row] for row in rows], choose))
    return tuple((-layer, found[row]) for row, layer in enumerate(rank))


def tournament(standing: Standings, choose: Chooser) -> int:
    """The row that wins among two, drawn with replacement. In a tie the first wins, which is as good as a coin.

    >>> from .choice import outcomes
    >>> outcomes(lambda choose: tournament(((-1, 0), (-2, 0)), choose))[1]
    Fraction(1, 4)
    """
    return max(choose(range(len(standing))), choose(range(len(standing))), key=standing.__getitem__)


def turns(size: int, dedup: str, choose: Chooser) -> list[int]:
    """Fair selection: each row once. Where only the first of two equal vectors enters, chance orders them.

    >>> from .choice import First
    >>> turns(3, "none", First())
    [0, 1, 2]
    """
    left = list(range(size))
    return [left.pop(choose(range(len(left)))) for _ in range(size)] if dedup == "phenotype" else left
