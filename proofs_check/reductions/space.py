"""The states and steps of a model over an alphabet.

It has a step for every real step, and perhaps more, so what holds here holds for the model, while a violation counts
only once real strings reproduce it. Over single strings it has no more, except that fair offspring come in any order.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import combinations_with_replacement, product

from ...spec.algorithms import surviving_rows
from ...spec.breeding import can_create, can_pair, creates_anything
from ...spec.choice import Tick, support
from ...spec.rule import MultisetRule
from ...spec.scope import remembered
from ...spec.vectors import Member
from ..claims.supported import (
    ANY_BROOD,
    ANY_OFFSPRING,
    ANY_RULE,
    MERGING,
    OWN_VALUES,
    THREE_PARENT_CHOICES,
    Supported,
    require_supported,
)
from .alphabets import Alphabet, Letters

_LISTED_BROODS = 200_000
SUPPORTED: Supported = {**MERGING, **ANY_OFFSPRING, **THREE_PARENT_CHOICES, **ANY_BROOD, **ANY_RULE, **OWN_VALUES}
"""A state forgets the order of its members, which another way to choose parents might go by."""


class Space:
    """A state is a tuple of letters: sorted, unless the rule can see the order."""

    def __init__(self, alphabet: Alphabet, tick: Tick) -> None:
        require_supported(alphabet.model, SUPPORTED, "the search")
        self.alphabet, self.model, self.tick = alphabet, alphabet.model, tick
        self.rule = self.model.rule
        self.ordered, self._fixed_size = self.rule.sees_order, self.rule.fixed_size
        self._of_multisets = self.rule if isinstance(self.rule, MultisetRule) else None
        self.exact = alphabet.size.bit_length() > self.model.n
        self._members = [Member(vector, letter) for letter, vector in enumerate(alphabet.vectors)]
        self._room = [min(alphabet.count(letter), self.model.brood + self.model.mu) for letter in range(alphabet.size)]
        self.vectors, self._starters = alphabet.vectors, set(alphabet.starters)
        self._neighbours = remembered(None)(alphabet.neighbours)
        self._broods: dict[object, list[Letters]] = {}

    def _words(self, letters: Iterable[int], length: int) -> Iterable[Letters]:
        return product(letters, repeat=length) if self.ordered else combinations_with_replacement(letters, length)

    def initial(self) -> Iterable[Letters]:
        return self._words(self.alphabet.starters, self.model.mu)

    def is_initial(self, state: Letters) -> bool:
        return len(state) == self.model.mu and self._starters.issuperset(state)

    def creatable(self, state: Letters, first: Letters = ()) -> Iterable[int]:
        """The letters of one offspring, whose first parent is among `first` if that is given."""
        model, alphabet = self.model, self.alphabet
        if (model.operator.one_flip or model.n == 1) and not model.crossover and not model.own_variation:
            return sorted({other for letter in first or state for other in self._neighbours(letter)})
        if not self.exact:
            return range(alphabet.size)
        parents, own = ([alphabet.example(letter) for letter in letters] for letters in (state, first))
        return [letter for letter in range(alphabet.size) if can_create(model, parents, alphabet.example(letter), own)]

    def _in_turn(self, state: Letters, broods: Iterable[Letters]) -> Iterator[Letters]:
        """Those in which each member has an offspring of its own, which may be a duplicate."""
        options = [set(self.creatable(state, (letter,))) for letter in state]
        identity = self.vectors.__getitem__ if self.model.dedup == "phenotype" else int

        def fits(brood: Letters, member: int, place: int) -> bool:
            if place < len(brood):
                return brood[place] in options[member]
            return not set(map(identity, options[member])).isdisjoint(map(identity, state + brood))

        return (brood for brood in broods if can_pair(len(state), partial(fits, brood)))

    def broods(self, state: Letters) -> Iterable[Letters]:
        """Every set of offspring that can enter the pool."""
        model = self.model
        vectors = self.vectors
        most = self.model.brood
        letters = self.creatable(state)
        if model.dedup == "genotype":
            # The population's members of one letter may all be copies, and so use up just one string.
            room = {letter: min(self._room[letter] - (letter in state), most) for letter in letters}
        elif model.dedup == "phenotype":
            present = {vectors[letter] for letter in state}
            room = {letter: int(vectors[letter] not in present) for letter in letters}
        else:
            room = dict.fromkeys(letters, most)
        key = tuple(room.items())
        found = self._broods[key] if key in self._broods else self._listing(key, room)
        return self._in_turn(state, found) if model.parent_choice.in_turn and not creates_anything(model) else found

    def _listing(self, key: object, room: dict[int, int]) -> Iterator[Letters]:
        model, vectors = self.model, self.vectors
        # A generation of nothing but duplicates needs a duplicate that can be created.
        least = model.brood if model.dedup == "none" else int(self.exact and all(room.values()))
        listed: list[Letters] = []
        for length in range(least, model.brood + 1):
            for brood in self._words([letter for letter in room if room[letter]], length):
                if self.tick:
                    self.tick()
                distinct = model.dedup != "phenotype" or len({vectors[letter] for letter in brood}) == length
                if distinct and all(brood.count(letter) <= room[letter] for letter in brood):
                    if len(listed) <= _LISTED_BROODS:
                        listed.append(brood)
                    yield brood
        if len(listed) <= _LISTED_BROODS and len(self._broods) < 64:
            self._broods[key] = listed

    def pool(self, state: Letters, brood: Letters) -> Letters:
        """All that decides the survivors. (G)SEMO must know its offspring, so −1 marks where the population ends."""
        if not self._fixed_size:
            return (*state, -1, *brood)
        return state + brood if self.ordered else tuple(sorted(state + brood))

    def survivors(self, state: Letters, brood: Letters) -> dict[Letters, list[tuple[int, ...]]]:
        """Every next state that spec allows; with the rows that give it, where the rule can tell copies apart."""
        model, letters = self.model, state + brood
        if rule := self._of_multisets:
            found = support(partial(rule.select, [self._members[letter] for letter in letters], model.mu), self.tick)
            return {tuple(sorted([member.tag for member in kept])): [] for kept in found}
        vectors = [self.vectors[letter] for letter in letters]
        following: dict[Letters, list[tuple[int, ...]]] = {}
        for rows in support(lambda choose: surviving_rows(model, vectors, len(state), choose), self.tick):
            kept = [letters[row] for row in rows]
            following.setdefault(tuple(kept if self.ordered else sorted(kept)), []).append(rows)
        return following
