"""Hypervolume and SMS-EMOA's choice within the critical layer (Section 6)."""

from collections.abc import Iterable, Sequence
from math import lcm
from operator import gt
from typing import Any

from .choice import Chooser
from .errors import InputError
from .scope import remembered
from .vectors import Member, Multiset, Rational, Rows, Vector, exact, exact_vector, rational


def _volume(points: Sequence[Vector], h: Vector) -> Rational:
    """Cut the union of the boxes into slabs along the first objective. Every point exceeds h."""
    if len(h) == 1:
        return max(points, default=h)[0] - h[0]
    total, floor = 0, h[0]
    points = sorted(points)
    sections = [point[1:] for point in points]
    for i, point in enumerate(points):
        if point[0] > floor:
            total += (point[0] - floor) * _volume(sections[i:], h[1:])
            floor = point[0]
    return total


_known_volume = remembered(2**17)(_volume)
"""Layers that differ in one member share the volume of the others."""


def _volumes_without(points: Sequence[Vector], h: Vector) -> list[Rational]:
    """For each point, the hypervolume of the others."""
    boxes = tuple([point if all(map(gt, point, h)) else None for point in points])
    return [_known_volume(tuple(filter(None, boxes[:i] + boxes[i + 1 :])), h) for i in range(len(boxes))]


def _validated(F: Rows, h: Iterable[Any]) -> tuple[list[Vector], Vector]:
    points = exact(F)
    reference = exact_vector(h, "the reference point")
    if len(reference) != len(points[0]):
        raise InputError(f"the reference point has {len(reference)} values but the rows have {len(points[0])}")
    return points, reference


def hypervolume(F: Rows, h: Iterable[Any]) -> Rational:
    """HV: the volume of the union of the boxes between h and each row (Section 6).

    >>> hypervolume([(1, 3), (2, 2), (3, 1)], h=(0, 0))
    6
    """
    points, reference = _validated(F, h)
    return _volume([point for point in points if all(map(gt, point, reference))], reference)


def hv_contributions(F: Rows, h: Iterable[Any]) -> list[Rational]:
    """HV⁺ of each row: the volume lost when that one copy alone is removed (Section 6).

    A repeated row contributes 0, and so does one that does not exceed h in every objective.

    >>> hv_contributions([(1, 3), (2, 2), (3, 1)], h=(-4, -4))
    [5, 1, 5]
    """
    points, reference = _validated(F, h)
    whole = hypervolume(points, reference)
    return [whole - rest for rest in _volumes_without(points, reference)]


def without_least_contributor(layer: Sequence[Member], h: Vector, choose: Chooser) -> Multiset:
    """The layer less one member of the smallest HV⁺, ties broken uniformly (Algorithm 4).

    >>> from .choice import First
    >>> layer = [Member((1, 3)), Member((2, 2)), Member((3, 1))]
    >>> [member.vector for member in without_least_contributor(layer, (-4, -4), First())]
    [(1, 3), (3, 1)]
    """
    points = [member.vector for member in layer]
    # A common scale changes no comparison, and spares whole vectors the fractions in h.
    if (scale := lcm(*[value.denominator for value in h])) > 1:
        points = [tuple([scale * value for value in x]) for x in points]
        h = tuple([rational(scale * t) for t in h])
    left = _volumes_without(points, h)
    most = max(left)  # the least HV⁺ leaves the most volume
    kept = sorted(layer)
    kept.remove(choose([member for member, volume in zip(layer, left) if volume == most]))
    return tuple(kept)
