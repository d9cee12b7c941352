"""The Markov chain of a model: every state reachable before the Pareto front is covered."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np
from flint import fmpq

from ....impl.words import Array
from ....spec.errors import LimitReached
from ....spec.model import Model
from ...claims.effort import Effort, Unsound
from ...reductions.alphabets import Letters
from ...reductions.bit_strings import Move
from .generation import Generations, merged
from .lumping import MAX_STATES, Orbits, alphabet_for
from .quick import Antichains, Patterns, Successors, by_antichains, by_patterns

_BATCH, _SAMPLE = 2**14, 8


def _rational(value: Fraction) -> Any:
    return fmpq(value.numerator, value.denominator)


class Chain:
    """States are numbered breadth first. A solved state has no row."""

    def __init__(self, model: Model, lumping: str, effort: Effort, *, exact: bool, quick: bool = False) -> None:
        self.model, self.exact, self.alphabet = model, exact, alphabet_for(model, lumping)
        self.generations = Generations(self.alphabet, _rational if exact else float, effort.tick)
        self._orbits = Orbits(model) if lumping == "bit permutations" else None
        self.states: list[Letters] = []
        self.parent: list[int] = []
        self.rows: dict[int, Successors] = {}
        self._number: dict[Letters, int] = {}
        self.initial = self._numbered(*self._start(), -1)
        rows_of, batch = self._way(lumping) if quick and not exact else (self._plain_rows, 1)
        places = {vector: place for place, vector in enumerate(self.generations.vectors)}
        goal = {places.get(vector) for vector in model.front}
        kinds = self.generations.kind.tolist()
        done = 0
        while numbers := range(done, min(done + batch, len(self.states))):  # the states grow in number as they are read
            effort.tick()
            if len(self.states) > min(effort.max_states, 2 * MAX_STATES):
                raise LimitReached(f"the chain has more than {len(self.states) - 1:,} states")
            if unsolved := [i for i in numbers if not goal.issubset(map(kinds.__getitem__, self.states[i]))]:
                self.rows |= zip(unsolved, rows_of([self.states[i] for i in unsolved], unsolved))
            if (done := numbers.stop) % 16 == 0:
                effort.report(f"{done:,} of {len(self.states):,} states so far")
        if rows_of != self._plain_rows:
            self._check_sample(Random(effort.seed))

    def _way(self, lumping: str) -> tuple[Callable[[Sequence[Letters], Sequence[int]], list[Successors]], int]:
        """What makes the rows, and for how many states at once."""
        if by_antichains(self.model, lumping, self.alphabet.size):
            return Antichains(self.generations, self._number_of).rows, _BATCH
        if by_patterns(self.model, lumping, self.alphabet.size):
            return Patterns(self.generations, self._numbers_of, permuted=bool(self._orbits)).rows, 1
        return self._plain_rows, 1

    def _plain_rows(self, states: Sequence[Letters], numbers: Sequence[int]) -> list[Successors]:
        return [self._numbered(*merged(*self.generations.following(s)[2:]), i) for s, i in zip(states, numbers)]

    def _check_sample(self, generator: Random) -> None:
        for number in generator.sample(list(self.rows), min(len(self.rows), _SAMPLE)):
            targets, chances = self._plain_rows([self.states[number]], [number])[0]
            own_targets, own = self.rows[number]
            order = np.argsort(targets)
            if not (np.array_equal(targets[order], own_targets) and np.allclose(chances[order], own, 1e-12, 0)):
                raise Unsound(f"the compiled chain disagrees with spec in state {number}")

    def _lumped(self, rows: Array) -> Array:
        if self._orbits:
            return self._orbits.representatives(rows)
        return rows if self.generations.ordered else np.sort(rows, axis=1)

    def _start(self) -> tuple[Array, Array]:
        """P₀, member by member. Lumping a part of it is exact, because the next member is uniform."""
        letters = np.array(self.alphabet.starters)
        generations = self.generations
        counts = [self.alphabet.count(letter) for letter in self.alphabet.starters]
        chances = generations.array(Fraction(count, sum(counts)) for count in counts)
        rows = np.zeros((1, 0), np.int64)
        weights = generations.array([Fraction(1)])
        for _ in range(self.model.mu):
            weights = np.repeat(weights, len(letters)) * np.tile(chances, len(rows))
            rows = np.column_stack([np.repeat(rows, len(letters), axis=0), np.tile(letters, len(rows))])
            rows, weights = merged(self._lumped(rows), weights)
        return rows, weights

    def _letters(self, row: list[int]) -> Letters:
        return tuple(row[: row.index(self.alphabet.size)] if self.alphabet.size in row else row)

    def _number_of(self, state: Letters, parent: int) -> int:
        if state not in self._number:
            self._number[state] = len(self.states)
            self.states.append(state)
            self.parent.append(parent)
        return self._number[state]

    def _numbers_of(self, rows: Array, parent: int) -> Array:
        return np.array([self._number_of(self._letters(row), parent) for row in self._lumped(rows).tolist()])

    def _numbered(self, rows: Array, weights: Array, parent: int) -> Successors:
        rows, weights = merged(self._lumped(rows), weights)
        return np.array([self._number_of(self._letters(row), parent) for row in rows.tolist()], np.int32), weights

    def trace(self, number: int) -> tuple[Letters, list[Move]]:
        """A shortest way into a state, and one step on from it, in letters that are not relabelled on the way."""
        path = [number]
        while self.parent[path[0]] >= 0:
            path.insert(0, self.parent[path[0]])
        start = state = self.states[path[0]]
        moves: list[Move] = []
        for target in [*path[1:], None]:
            broods, brood, survivors, _ = self.generations.following(state)
            reached = map(self._letters, self._lumped(survivors).tolist())
            i = next(i for i, letters in enumerate(reached) if target is None or letters == self.states[target])
            state = self._letters(survivors[i].tolist())
            moves.append((self._letters(broods[brood[i]].tolist()), state))
        return start, moves
