"""Nevergrad's NSGA-II ranking. It reads only a few attributes of a candidate, so plain objects stand in."""

from typing import Any


def _pool(objectives: Any) -> Any:
    from types import SimpleNamespace

    return [SimpleNamespace(uid=row, losses=values.copy(), _meta={}) for row, values in enumerate(objectives)]


def nsga2(objectives: Any, mu: int, rng: Any) -> Any:
    from nevergrad.optimization.multiobjective.nsga2 import rank

    return list(rank(_pool(objectives), mu))


def ranks(objectives: Any) -> Any:
    from nevergrad.optimization.multiobjective.nsga2 import FastNonDominatedRanking

    FastNonDominatedRanking().compute_ranking(pool := _pool(objectives))
    return [member._meta["non_dominated_rank"] for member in pool]


def crowding(objectives: Any) -> Any:
    from nevergrad.optimization.multiobjective.nsga2 import CrowdingDistance

    CrowdingDistance().compute_distance(pool := _pool(objectives))
    return [member._meta["crowding_distance"] for member in pool]
