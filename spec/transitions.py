"""One generation as a property sees it. Every engine builds it here, so a property cannot tell them apart."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from .bits import Bits
from .model import Model
from .vectors import Vector


class _Deferring:
    """A record whose fields can be filled in when they are first read, which tells a search what a property needs."""

    __slots__ = ("__weakref__", "_fill")

    def __getattr__(self, name: str) -> Any:
        if name not in type(self).__slots__:
            raise AttributeError(f"{type(self).__name__} has no {name!r}, only {', '.join(type(self).__slots__)}")
        object.__setattr__(self, name, value := self._fill(name))
        return value


D = TypeVar("D", bound=_Deferring)


def _deferred(kind: type[D], fill: Callable[[str], Any], **known: Any) -> D:
    record = object.__new__(kind)
    for name, value in (("_fill", fill), *known.items()):
        object.__setattr__(record, name, value)
    return record


@dataclass(frozen=True, slots=True)
class Individual(_Deferring):
    """A bit string with its objective vector and its number of ones (counted after masking)."""

    vector: Vector
    ones: int
    bits: Bits


@dataclass(frozen=True, slots=True, eq=False)
class Transition(_Deferring):
    """Each member of the pool is one object, and the other three groups hold those same objects.

    A group is listed by vector and then by number of ones. Within a tie survivors come first, then parents.
    """

    model: Model
    population: tuple[Individual, ...]
    """P_t."""
    offspring: tuple[Individual, ...]
    """The offspring that entered the pool."""
    pool: tuple[Individual, ...]
    """R_t."""
    survivors: tuple[Individual, ...]
    """P_{t+1}."""


def transition(
    model: Model,
    pool: Sequence[tuple[Vector, int, Bits]],
    parents: int,
    kept: Collection[int],
    notice: Callable[[str], object] = lambda field: None,
    *,
    watch_ones: bool = False,
) -> Transition:
    """The first `parents` rows of the pool are the population, and the rows in `kept` survive.

    `notice` hears the name of `population`, `offspring`, `bits` or a watched `ones` before a property reads it.

    >>> transition(Model("semo", n=2), [((1, 1), 1, (0, 1)), ((2, 3), 2, (1, 1))], 1, [1]).offspring
    (Individual(vector=(2, 3), ones=2, bits=(1, 1)),)
    """

    def individual(vector: Vector, ones: int, bits: Bits) -> Individual:
        def read(field: str) -> Bits | int:
            notice(field)
            return ones if field == "ones" else (*bits,)

        return _deferred(Individual, read, vector=type(vector)([*vector]), **({} if watch_ones else {"ones": ones}))

    def read_group(field: str) -> tuple[Individual, ...]:
        notice(field)
        return tuple([x for row, x in members.items() if (row < parents) == (field == "population")])

    # The bits come last, so the order shows nothing of them to a property that does not read them.
    order = sorted((vector, ones, r not in kept, r >= parents, bits, r) for r, (vector, ones, bits) in enumerate(pool))
    members = {row: individual(vector, ones, bits) for vector, ones, _, _, bits, row in order}
    survivors = tuple([x for row, x in members.items() if row in kept])
    return _deferred(Transition, read_group, model=model, pool=tuple(members.values()), survivors=survivors)


def from_bits(model: Model, pool: Sequence[Bits], parents: int, kept: Collection[int]) -> Transition:
    """`transition`, for a pool of bit strings.

    >>> from_bits(Model("semo", n=2), [(0, 1), (1, 1)], 1, [1]).survivors[0].vector
    (2, 3)
    """
    return transition(model, [(model.evaluate(x), model.ones(x), x) for x in pool], parents, kept)
