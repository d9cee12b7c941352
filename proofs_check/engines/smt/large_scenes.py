"""Seeded transitions of spec inside a claim's premises, at sizes that no enumeration reaches."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

from ....spec.algorithms import Population, initial_population, pool_of, surviving_rows
from ....spec.choice import Sampler
from ....spec.model import Model
from ....spec.problems import Bits, with_ones
from ....spec.tracing import Tracing
from ....spec.vectors import Member
from ...claims.claims import AnyClaim
from .scenes import Scene, merge_scene, step_scene, with_boxes
from .selection_scenes import READERS

_SIZES = ((6, 3), (9, 4), (400, 5), (7, 6), (25, 8), (101, 12), (14, 17), (256, 24), (60, 40), (333, 64))
"""Pairs of n and μ, each moved to the nearest that the claim covers."""
_LARGEST_N, _LARGEST_MU = 10_000, 450
_MEMBERS = 64
"""Each pair gets about this many parents in all, and at least two transitions."""


class Large(NamedTuple):
    """One transition: the pool's first `parents` rows are the population."""

    model: Model
    pool: Population
    parents: int
    initial: bool
    kept: tuple[int, ...]
    states: tuple[Any, ...]


def large_models(claim: AnyClaim) -> Iterator[Model]:
    for number, (n, mu) in enumerate(_SIZES):
        n = min(max(n, claim.ns.first()), claim.ns.last() or _LARGEST_N, _LARGEST_N)
        while n > claim.ns.first() and claim.mus.first(n) > _LARGEST_MU:  # where μ grows with n
            n = max(n // 6, claim.ns.first())
        mu = min(max(mu, claim.mus.first(n)), claim.mus.last(n) or _LARGEST_MU, _LARGEST_MU)
        model = replace(claim.model, mask=None, mutation=None, crossover=0)  # the offspring are any strings
        if claim.any_rays:  # in turn as many rays as μ allows, half as many, and a third
            spare = (mu - claim.mus.first(n)) // 2
            model = replace(model, divisions=model.divisions + spare // (1 + number % 3))
        yield replace(claim, model=model, n=claim.ns).instance(n, mu)


def _strings(n: int, count: int, generator: Random) -> list[Bits]:
    """Few or many numbers of ones, often at the ends, so that ties, copies and the optima all occur."""
    width = generator.choice((3, count // 2 + 1, count, 4 * count))
    counts = [generator.randint(1, max(n - 1, 1)) for _ in range(width)]
    counts += generator.sample((0, n, 0, n, 1, n - 1, min(counts), max(counts)), generator.choice((0, 2, 4)))
    swaps, strings = generator.choice((0, 1, 3)), []
    for _ in range(count):
        bits = list(reversed(with_ones(n, generator.choice(counts))))
        for _ in range(swaps and generator.randint(0, swaps)):
            i, j = generator.randrange(n), generator.randrange(n)
            bits[i], bits[j] = bits[j], bits[i]
        strings.append(tuple(bits))
    return strings


def _transition(model: Model, parents: int, generator: Random, *, crowded: bool) -> Large:
    choose, strings = Sampler(generator.getrandbits(64)), _strings(model.n, parents + 3 * model.brood, generator)
    population, offspring = tuple(strings[:parents]), strings[parents:]
    if initial := model.n * model.mu < 500 and generator.random() < 0.25:
        population = initial_population(model, choose)
    elif model.dedup != "none" and model.start == "no-optimum":  # then no run holds two copies of an optimum
        inner = with_ones(model.n, 1)
        population = tuple(inner if len(set(x)) == 1 and x in population[:i] else x for i, x in enumerate(population))
    if crowded:  # as many offspring as possible enter the pool
        offspring = [*pool_of(model, population, offspring)[len(population) :], *offspring]
    pool, tracing = pool_of(model, population, offspring[: model.brood]), Tracing(choose, model.mu + 3)
    kept = surviving_rows(model, [model.evaluate(x) for x in pool], len(population), tracing)
    return Large(model, pool, len(population), initial, kept, tracing.states)


def large_transitions(models: Sequence[Model], seed: int, *, full: bool) -> Iterator[Large]:
    generator = Random(seed)
    for model, (_, size) in zip(models, _SIZES):
        parents = model.mu if model.fixed_size else size
        for number in range((5 if full else 1) * min(max(_MEMBERS // parents, 2), 6)):
            yield _transition(model, parents, generator, crowded=number % 2 == 0)


def _retagged(state: Any, members: list[Member]) -> Any:
    """One of spec's states, with each member's row replaced by its number of ones."""
    if isinstance(state, Member):
        return members[state.tag]
    if not isinstance(state, tuple):
        return state
    parts = [_retagged(part, members) for part in state]
    return tuple(parts) if type(state) is tuple else type(state)(*parts)


def large_scenes(t: Large, *, with_selection: bool) -> Iterator[tuple[str, Scene]]:
    s = merge_scene(t.model, t.pool, t.parents, initial=t.initial)
    yield "pool", with_boxes(s, t.model.reference) if "reference_point" in t.model.settings else s
    yield "merge", s
    yield "step", step_scene(s, t.kept)
    if with_selection:
        members = [Member(vector, s.ones(row)) for row, vector in enumerate(s.vectors)]
        survivors, states = tuple(members[row] for row in t.kept), _retagged(t.states, members)
        yield from READERS[t.model.parts.rule].read(t.model, members, t.model.mu, survivors, states)
