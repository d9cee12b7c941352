"""Finding stages that `levels` accepts, by asking the solver. Nothing here has to be trusted."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations
from operator import add
from typing import NamedTuple

from ....spec.errors import LimitReached
from ...claims.effort import Effort
from ..facts import Obligation
from .levels import AT, Key, Levels, Moves

MOST_BITS = 64
_MOST_COUNTED, _STEPS = 6, 15_000_000
Obligations = Callable[[Moves], list[Obligation]]


class LevelStage(NamedTuple):
    goal: str
    moves: Moves
    obligations: Sequence[Obligation]


class Plan(NamedTuple):
    lemma: str
    stages: Sequence[LevelStage]

    @property
    def cost(self) -> tuple[int, ...]:
        """What orders plans as their bounds are ordered at large n."""
        moves = [stage.moves for stage in self.stages]
        sizes = [
            (own.reach or MOST_BITS) + (own.jumps is None)
            for own in moves
            for _ in range(own.jumps != 0 and (own.jumps or 1))
        ]
        return *sorted(sizes, reverse=True), 0, sum(len(own.walks) for own in moves)


class LevelSearch:
    def __init__(self, levels: Levels, effort: Effort, *, jumps: bool, open_gap: bool) -> None:
        self.levels, self.effort, self.open_gap = levels, effort, open_gap
        self.jumps, self._patience = jumps and levels.landscape.of_ones, 2

    def _holds(self, obligations: Sequence[Obligation]) -> bool:
        """Where z3 gives up other stages may do, but if it keeps doing so the search ends."""
        try:
            return all(each.validity.solve(self.effort, _STEPS) == "unsat" for each in obligations)
        except LimitReached:
            self._patience -= 1
            self.effort.check_clock()
            if not self._patience:
                raise
            return False

    def _least_reach(self, works: Callable[[int], bool]) -> int | None:
        """By doubling, and then by halving the difference."""
        if (high := next((reach for reach in (2, 4, 16, MOST_BITS) if works(reach)), None)) is None:
            return None
        low = 1
        while high - low > 1:
            low, high = (low, middle) if works(middle := (low + high) // 2) else (middle, high)
        return high

    def _stage(self, goal: str, obligations: Obligations) -> LevelStage | None:
        """With the shortest jumps, then the fewest, and then the fewest walks."""

        def works(moves: Moves) -> bool:
            return self._holds(obligations(moves))

        def with_fewest_walks(moves: Moves) -> LevelStage | None:
            subsets = (walks for size in range(len(moves.walks) + 1) for walks in combinations(moves.walks, size))
            options = ((own, obligations(own)) for own in (moves._replace(walks=walks) for walks in subsets))
            return next((LevelStage(goal, own, shown) for own, shown in options if self._holds(shown)), None)

        moves = Moves(self.levels.landscape.walks)
        if not self._holds(obligations(moves)[:1]):  # no move bears on the first
            return None
        if not self.jumps or works(moves):
            return with_fewest_walks(moves)
        free = moves._replace(reach=None, jumps=None)
        if not (self.open_gap and works(free)):
            if not (reach := self._least_reach(lambda reach: works(free._replace(reach=reach)))):
                return None
            free = free._replace(reach=reach)
        counted = (free._replace(jumps=count) for count in range(1, _MOST_COUNTED + 1))
        return with_fewest_walks(next(filter(works, counted), free))

    def _keys(self) -> tuple[list[Key], Key]:
        """Each objective, and their sum."""
        vector = self.levels.vector
        places = range(len(vector((AT.n,) * len(self.levels.landscape.variables))))
        keys = [Key(f"objective {place + 1}", lambda x, place=place: [vector(x)[place]]) for place in places]
        return keys, Key("the objectives' sum", lambda x: [reduce(add, vector(x))])

    def by_extremes(self) -> Plan | None:
        if not self.levels.landscape.of_ones:
            return None
        up, down = (Moves([walk]) for walk in self.levels.landscape.walks)
        if not self._holds(shown := self.levels.to_both_ends(Key("the ones", lambda x: x), up, down)):
            return None
        stages = [
            LevelStage("raise the most ones until 1ⁿ is held", up, shown),
            LevelStage("raise the most zeros until 0ⁿ is held", down, ()),
        ]
        return Plan("extremes-survive", stages)

    def _along(self, key: Key, *, falling: bool) -> LevelStage | None:
        goal = f"go from each optimal vector to the next with {'less' if falling else 'more'} of {key.name}"
        return self._stage(goal, partial(self.levels.along_the_front, key.reversed() if falling else key))

    def _plans(self) -> Iterator[Plan]:
        """To an end of the front and back along it; or to any optimal string, and from there both ways."""
        objectives, total = self._keys()
        rows = [*objectives[:2], *[Key("the ones", lambda x: x)] * self.levels.landscape.of_ones]
        row = next(((key, back) for key in rows if (back := self._along(key, falling=True))), None)
        if row is None:
            return
        (along, back), forth = row, None
        then_sum = [
            Key(f"{key.name}, and then the sum,", lambda x, key=key: [*key.of(x), *total.of(x)]) for key in objectives
        ]
        for key in (objectives[0], then_sum[0]):
            goal = f"raise the best of {key.name} until the front's end is held"
            if first := self._stage(goal, partial(self.levels.to_the_front, key, end=along)):
                yield Plan("first-layer-survives", [first, back])
                break
        for key in (total, *then_sum) if (forth := self._along(along, falling=False)) else ():
            goal = f"raise the best of {key.name} until an optimal string is held"
            if forth and (first := self._stage(goal, partial(self.levels.to_the_front, key, end=None))):
                yield Plan("first-layer-survives", [first, forth, back])
                if first.moves.jumps == 0:
                    break

    def by_first_layer(self) -> Plan | None:
        best = None
        for plan in self._plans():
            best = min(best or plan, plan, key=lambda each: each.cost)
            if best.cost[0] == 0:
                break
        return best
