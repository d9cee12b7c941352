"""The Markov chain of a model: every state reachable before the Pareto front is covered."""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from ....impl.words import Array
from ....spec.errors import LimitReached
from ....spec.model import Model
from ...claims.effort import Effort
from ...reductions.alphabets import Letters
from ...reductions.bit_strings import Move
from .generation import Generations, merged
from .lumping import MAX_STATES, Orbits, alphabet_for


def _rational(value: Fraction) -> Any:
    return fmpq(value.numerator, value.denominator)


class Chain:
    """States are numbered breadth first. A solved state has no row."""

    def __init__(self, model: Model, lumping: str, effort: Effort, *, exact: bool) -> None:
        self.model, self.exact, self.alphabet = model, exact, alphabet_for(model, lumping)
        self.generations = Generations(self.alphabet, _rational if exact else float, effort.tick)
        self._orbits = Orbits(model) if lumping == "bit permutations" else None
        self.states: list[Letters] = []
        self.parent: list[int] = []
        self.rows: dict[int, tuple[Array, Array]] = {}
        self._number: dict[Letters, int] = {}
        self.initial = self._numbered(*self._start(), -1)
        goal, vectors = model.front, self.alphabet.vectors
        for number, state in enumerate(self.states):  # grows as it is read
            effort.tick()
            if len(self.states) > min(effort.max_states, 2 * MAX_STATES):
                raise LimitReached(f"the chain has more than {len(self.states) - 1:,} states")
            if not goal <= {vectors[letter] for letter in state}:
                self.rows[number] = self._numbered(*merged(*self.generations.following(state)[2:]), number)
            if number % 16 == 0:
                effort.report(f"{number:,} of {len(self.states):,} states so far")

    def _lumped(self, rows: Array) -> Array:
        if self._orbits:
            return self._orbits.representatives(rows)
        return rows if self.generations.ordered else np.sort(rows, axis=1)

    def _start(self) -> tuple[Array, Array]:
        """P₀, member by member. Lumping a part of it is exact, because the next member is uniform."""
        letters, generations = np.array(self.alphabet.starters), self.generations
        counts = [self.alphabet.count(letter) for letter in self.alphabet.starters]
        chances = generations.array(Fraction(count, sum(counts)) for count in counts)
        rows, weights = np.zeros((1, 0), np.int64), generations.array([Fraction(1)])
        for _ in range(self.model.mu):
            weights = np.repeat(weights, len(letters)) * np.tile(chances, len(rows))
            rows = np.column_stack([np.repeat(rows, len(letters), axis=0), np.tile(letters, len(rows))])
            rows, weights = merged(self._lumped(rows), weights)
        return rows, weights

    def _letters(self, row: list[int]) -> Letters:
        return tuple(row[: row.index(self.alphabet.size)] if self.alphabet.size in row else row)

    def _numbered(self, rows: Array, weights: Array, parent: int) -> tuple[Array, Array]:
        rows, weights = merged(self._lumped(rows), weights)
        numbers = []
        for state in map(self._letters, rows.tolist()):
            if state not in self._number:
                self._number[state] = len(self.states)
                self.states.append(state)
                self.parent.append(parent)
            numbers.append(self._number[state])
        return np.array(numbers, np.int32), weights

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
