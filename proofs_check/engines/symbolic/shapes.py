"""Finitely many shapes that between them cover every pool, at every n.

A shape says how the members' values are ordered, and leaves the gaps between them as variables.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations_with_replacement, product
from typing import Any, NamedTuple

from ....spec.algorithms import initial_population, pool_of
from ....spec.choice import support
from ....spec.model import Model
from ....spec.problems import ANY, Bits, bit_string, masked, with_ones
from ....spec.vectors import Vector, point_text
from ...claims.effort import Unsuitable
from ...claims.sizes import Sizes
from .algebra import COUNT, FREE, GAP
from .paths import Stop

Members = Sequence[tuple[Vector, Any]]
"""Each member's vector and number of ones."""


class Shape(NamedTuple):
    kinds: str
    """Those of its variables."""
    members: tuple[Any, ...]
    """What each member is; equal entries are copies."""
    ends: tuple[bool, bool] = (False, False)


def require(condition: bool) -> None:
    if not condition:
        raise Stop


class Family(ABC):
    """The pools of one problem."""

    def __init__(self, model: Model, ns: Sizes, gives_ones: bool) -> None:
        """Unless it `gives_ones`, every member has 0 ones, which saves variables."""
        self.model, self.ns, self.gives_ones = model, ns, gives_ones

    @property
    def invariant(self) -> str | None:
        """What rules some pools out."""
        return None

    def _admit(self, n: Any) -> None:
        require(n >= self.ns.first() and (self.ns.high is None or n <= self.ns.high) and self.model.definition.fits(n))

    @abstractmethod
    def shapes(self, size: int) -> Iterator[Shape]: ...

    @abstractmethod
    def values(self, shape: Shape, x: Sequence[Any]) -> tuple[Any, Members]:
        """n and the members, from the variables: symbols or numbers alike."""

    @abstractmethod
    def strings(self, n: int, members: Members) -> tuple[dict[str, Any], list[list[Bits]]]:
        """Settings of a model, and for each member some bit strings that it can be there."""


def _turns(bits: Bits, count: int) -> list[Bits]:
    return list(dict.fromkeys(bits[k:] + bits[:k] for k in range(count + 1)))


def _single_optima(model: Model) -> bool:
    """Whether no pool holds 0ⁿ or 1ⁿ twice, by induction: no P₀ holds either, and spec's merging admits no second copy.

    Survivors come from the pool, and nothing in the merging depends on n.
    """
    small = Model(model.algorithm, 2, 2, dedup=model.dedup, start=model.start)
    if any(len(set(x)) == 1 for start in support(lambda choose: initial_population(small, choose)) for x in start):
        return False
    for n in (2, 3, 300):
        zeros, inner, ones = (with_ones(n, count) for count in (0, 1, n))
        wide = Model(model.algorithm, n, model.mu, dedup=model.dedup)
        for held, offspring in product(((), (zeros,), (ones,), (zeros, ones)), product((zeros, inner, ones), repeat=2)):
            pool = pool_of(wide, (*held, *[inner] * model.mu), offspring * model.brood)
            if pool.count(zeros) > 1 or pool.count(ones) > 1:
                return False
    return True


class Counts(Family):
    """A problem of the number of ones. Members are numbered by count, and `ends` says if 0 and n are among them."""

    @property
    def invariant(self) -> str | None:
        return "at most one copy of 0ⁿ and of 1ⁿ" if _single_optima(self.model) else None

    def shapes(self, size: int) -> Iterator[Shape]:
        single = self.invariant
        for steps in sorted(product((0, 1), repeat=size - 1), key=sum):
            members = (0, *accumulate(steps))
            for low, high in product((False, True), repeat=2):
                repeated = (low and members.count(0) > 1) or (high and members.count(members[-1]) > 1)
                if (gaps := members[-1] + 2 - low - high) and not (single and repeated):
                    yield Shape(COUNT * gaps, members, (low, high))

    def values(self, shape: Shape, x: Sequence[Any]) -> tuple[Any, Members]:
        marks = [x[0] * 0, *accumulate(gap + 1 for gap in x[: len(shape.kinds)])]
        counts, n = marks if shape.ends[0] else marks[1:], marks[-1]
        self._admit(n)
        of_ones: Any = self.model.definition.of_ones
        vectors = {member: of_ones(counts[member] + 0, n + 0) for member in set(shape.members)}
        return n, [(vectors[member], counts[member]) for member in shape.members]

    def strings(self, n: int, members: Members) -> tuple[dict[str, Any], list[list[Bits]]]:
        found = [_turns(with_ones(n, ones), len(members)) for _, ones in members]
        return {"n": n}, [[masked(x, self.model.mask) for x in strings] for strings in found]


def _orders(size: int) -> Iterator[tuple[tuple[int, int], ...]]:
    """Every multiset of cells of a grid that leaves no row and no column empty."""
    for width, height in sorted(product(range(1, size + 1), repeat=2), key=sum):
        for steps in product((0, 1), repeat=size - 1):
            if sum(steps) == width - 1:
                columns = (0, *accumulate(steps))
                groups = (combinations_with_replacement(range(height), columns.count(a)) for a in range(width))
                for chosen in product(*groups):
                    if len(set(rows := sum(chosen, ()))) == height:
                        yield tuple(zip(columns, rows))


class Plane(Family):
    """Any problem with two objectives. A member is the place of each of its values among the pool's."""

    first, gap = FREE, GAP

    def shapes(self, size: int) -> Iterator[Shape]:
        for members in _orders(size):
            width, height = (max(places) for places in zip(*members))
            kinds = COUNT + self.first + self.gap * width + self.first + self.gap * height
            if self.gives_ones:  # a variable for each member's ones
                yield Shape(
                    kinds + COUNT * size, tuple((*member, len(kinds) + row) for row, member in enumerate(members))
                )
            else:
                yield Shape(kinds, members)

    def _vectors(self, shape: Shape, x: Sequence[Any]) -> list[Vector]:
        width, height = (max(places) + 1 for places in zip(*[member[:2] for member in shape.members]))
        least = int(self.gap == COUNT)
        first, second = (
            list(accumulate(part[1:], lambda value, gap: value + gap + least, initial=part[0]))
            for part in (x[1 : 1 + width], x[1 + width : 1 + width + height])
        )
        return [(first[member[0]], second[member[1]]) for member in shape.members]

    def values(self, shape: Shape, x: Sequence[Any]) -> tuple[Any, Members]:
        self._admit(n := x[0] + 1)
        ones = [x[member[2]] if self.gives_ones else 0 for member in shape.members]
        require(all(count <= n for count in ones))
        return n, list(zip(self._vectors(shape, x), ones))

    def strings(self, n: int, members: Members) -> tuple[dict[str, Any], list[list[Bits]]]:
        """A table that gives each member a string of its own."""
        n, rows = max(n, (len(members) + 1).bit_length()), list[Bits]()
        for _, ones in members:
            every = _turns(with_ones(n, ones), len(members)) if self.gives_ones else product((0, 1), repeat=n)
            options = (x for x in every if self.gives_ones or 0 < sum(x) < n)
            rows.append(next((x for x in options if x not in rows), with_ones(n, ones)))
        table = "/".join(
            f"{bit_string(x)}={point_text(vector).replace(' ', '')}" for x, (vector, _) in zip(rows, members)
        )
        return {"n": n, "problem": f"table:{table}"}, [[x] for x in rows]


class LeadingOnes(Plane):
    """LOTZ: the values add up to n, or to at most n − 2, and then the bits between are free."""

    first = gap = COUNT

    def values(self, shape: Shape, x: Sequence[Any]) -> tuple[Any, Members]:
        vectors = self._vectors(shape, x)
        n, members = max(map(sum, vectors)) + x[0], []
        self._admit(n)
        for (leading, trailing), member in zip(vectors, shape.members):
            free, ones = n - leading - trailing, 0
            require(free != 1)
            if self.gives_ones:
                ones = leading + 1 + x[member[2]] if free else leading
                require(ones < n - trailing or not free)
            members.append(((leading, trailing), ones))
        return n, members

    def strings(self, n: int, members: Members) -> tuple[dict[str, Any], list[list[Bits]]]:
        def spelled(leading: int, trailing: int, ones: int) -> list[Bits]:
            if not (free := n - leading - trailing):
                return [(1,) * leading + (0,) * trailing]
            middles = _turns(
                with_ones(free - 2, ones - leading - 1 if self.gives_ones else (free - 2) // 2), len(members)
            )
            return [(*(1,) * leading, 0, *middle, 1, *(0,) * trailing) for middle in middles]

        return {"n": n}, [spelled(int(vector[0]), int(vector[1]), ones) for vector, ones in members]


def family_of(model: Model, ns: Sizes, gives_ones: bool) -> Family:
    kind = Counts if model.definition.of_ones else {ANY: Plane, "lotz": LeadingOnes}.get(model.definition.name)
    if kind and (kind is Counts or isinstance(model.problem, str)):
        return kind(model, ns, gives_ones or kind is Counts)
    raise Unsuitable("a problem on symbols is a function of the number of ones and n: write it with @of_ones")
