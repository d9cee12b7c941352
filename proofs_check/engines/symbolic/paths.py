"""Taking every way through a function: it is run once for each, and forks at a choice or at an open sign."""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn, TypeVar

from ....spec.choice import Chooser
from ....spec.errors import Escape
from ....spec.vectors import Rational
from ...usercode.places import place_of
from .algebra import NEGATIVE, POSITIVE, ZERO, Factor, Point, Term, sign_of
from .solving import Conditions, Solver

T = TypeVar("T")
_MOST_FORKS = 400
_MIRRORED = [0, 4, 2, 6, 1, 5, 3, 7]


class Stop(Escape):
    """Ends a path: a condition on its inputs is false, or a value has leaked."""


class _Branch(NamedTuple):
    taken: Any
    samples: int
    point: Point | None
    """A point on the path, if no sample is and the solver gave one."""


Fork = tuple[object, list[_Branch]]


def possible_options(options: Sequence[T], weights: Sequence[Rational]) -> list[T]:
    """Each once. They are compared and not hashed, as they may hold symbols."""
    found, distinct = list[T](), type(options) is range
    for option, weight in zip(options, weights):
        if weight and (distinct or option not in found):
            found.append(option)
    return found


class Path(Chooser):
    """One run. It follows the forks of the run before, up to the last that has a branch left."""

    def __init__(self, solver: Solver, forks: list[Fork]) -> None:
        self.solver, self.ring, self._forks, self._depth = solver, solver.ring, forks, 0
        self._signs: dict[Factor, int] = {}
        self._samples, self._point = (1 << len(self.ring.samples)) - 1, None
        self.picks: list[tuple[int, int]] = []
        """For each choice, the option taken and the number of them."""
        self.leak = ""
        self.rounds = False
        """A real run would compute with floats here."""
        self.hashed_at = ""
        """Where a user's code first hashed a vector."""
        self.plain_vectors: Sequence[tuple[Any, ...]] = ()

    @property
    def conditions(self) -> Conditions:
        return frozenset(self._signs.items())

    @property
    def point(self) -> Point | None:
        """Values of the variables that take this path, small ones if possible."""
        return self.ring.samples[(self._samples & -self._samples).bit_length() - 1] if self._samples else self._point

    def stop(self, leak: str) -> NoReturn:
        """The leak is noted first, because the code may swallow the exception."""
        self.leak = self.leak or leak
        raise Stop

    def _fork(self, question: object, branches: Callable[[], list[_Branch]]) -> Any:
        if self._depth == _MOST_FORKS // 2:
            self._busy_at = place_of(sys._getframe())
        if self._depth == len(self._forks):
            if self._depth > _MOST_FORKS:
                self.stop(f"{self._busy_at}: over {_MOST_FORKS} decisions in one run; do not loop up to a value")
            self._forks.append((question, branches()))
        asked, left = self._forks[self._depth]
        if asked != question:
            self.stop("the code took another way when it was run again; remove any cache or other state")
        if not left:  # the solver could not rule this path out before, but now has
            raise Stop
        taken, self._samples, self._point = left[-1]
        self._depth += 1
        return taken

    def weighted(self, options: Sequence[T], weights: Sequence[Rational]) -> T:
        count = len(possible := possible_options(options, weights))
        pick = self._fork(count, lambda: [_Branch(i, self._samples, self._point) for i in reversed(range(count))])
        self.picks.append((pick, count))
        return possible[pick]

    def _branches(self, factor: Factor, *sets: int) -> Iterator[_Branch]:
        for signs in sets:
            if samples := self._samples & factor.samples[signs]:
                yield _Branch(signs, samples, None)
            elif self._point and sign_of(factor.at(self._point)) & signs:
                yield _Branch(signs, 0, self._point)
            elif found := self.solver.point(frozenset((self._signs | {factor: signs}).items())):
                yield _Branch(signs, 0, None if found is True else found)

    def _has(self, factor: Factor, wanted: int) -> bool:
        signs = self._signs.get(factor, factor.signs)
        if (inside := signs & wanted) and (outside := signs & ~wanted):
            signs = self._fork((factor, wanted), lambda: list(self._branches(factor, inside, outside)))
            self._signs[factor] = signs
        return bool(signs & wanted)

    def decide(self, term: Term, wanted: int) -> bool:
        """Whether the term has one of these signs on this path."""
        sign, factors = term.factors or self.ring.factored(term)
        if len(factors) == 1 and factors[0][1]:
            return self._has(factors[0][0], wanted if sign == POSITIVE else _MIRRORED[wanted])
        if any(self._has(factor, ZERO) for factor, _ in factors):
            return bool(wanted & ZERO)
        for factor, odd in factors if wanted & ~ZERO not in (0, NEGATIVE | POSITIVE) else ():
            if odd and self._has(factor, NEGATIVE):
                sign = _MIRRORED[sign]
        return bool(wanted & sign)


def paths(solver: Solver) -> Iterator[Path]:
    """Run the function on each of these in turn."""
    forks: list[Fork] = []
    while True:
        yield Path(solver, forks)
        while forks and len(forks[-1][1]) <= 1:
            forks.pop()
        if not forks:
            return
        forks[-1][1].pop()


class Repeating(Chooser):
    """Makes a path's choices again. `agrees` says whether it was offered the same ones."""

    def __init__(self, picks: Sequence[tuple[int, int]]) -> None:
        self.left, self._same = list(reversed(picks)), True

    @property
    def agrees(self) -> bool:
        return self._same and not self.left

    def weighted(self, options: Sequence[T], weights: Sequence[Rational]) -> T:
        possible, (pick, count) = possible_options(options, weights), self.left.pop() if self.left else (0, 0)
        self._same &= count == len(possible)
        return possible[pick % len(possible)]
