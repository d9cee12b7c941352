"""The nadirs that a correct NSGA-III may compute, in floats.

The paper leaves the details to Blank, Deb and Roy, and implementations fill them in differently. Each reading below is
accepted: extreme points from the selected layers, the first layer or the pool; a maximum over any of those; and the
maximum itself, which is also the fallback for a degenerate hyperplane.
"""

from collections.abc import Iterator
from itertools import islice, product
from math import prod

import numpy as np

from ...impl.words import Array
from ...spec.normalisation import OFF_AXIS_WEIGHT
from .definition import Definition

_TIED_EXTREMES = 128
_ILL_CONDITIONED = 1e7
_TINY_RANGE = 1e-2


class Nadirs:
    """Iterating gives candidates, the likeliest first. Then `doubtful` or `cut_short` say if others may be right."""

    def __init__(self, definition: Definition, F: Array, mu: int, selected: Array, first_layer: Array) -> None:
        self.definition, quirks = definition, definition.quirks
        seen = F[:mu] if "corner-from-parents" in quirks else F[selected] if "corner-from-selected" in quirks else F
        self.corner = seen.min(axis=0) if definition.rays_from == "worst" else seen.max(axis=0)
        self.points = F - self.corner if definition.rays_from == "worst" else self.corner - F
        self.groups = [self.points[selected], self.points[first_layer], self.points]
        self.maxima = [self.points.max(axis=0), *(group.max(axis=0) for group in self.groups[:2])]
        self.maxima += [self.points[:mu].max(axis=0)] * ("corner-from-parents" in quirks)
        # Equation 3 allows a small absolute threshold, whose size the paper leaves open.
        self.doubtful = bool(((self.maxima[0] > 0) & (self.maxima[0] < _TINY_RANGE)).any())
        # Nothing says what to do if the first layer or the parents do not reach past the parents' own corner.
        self.doubtful |= "corner-from-parents" in quirks and bool((np.array(self.maxima) <= 0).any())
        self.singular = self.cut_short = False

    def _planes(self, group: Array) -> Iterator[Array | None]:
        """For each choice among tied extreme points, the reciprocals of the intercepts, or None if there are none."""
        d, tied = group.shape[1], []
        for weights in np.where(np.eye(d), 1, OFF_AXIS_WEIGHT):
            score = (group * weights).max(axis=1)
            near = group[score <= score.min() + abs(score.min()) * self.definition.tolerance]
            tied.append(list(dict.fromkeys(map(tuple, near.tolist()))))
        self.cut_short |= prod(map(len, tied)) > _TIED_EXTREMES
        for chosen in islice(product(*tied), _TIED_EXTREMES):
            extremes = np.array(chosen)
            unit = np.abs(extremes).max(axis=0)
            if (unit == 0).any() or not extremes.any(axis=1).all():
                self.singular = True
                yield None
            elif np.linalg.cond(extremes / unit) > _ILL_CONDITIONED:
                # Rounding can turn a singular system into any plane, except on small whole numbers in the plane.
                self.singular = True
                self.doubtful |= d > 2 or unit.max() > 8 or bool((extremes % 1).any())
                yield None
            else:
                solution = np.linalg.solve(extremes / unit, np.ones(d))
                yield np.where(np.abs(solution) < 1e-12, 0.0, solution) / unit

    def of_spec(self) -> list[Array]:
        """The one reading that spec makes."""
        planes, top = self._planes(self.groups[0]), self.maxima[0]
        return [top if plane is None or (plane <= 0).any() else np.minimum(1 / plane, top) for plane in planes]

    def _candidates(self) -> Iterator[Array]:
        quirks = self.definition.quirks
        if "not-normalised" in quirks:
            yield np.ones(self.points.shape[1])
            return
        for i, group in enumerate(self.groups):
            if any(len(group) == len(other) for other in self.groups[:i]):
                continue
            for plane in self._planes(group):
                if plane is not None:
                    intercepts = np.divide(1, plane, out=np.full(len(plane), np.inf), where=plane != 0)
                    if "corner-subtracted-twice" in quirks:
                        yield intercepts + self.corner + np.finfo(float).eps
                    elif "intercepts-unchecked" in quirks:
                        yield intercepts
                    if (plane >= 0).all():
                        yield from (np.minimum(intercepts, top) for top in self.maxima)
            yield from self.maxima

    def __iter__(self) -> Iterator[Array]:
        seen = set()
        for candidate in self._candidates():
            for fallback in (self.maxima[0], self.maxima[-1]):
                scale = np.where(candidate != 0, candidate, fallback)
                if scale.tobytes() not in seen:
                    seen.add(scale.tobytes())
                    yield scale
