"""A survival rule in the form that compiled code takes, and the numbers for which that code is exact.

Numba drops a branch on an argument that is None before compiling it. Each rule is therefore switched on by an argument
of its own, and using one algorithm compiles no other.
"""

from collections.abc import Sequence
from math import lcm, prod
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ..spec.errors import InputError
from .crowding import INFINITE
from .keys import VALUE
from .niching import das_dennis
from .normalisation import PLANE
from .pruning import infinite
from .words import Array


class InexactError(InputError):
    """The objective values cannot be compared exactly in machine integers; spec can."""


class Niching(NamedTuple):
    rays: Array
    original: bool
    from_best: bool
    frame: Array


class Reference(NamedTuple):
    point: Array
    """h times `unit`, the common denominator of its coordinates. With keys, it is measured as they are."""
    unit: int


class Pruning(NamedTuple):
    top: int
    """What stands for ∞."""
    balanced: bool


class Rule(NamedTuple):
    """The last arguments of `select`. At most one of the rules is set, and (G)SEMO has none."""

    low: tuple[int, int]
    """What keys subtract from the two objectives."""
    crowding: bool | None = None
    niching: Niching | None = None
    reference: Reference | None = None
    general: bool | None = None
    """Set unless there are two objectives with spans under 2²²."""
    pruning: Pruning | None = None
    strength: bool | None = None
    variant: bool | None = None
    """With `crowding`, balanced ties. With `reference`, more than one removal."""

    @property
    def fixed_size(self) -> bool:
        return bool(self.crowding or self.niching or self.reference or self.pruning or self.strength)


Part = tuple[dict[str, Any], int]
"""A rule's own field of `Rule`, and the largest number that it compares."""


def largest_distance(low: Sequence[int], high: Sequence[int]) -> int:
    """A bound on crowding distances times the product of the spans."""
    return 2 * len(low) * prod(max(b - a, 1) for a, b in zip(low, high))


def _crowding(settings: Any, low: Sequence[int], high: Sequence[int], origin: Sequence[int]) -> Part:
    largest, balanced = largest_distance(low, high), settings.ties == "balanced"
    if settings.crowding == "current":
        return {"pruning": Pruning(infinite(len(low)), balanced)}, 2 * len(low) * largest
    return {"crowding": True, "variant": balanced or None}, largest


def _strength(settings: Any, low: Sequence[int], high: Sequence[int], origin: Sequence[int]) -> Part:
    return {"strength": True}, 2 * sum((b - a) ** 2 for a, b in zip(low, high))


def _niching(settings: Any, low: Sequence[int], high: Sequence[int], origin: Sequence[int]) -> Part:
    rays, frame = das_dennis(d := len(low), int(settings.divisions)), np.zeros((PLANE + d, d + 1), np.int64)
    return {"niching": Niching(rays, settings.niching == "original", settings.rays_from == "best", frame)}, 0


def _contribution(settings: Any, low: Sequence[int], high: Sequence[int], origin: Sequence[int]) -> Part:
    given = settings.reference_point
    unit = lcm(*(value.denominator for value in given))
    point = [int(value * unit) for value in given]
    sides = [max(top * unit - floor, 1) for top, floor in zip(high, point)]
    # Of two or more rows, each exclusive region lies within the span of some objective.
    volume = sum((b - a) * unit * prod(sides) // side for a, b, side in zip(low, high, sides))
    largest = max(volume, *(2 * abs(value) for value in (*point, *sides)), 2 * unit * max(map(abs, (*low, *high, 1))))
    point = [floor - start * unit for floor, start in zip(point, origin)]
    return {"reference": Reference(np.array(point, np.int64), unit) if largest < INFINITE else None}, largest


_PARTS = {"nsga2": _crowding, "nsga3": _niching, "sms-emoa": _contribution, "spea2": _strength}


def rule_of(settings: Any, low: Sequence[int], high: Sequence[int], point: Sequence[Any]) -> Rule:
    """The rule of a model or selection, for objectives within these bounds and this h. Refuses what could overflow."""
    span = max(b - a for a, b in zip(low, high))
    general = None if len(low) == 2 and span <= VALUE else True
    origin = [0] * len(low) if general else low
    given = SimpleNamespace(**vars(settings) | {"reference_point": point})
    own, largest = _PARTS.get(settings.algorithm, lambda *_: ({}, 0))(given, low, high, origin)
    if max(largest, *map(abs, low), *map(abs, high), span * 10**6) >= INFINITE:
        raise InexactError("the objective values are too large for exact comparison in compiled code")
    return Rule((origin[0], origin[-1]), general=general, **own)


def checked(count: int) -> int:
    """The result of `select`, or the error that it stands for."""
    if count < 0:
        raise InexactError("NSGA-III's normalised distances need more bits than compiled code compares exactly")
    return count
