"""A survival rule in the form that compiled code takes, and the numbers for which that code is exact.

Numba drops a branch on an argument that is None before compiling it. Each rule is therefore switched on by an argument
of its own, and using one algorithm compiles no other.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm, prod
from typing import Any, NamedTuple

import numpy as np

from ..spec.errors import InputError
from .crowding import INFINITE
from .keys import VALUE
from .niching import das_dennis
from .normalisation import PLANE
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


class Rule(NamedTuple):
    """The last arguments of `select`. At most one of the three rules is set, and (G)SEMO has none."""

    low: tuple[int, int]
    """What keys subtract from the two objectives."""
    crowding: bool | None
    niching: Niching | None
    reference: Reference | None
    general: bool | None
    """Set unless there are two objectives with spans under 2²²."""

    @property
    def fixed_size(self) -> bool:
        return bool(self.crowding or self.niching or self.reference)


Part = tuple[dict[str, Any], int]
"""A rule's own field of `Rule`, and the largest number that it compares."""


def _crowding(settings: Any, low: Sequence[int], high: Sequence[int], origin: Sequence[int]) -> Part:
    return {"crowding": True}, 2 * len(low) * prod(max(b - a, 1) for a, b in zip(low, high))


def _niching(settings: Any, low: Sequence[int], high: Sequence[int], origin: Sequence[int]) -> Part:
    rays, frame = das_dennis(d := len(low), settings.divisions), np.zeros((PLANE + d, d + 1), np.int64)
    return {"niching": Niching(rays, settings.niching == "original", settings.rays_from == "best", frame)}, 0


def _contribution(settings: Any, low: Sequence[int], high: Sequence[int], origin: Sequence[int]) -> Part:
    given = settings.reference_point or [Fraction(-(settings.n**2), 4)] * len(low)
    unit = lcm(*(value.denominator for value in given))
    point = [int(value * unit) for value in given]
    sides = [max(top * unit - floor, 1) for top, floor in zip(high, point)]
    # Of two or more rows, each exclusive region lies within the span of some objective.
    volume = sum((b - a) * unit * prod(sides) // side for a, b, side in zip(low, high, sides))
    largest = max(volume, *(2 * abs(value) for value in (*point, *sides)), 2 * unit * max(map(abs, (*low, *high, 1))))
    point = [floor - start * unit for floor, start in zip(point, origin)]
    return {"reference": Reference(np.array(point, np.int64), unit) if largest < INFINITE else None}, largest


_PARTS = {"nsga2": _crowding, "nsga3": _niching, "sms-emoa": _contribution}


def rule_of(settings: Any, low: Sequence[int], high: Sequence[int]) -> Rule:
    """The rule of a model or selection, for objectives within these bounds. Refuses what could overflow."""
    span = max(b - a for a, b in zip(low, high))
    general = None if len(low) == 2 and span <= VALUE else True
    origin = [0] * len(low) if general else low
    own, largest = _PARTS.get(settings.algorithm, lambda *_: ({}, 0))(settings, low, high, origin)
    if max(largest, *map(abs, low), *map(abs, high), span * 10**6) >= INFINITE:
        raise InexactError("the objective values are too large for exact comparison in compiled code")
    return Rule((origin[0], origin[-1]), None, None, None, general)._replace(**own)


def checked(count: int) -> int:
    """The result of `select`, or the error that it stands for."""
    if count < 0:
        raise InexactError("NSGA-III's normalised distances need more bits than compiled code compares exactly")
    return count
