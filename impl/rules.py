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


def rule_of(settings: Any, low: Sequence[int], high: Sequence[int]) -> Rule:
    """The rule of a model or selection, for objectives within these bounds. Refuses what could overflow."""
    spans, d = [b - a for a, b in zip(low, high)], len(low)
    largest = max(*map(abs, low), *map(abs, high), max(spans) * 10**6)
    crowding = niching = reference = None
    general = None if d == 2 and max(spans) <= VALUE else True
    origin = [0] * d if general else low
    if settings.algorithm == "nsga2":
        crowding, largest = True, max(largest, 2 * d * prod(max(span, 1) for span in spans))
    elif settings.algorithm == "nsga3":
        frame = np.zeros((PLANE + d, d + 1), np.int64)
        rays = das_dennis(d, settings.divisions)
        niching = Niching(rays, settings.niching == "original", settings.rays_from == "best", frame)
    elif settings.algorithm == "sms-emoa":
        given = settings.reference_point or [Fraction(-(settings.n**2), 4)] * d
        unit = lcm(*(value.denominator for value in given))
        point = [int(value * unit) for value in given]
        sides = [max(top * unit - floor, 1) for top, floor in zip(high, point)]
        # Of two or more rows, each exclusive region lies within the span of some objective.
        volume = sum(span * unit * prod(sides) // side for span, side in zip(spans, sides))
        largest = max(
            volume, largest, *(2 * abs(value) for value in (*point, *sides)), 2 * unit * max(map(abs, (*low, *high, 1)))
        )
        point = [floor - start * unit for floor, start in zip(point, origin)]
        reference = Reference(np.array(point, np.int64), unit) if largest < INFINITE else None
    if largest >= INFINITE:
        raise InexactError("the objective values are too large for exact comparison in compiled code")
    return Rule((origin[0], origin[-1]), crowding, niching, reference, general)


def checked(count: int) -> int:
    """The result of `select`, or the error that it stands for."""
    if count < 0:
        raise InexactError("NSGA-III's normalised distances need more bits than compiled code compares exactly")
    return count
