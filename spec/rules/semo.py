"""SEMO and GSEMO (Algorithm 1)."""

from collections.abc import Collection, Sequence

from ..choice import Chooser
from ..dominance import dominates, weakly_dominates
from ..rule import Algorithm, Rule, Scores
from ..vectors import Vector


class Dominance(Rule):
    """The offspring stays unless it is dominated, and then removes the earlier members that it weakly dominates.

    >>> from ..choice import First
    >>> Dominance().rows([(1, 3), (2, 1), (2, 2)], 1, First()), Dominance().rows([(1, 3), (1, 2)], 1, First())
    ((0, 2), (0,))
    """

    fixed_size = False

    def rows(self, vectors: Sequence[Vector], mu: int, choose: Chooser) -> tuple[int, ...]:
        *members, child = vectors
        if any(dominates(x, child) for x in members):
            return tuple(range(len(members)))
        return (*(row for row, x in enumerate(members) if not weakly_dominates(child, x)), len(members))

    def explain(self, vectors: Sequence[Vector], mu: int, kept: Collection[int]) -> Scores:
        return Scores("Whatever is dominated goes.")


SEMO = Algorithm("SEMO", Dominance, steady_state=True, mutation="local", otherwise="gsemo")
GSEMO = Algorithm("GSEMO", Dominance, steady_state=True)
