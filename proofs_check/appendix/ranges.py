"""A stage's levels as ranges of the number of ones. They are guessed at some sizes, and confirmed for all."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count, groupby
from typing import NamedTuple, cast

from ...spec.dominance import weakly_dominates
from ..claims.effort import Effort, Unsuitable
from ..claims.formulas import GAP, N
from ..notation.tidying import tidy
from ..proofs.logic import Number, Truth, all_of, any_of, floored, implies
from ..proofs.runtimes.landscapes import Kind, Size
from ..proofs.runtimes.level_search import LevelStage, Measure
from ..proofs.runtimes.levels import AT, Levels
from ..solvers.queries import Query

_PERIOD = 60
"""Slopes are read off sizes that are so far apart, which finds each whose denominator divides it."""
_GAP, _MOST_ROWS, _STEPS = 3, 12, 5_000_000
_MORE_N = (0, 1, 2, 3, 4, 6, 10, 20, _PERIOD)


class Move(NamedTuple):
    """Flipping some zeros, or some ones."""

    upwards: bool
    bits: int | None
    """None stands for the gap k."""

    def result(self, ones: Number, gap: Number) -> Number:
        bits = gap if self.bits is None else self.bits
        return ones + bits if self.upwards else ones - bits


class Limit(NamedTuple):
    """⌊(slope·n + by_gap·k + offset)/divisor⌋."""

    slope: int
    by_gap: int
    offset: int
    divisor: int

    @property
    def for_solver(self) -> Number:
        return floored(self.slope * AT.n + self.by_gap * AT.gap + self.offset, self.divisor)

    @property
    def text(self) -> str:
        above = tidy(self.slope * N + self.by_gap * GAP + self.offset)
        return str(above) if self.divisor == 1 else f"⌊{above / self.divisor}⌋"


class Stretch(NamedTuple):
    low: Limit
    high: Limit
    move: Move


class LevelRanges(NamedTuple):
    stretches: Sequence[Stretch]
    least_n: int
    query: Query


class _Run(NamedTuple):
    low: int
    high: int
    move: Move


def _moves(stage: LevelStage) -> Iterator[Move]:
    """Those that the stage's bound pays for, the likeliest first."""
    start = cast(Kind, (0,))
    for walk in stage.moves.walks:
        yield Move(cast(int, walk.result(start, AT)[0]) > 0, 1)
    if stage.moves.jumps != 0:
        for bits in [None] if stage.moves.reach is None else range(2, stage.moves.reach + 1):
            yield from (Move(True, bits), Move(False, bits))


class _OneSize:
    """The stage at one n, in plain numbers."""

    def __init__(self, levels: Levels, stage: LevelStage, n: int, gap: int) -> None:
        self._stage, self._gap = stage, cast(Number, gap)
        at = Size(cast(Number, n), self._gap)
        self._vectors = [cast(tuple[int, ...], levels.landscape.vector((cast(Number, i),), at)) for i in range(n + 1)]
        self._keys = self._measured(stage.aim.measure)
        self._front = [i for i, own in enumerate(self._vectors) if not self._is_dominated(own)]
        self._goal = self._front
        if stage.aim.end:
            ends = self._measured(stage.aim.end)
            self._goal = [i for i in self._front if ends[i] == max(ends)]

    def _is_dominated(self, vector: tuple[int, ...]) -> bool:
        return any(other != vector and weakly_dominates(other, vector) for other in self._vectors)

    def _measured(self, measure: Measure) -> list[list[int]]:
        def vector(x: Kind) -> Sequence[Number]:
            return cast(Sequence[Number], self._vectors[cast(int, x[0])])

        return [cast(list[int], measure.of((cast(Number, i),), vector)) for i in range(len(self._vectors))]

    def _targets(self, ones: int) -> list[int]:
        keys = self._keys
        if not self._stage.aim.along_the_front:
            return [] if ones in self._goal else [i for i, key in enumerate(keys) if key > keys[ones]]
        ahead = [i for i in self._front if ones in self._front and keys[i] > keys[ones]]
        following = min((keys[i] for i in ahead), default=None)
        return [i for i in ahead if keys[i] == following]

    def _move(self, ones: int) -> Move | None:
        targets = self._targets(ones)
        moves = _moves(self._stage)
        return next((move for move in moves if move.result(cast(Number, ones), self._gap) in targets), None)

    def runs(self) -> list[_Run]:
        found = []
        for move, run in groupby(range(len(self._vectors)), self._move):
            ones = list(run)
            found += [_Run(ones[0], ones[-1], move)] if move else []
        return found


def _guessed(levels: Levels, stage: LevelStage, start: int, *, open_gap: bool) -> list[Stretch]:
    gap = _GAP if open_gap else 1
    first = _OneSize(levels, stage, start, gap).runs()

    def runs_at(n: int, gap: int) -> list[_Run]:
        found = _OneSize(levels, stage, n, gap).runs()
        if len(found) > _MOST_ROWS or [run.move for run in found] != [run.move for run in first]:
            raise Unsuitable("its ranges change with n")
        return found

    far = runs_at(start + _PERIOD, gap)
    wider = runs_at(start, gap + 1) if open_gap else first
    nearby = [first]

    def limit(row: int, side: int) -> Limit:
        here = cast(int, first[row][side])
        slope = Fraction(cast(int, far[row][side]) - here, _PERIOD)
        divisor = slope.denominator
        by_gap = (cast(int, wider[row][side]) - here) * divisor
        while len(nearby) < divisor:
            nearby.append(runs_at(start + len(nearby), gap))
        ends = (cast(int, runs[row][side]) for runs in nearby)
        offset = max(divisor * end - slope.numerator * n for n, end in zip(count(start), ends)) - by_gap * gap
        return Limit(slope.numerator, by_gap, offset, divisor)

    return [Stretch(limit(row, 0), limit(row, 1), run.move) for row, run in enumerate(first)]


def _query(levels: Levels, stage: LevelStage, stretches: Sequence[Stretch], least_n: int) -> Query:
    """Each string that has to move is in some range, and the move of each range that it is in leads on."""
    kinds = x, z = levels.kind("x"), levels.kind("z")
    needed, good = stage.aim.need(x, z)

    def is_within(stretch: Stretch) -> Truth:
        return all_of(x[0] >= stretch.low.for_solver, x[0] <= stretch.high.for_solver)

    def leads_on(stretch: Stretch) -> Truth:
        y = (stretch.move.result(x[0], AT.gap),)
        return implies(is_within(stretch), all_of(levels.exists(y), good(y)))

    is_right = all_of(any_of(*map(is_within, stretches)), *map(leads_on, stretches))
    goal = implies(all_of(AT.n >= least_n, needed), is_right)
    return levels.shown("table-of-levels", "Each row of the table gives a move that leads on.", kinds, goal).validity


def level_ranges(levels: Levels, stage: LevelStage, first_n: int, effort: Effort, *, open_gap: bool) -> LevelRanges:
    """From as small an n as is soon found. It raises `Unsuitable` if the solver confirms no table."""
    if not levels.landscape.of_ones or first_n > 10 * _PERIOD:
        raise Unsuitable("its levels are not tried as ranges")
    stretches = _guessed(levels, stage, max(first_n, _PERIOD), open_gap=open_gap)
    for more in _MORE_N:
        query = _query(levels, stage, stretches, first_n + more)
        if query.solve(effort, _STEPS) == "unsat":
            return LevelRanges(stretches, first_n + more, query)
    raise Unsuitable("no table of ranges was confirmed")
