"""The scenes of each algorithm's selection, read from the states that spec itself passes through."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise, permutations, product
from math import inf
from typing import Any, NamedTuple

from ....spec import niching
from ....spec.choice import First, support
from ....spec.crowding import crowding_distances
from ....spec.dominance import split
from ....spec.model import Model
from ....spec.normalisation import nadir, normalised, translated
from ....spec.rules.nsga2 import Crowding
from ....spec.rules.nsga3 import Niching
from ....spec.rules.sms_emoa import Contribution
from ....spec.scope import remembered
from ....spec.tracing import traced
from ....spec.vectors import Member, Multiset, Rational, Vector, rational
from ...proofs.logic import SIDES
from .scenes import Column, Scene, among, extended, reference_points, selection_scene, small_pools, some, with_boxes

Scenes = Iterator[tuple[str, Scene]]
_ODD_RAYS = ((1, 0), (0, 1), (1, 3), (2, 0))


def _sizes(pool: Sequence[Member]) -> range:
    """Each μ for which (μ+μ) can give a pool of this size."""
    return range((len(pool) + 1) // 2, len(pool) + 1)


@remembered(None)
def _run_ends(grades: tuple[int, ...], outer: tuple[bool, bool]) -> tuple[tuple[int, ...], ...]:
    """For the copies of one vector, an order in each objective that explains their distances, if any does.

    A grade is 0, 1 for a positive distance, or 2 for ∞. `outer` says whether the vector is worst in each objective.
    """
    copies = range(len(grades))
    # The ends of a run get a positive distance, so with more than four such copies no orders explain them.
    pairs = list(permutations([i for i in copies if grades[i]][:5], 2)) or [(0, 0)]
    for ends in product(pairs, repeat=2):
        explained = [0] * len(grades)
        for k, (first, last) in enumerate(ends):
            explained[first] = max(explained[first], 1 + outer[k])
            explained[last] = max(explained[last], 1 + outer[1 - k])
        if tuple(explained) == grades:
            return tuple((*dict.fromkeys((a, *(i for i in copies if i != b), b)),) for a, b in ends)
    return (tuple(copies),) * 2


def _counted_scenes(s: Scene, positives: Sequence[int]) -> Scenes:
    """The selection, and a round for each value of the first objective, in which the positive members are counted."""

    def tally(level: int) -> int:
        return sum(s.f[0](x) < level for x in positives)

    (spare,) = some((x for x in s.rows if s.rank(x) == s.critical and s.kept(x) and x not in positives), 1)
    counts = {"positives": len(positives), "tally_start": tally(0), "tally_end": tally(s.n + 1)}
    yield "selection", (s := extended(s, positive=among(s, positives), spare=spare, **counts))
    for level in range(s.n + 1) if s.counted else ():
        crowd = some((x for x in positives if s.f[0](x) == level), 5)
        yield "round", extended(s, level=level, tally_now=tally(level), tally_next=tally(level + 1), crowd=crowd)


def _crowding_scenes(s: Scene, distances: dict[int, Any]) -> Scenes:
    grade = {x: 2 if distance == inf else int(distance > 0) for x, distance in distances.items()}
    vectors = sorted({s.vectors[x] for x in grade})
    orders: list[list[int]] = [[], []]
    for vector in vectors:
        copies = [x for x in grade if s.vectors[x] == vector]
        ends = _run_ends(tuple(grade[x] for x in copies), (vector == vectors[0], vector == vectors[-1]))
        orders = [orders[0] + [copies[i] for i in ends[0]], [copies[i] for i in ends[1]] + orders[1]]
    places = [[found.get(x, 0) for x in s.rows] for found in ({x: i for i, x in enumerate(o)} for o in orders)]
    heads = {s.f[0](y): y for y in reversed(orders[0])}

    def neighbours(step: int) -> tuple[Any, ...]:
        return tuple(Column(order[(i + step) % len(order)] for i in place) for order, place in zip(orders, places))

    s = extended(
        s,
        place=tuple(map(Column, places)),
        first=tuple(order[0] for order in orders),
        last=tuple(order[-1] for order in orders),
        before=neighbours(-1),
        after=neighbours(1),
        head=Column(heads.get(s.f[0](x), 0) for x in s.rows),
        infinite=Column(grade.get(x) == 2 for x in s.rows),
    )
    return _counted_scenes(s, [x for x in grade if grade[x]])


def _read_nsga2(model: Model, pool: list[Member], mu: int, survivors: Multiset, states: Sequence[Any]) -> Scenes:
    layer = split(pool, mu)[1]
    scored = states[-3] if states else zip(layer, crowding_distances(m.vector for m in layer))
    members, distances = zip(*sorted(scored, key=lambda entry: -entry[1]))
    critical = set(layer)
    s = selection_scene(model, [*members, *(member for member in pool if member not in critical)], mu, survivors)
    return _crowding_scenes(s, dict(enumerate(distances)))


def _small_nsga2(model: Model, largest_n: int, largest_pool: int) -> Scenes:
    for small, pool in small_pools(model, largest_n, largest_pool):
        for mu in _sizes(pool):
            for survivors, states in traced(partial(Crowding().select, pool, mu), 3):
                yield from _read_nsga2(small, pool, mu, survivors, states)


def _moment(name: str, niche: Sequence[int], start: niching.Niches, state: niching.Niches) -> dict[str, Any]:
    levels = [min(count, 2) for count in state.counts]
    served = [now != then for now, then in zip(state.candidates, start.candidates)]
    census = ([levels.count(level) - (own == level) for own in levels] for level in range(3))
    return {
        f"picks_{name}": len(state.chosen),
        f"served_{name}": Column(map(served.__getitem__, niche)),
        f"census_{name}": tuple(Column(map(others.__getitem__, niche)) for others in census),
    }


def _niching_scenes(
    model: Model,
    pool: list[Member],
    mu: int,
    survivors: Any,
    states: Sequence[Any],
    rays: Sequence[Vector],
    scale: Vector,
) -> Scenes:
    layer = split(pool, mu)[1]
    states = states[:-1] or [niching.Niches((0,) * len(rays), (tuple(layer), *[()] * (len(rays) - 1)), ())]
    # Rows: the picks in order, then the other candidates, then the other layers.
    placed, drawn = [], []
    for before, after in pairwise(states):
        ray = next(i for i in range(len(rays)) if before.candidates[i] != after.candidates[i])
        gone = next(
            m for m in before.candidates[ray] if before.candidates[ray].count(m) > after.candidates[ray].count(m)
        )
        placed.append((gone, ray))
        drawn.append(before.counts[ray])
    placed += [(member, ray) for ray, members in enumerate(states[-1].candidates) for member in members]
    placed += [(member, 0) for member in pool if member not in layer]
    members, niche = zip(*placed)
    s = selection_scene(model, members, mu, survivors)
    shifted = translated(s.vectors, model.rays_from)
    points, crosses, distances = zip(*(_geometry(shifted[v], scale, rays[own]) for v, own in zip(s.vectors, niche)))
    s = extended(
        s,
        rays=len(rays),
        lowest=tuple(min(s.rows, key=f) for f in s.f),
        span=scale,
        scaled=tuple(map(Column, zip(*points))),
        niche=Column(niche),
        ray=tuple(Column(rays[own][k] for own in niche) for k in SIDES),
        cross=Column(crosses),
        distance=Column(distances),
        safe=some((x for x in s.rows if s.rank(x) < s.critical), 2),
        occupants=Column(states[0].counts[own] for own in niche),
        pick=Column(niche.index(own) for own in niche),
        **_moment("start", niche, states[0], states[0]),
        **_moment("end", niche, states[0], states[-1]),
    )
    yield "selection", s
    for before, after, count in zip(states, states[1:], drawn):
        now, following = _moment("now", niche, states[0], before), _moment("next", niche, states[0], after)
        yield "round", extended(s, drawn=count, **now, **following)


@remembered(2**16)
def _geometry(shifted: Vector, scale: Vector, ray: Vector) -> tuple[Vector, Rational, Rational]:
    """A point normalised, its cross product with a ray, and its squared distance from it. Whole numbers are quicker."""
    u, v = point = tuple(map(rational, normalised(shifted, scale)))
    return point, rational(u * ray[1] - v * ray[0]), rational(niching.squared_distance(point, ray))


def _own_nadir(model: Model, pool: list[Member], mu: int) -> Vector:
    points = translated([member.vector for member in pool], model.rays_from)
    selected = [points[member.vector] for layer in split(pool, mu) for member in layer]
    return nadir(selected, tuple(map(max, zip(*points.values()))), First())


def _read_nsga3(model: Model, pool: list[Member], mu: int, survivors: Multiset, states: Sequence[Any]) -> Scenes:
    rounds = states[-(mu - len(split(pool, mu)[0]) + 2) :]
    rays = [tuple(map(rational, ray)) for ray in niching.das_dennis(2, model.divisions)]
    return _niching_scenes(model, pool, mu, survivors, rounds, rays, _own_nadir(model, pool, mu))


def _small_nsga3(model: Model, largest_n: int, largest_pool: int) -> Scenes:
    """Spec's own nadir with two and three rays; and on smaller pools, another nadir with lopsided and parallel rays."""
    for small, pool in small_pools(model, largest_n, largest_pool):
        for mu in _sizes(pool):
            certain, layer = split(pool, mu)
            count = mu - len(certain)
            for variant in (small, replace(small, divisions=2)) if len(pool) < largest_pool else (small,):
                rule = Niching(variant.divisions, model.niching, model.rays_from)
                for survivors, states in traced(partial(rule.select, pool, mu), count + 2):
                    yield from _read_nsga3(variant, pool, mu, survivors, states)
            if count < len(layer) and len(pool) < largest_pool - 1:
                width, height = map(max, zip(*translated([member.vector for member in pool], model.rays_from).values()))
                scale = (Fraction(width, 3), height)
                settings = {"rays": _ODD_RAYS, "niching": model.niching, "rays_from": model.rays_from, "scale": scale}
                lopsided = partial(niching.by_niching, pool, certain, layer, count, **settings)
                for chosen, states in traced(lopsided, count + 2):
                    yield from _niching_scenes(small, pool, mu, (*certain, *chosen), states, _ODD_RAYS, scale)


def _volume_scenes(s: Scene, h: Vector) -> Scenes:
    s = with_boxes(s, h)
    return _counted_scenes(s, [x for x in s.rows if s.rank(x) == s.critical and s.contribution(x) > 0])


def _read_sms_emoa(model: Model, pool: list[Member], mu: int, survivors: Multiset, states: Sequence[Any]) -> Scenes:
    return _volume_scenes(selection_scene(model, pool, mu, survivors), model.reference)


def _small_sms_emoa(model: Model, largest_n: int, largest_pool: int) -> Scenes:
    for small, pool in small_pools(model, largest_n + 1, largest_pool - 1):
        for h, mu in product(reference_points(small.n), range(max(len(pool) - 1, 1), len(pool) + 1)):
            for survivors in support(partial(Contribution(h).select, pool, mu)):
                yield from _volume_scenes(selection_scene(small, pool, mu, survivors), h)


class Reader(NamedTuple):
    """How one algorithm's selection becomes scenes."""

    small: Callable[[Model, int, int], Scenes]
    """Those of every pool up to a largest n and size."""
    read: Callable[[Model, list[Member], int, Multiset, Sequence[Any]], Scenes]
    """Those of one selection, given the states that spec passed through."""


READERS: dict[type, Reader] = {
    Crowding: Reader(_small_nsga2, _read_nsga2),
    Niching: Reader(_small_nsga3, _read_nsga3),
    Contribution: Reader(_small_sms_emoa, _read_sms_emoa),
}
