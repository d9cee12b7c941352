"""Whether NSGA-II permits a choice within the critical layer, without listing orders.

Of the members that share a value, only the first and the last get anything from that objective. So a tie-break is an
assignment of those two roles, which common sorts suggest, bounds exclude, or z3 finds.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...impl.words import Array
from .definition import Decision, Definition, later_copies
from .solving import Script, exactly, real, total

INFINITE = 1000.0
"""Finite distances are at most the number of objectives."""


class Tie(NamedTuple):
    rows: Array
    first: float
    last: float


class Scores:
    """A layer's distances: a fixed part, and what each tie's two roles add."""

    def __init__(self, definition: Definition, pool: Array, layer: Array) -> None:
        quirks, F = definition.quirks, pool[layer]
        self.F, self.fixed, self.ties = F, np.zeros(len(F)), list[Tie]()
        self.sign, self.tolerance = -1 if "smallest-kept" in quirks else 1, definition.tolerance * F.shape[1]
        rows = np.flatnonzero(~later_copies(F)) if "repeats-get-zero" in quirks else np.arange(len(F))
        end = 0.0 if "boundary-gets-zero" in quirks else INFINITE
        spans = np.ptp(pool if "range-of-the-pool" in quirks else F, axis=0)
        spans = np.full(len(spans), spans.max()) if "not-normalised" in quirks else spans
        for k, span in enumerate(spans):
            values, span = F[rows, k], span or 1.0
            if "constant-gives-infinity" in quirks and np.ptp(values) == 0:
                self.fixed[rows] = INFINITE
            elif "storage-order" in quirks:
                self.fixed[rows[1:-1]] += np.abs(values[2:] - values[:-2]) / span
                self.fixed[rows[[0, -1]]] += end
            else:
                # When each term overwrites the last, only the final objective's gaps are left.
                weight = 0.0 if "term-overwritten" in quirks and k < len(spans) - 1 else 1 / span
                self._add(rows, values, weight, end)

    def _add(self, rows: Array, values: Array, weight: float, end: float) -> None:
        order = np.argsort(values, kind="stable")
        distinct, starts, counts = np.unique(values[order], return_index=True, return_counts=True)
        gaps = np.concatenate([[end], np.diff(distinct) * weight, [end]])
        if end == 0 and len(distinct) > 1:  # a lone boundary point has no neighbour on one side, so it gets nothing
            lone = np.flatnonzero(counts == 1)
            self.fixed[rows[order[starts[lone]]]] -= np.where(
                np.isin(lone, (0, len(distinct) - 1)), gaps[lone] + gaps[lone + 1], 0
            )
        single = counts == 1
        self.fixed[rows[order[starts[single]]]] += (gaps[:-1] + gaps[1:])[single]
        for i in np.flatnonzero(~single):
            self.ties.append(Tie(rows[order[starts[i] : starts[i] + counts[i]]], gaps[i], gaps[i + 1]))

    def _signed(self, distances: Array) -> Array:
        return self.sign * np.minimum(distances, INFINITE)

    def bounds(self) -> tuple[Array, Array]:
        low, high = self.fixed.copy(), self.fixed.copy()
        for rows, first, last in self.ties:
            high[rows] += max(first, last)
            low[rows] += min(first, last) * (len(rows) == 2)
        low, high = self._signed(low), self._signed(high)
        return np.minimum(low, high), np.maximum(low, high)

    def guesses(self, kept: Array | None, count: int) -> Iterator[Array]:
        """The distances under row order, its reverse, and random orders that favour the kept."""
        generator = np.random.default_rng(0)
        for attempt in range(count):
            distances = self.fixed.copy()
            for rows, first, last in self.ties:
                if attempt > 1:
                    rows = generator.permutation(rows)
                    rows = rows if kept is None else rows[np.argsort(~kept[rows], kind="stable")]
                a, b = (
                    [(rows[0], rows[-1]), (rows[-1], rows[0])][attempt]
                    if attempt < 2
                    else generator.permutation(rows[:2])
                )
                distances[a] += first
                distances[b] += last
            yield self._signed(distances)

    def script(self, kept: Array | None, places: int) -> tuple[Script, list[str]]:
        script, terms = Script(), [list[str]() for _ in self.fixed]
        flags, cut = script.flags(kept, len(self.fixed), places), script.variable("Real")
        for rows, *gains in self.ties:
            roles = [[script.variable("Bool") for _ in rows] for _ in gains]
            for holders, gain in zip(roles, gains):
                script.require(exactly(1, holders))
                for row, holder in zip(rows, holders):
                    terms[row].append(f"(ite {holder} {real(gain)} 0.0)")
            for first, last in zip(*roles):
                script.require(f"(not (and {first} {last}))")
        script.require(f"(<= {cut} {real(INFINITE)})")
        for flag, fixed, parts in zip(flags, self.fixed, terms):
            distance = total(parts, real(fixed))
            above = f"(>= {distance} (- {cut} {real(self.tolerance + 1e-14)}))"
            below = f"(or (<= {distance} {cut}) (= {cut} {real(INFINITE)}))"
            script.require(f"(ite {flag} {above} {below})" if self.sign > 0 else f"(ite {flag} {below} {above})")
        return script, flags


def permits(definition: Definition, F: Array, certain: Array, layer: Array, kept: Array) -> Decision:
    scores, kept = Scores(definition, F, layer), kept[layer]
    low, high = scores.bounds()
    if high[kept].min() < low[~kept].max() - scores.tolerance:
        return False
    if any(d[kept].min() >= d[~kept].max() - scores.tolerance for d in scores.guesses(kept, 8)):
        return True
    return scores.script(kept, int(kept.sum()))[0].satisfiable()


def fates(definition: Definition, F: Array, certain: Array, layer: Array, places: int) -> tuple[Array, Array]:
    """For each member of the layer, whether it can be lost (row 0) and kept (row 1); and which of those are open."""
    scores = Scores(definition, F, layer)
    size, tolerance = len(scores.fixed), scores.tolerance

    def allowed(own_low: Array, own_high: Array, others_low: Array, others_high: Array) -> Array:
        no_worse = size - np.searchsorted(np.sort(others_high), own_low - tolerance) - 1
        better = size - np.searchsorted(np.sort(others_low), own_high + tolerance, side="right")
        return np.array([no_worse >= places, better < places])

    possible = np.any([allowed(d, d, d, d) for d in scores.guesses(None, 24 if scores.ties else 1)], axis=0)
    low, high = scores.bounds()
    open_cases = allowed(low, high, low, high) & ~possible
    if open_cases.any() and size <= 2000:
        script, flags = scores.script(None, places)
        script.settle(flags, possible, open_cases)
    return possible, open_cases
