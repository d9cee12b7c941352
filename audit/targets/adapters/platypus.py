"""Platypus. Its NSGA-III only minimises."""

from typing import Any


def _sorted_pool(objectives: Any, maximise: bool) -> Any:
    import platypus

    problem, pool = platypus.Problem(1, objectives.shape[1]), []
    problem.directions[:] = platypus.Direction.MAXIMIZE if maximise else platypus.Direction.MINIMIZE
    for values in objectives.tolist():
        pool.append(platypus.Solution(problem))
        pool[-1].objectives[:] = values
    platypus.nondominated_sort(pool)
    return pool


def nsga2(objectives: Any, mu: int, rng: Any, maximise: bool = False) -> Any:
    import platypus

    pool = _sorted_pool(objectives, maximise)
    return [pool.index(solution) for solution in platypus.nondominated_truncate(pool, mu)]


def nsga3(objectives: Any, mu: int, rng: Any, divisions: int) -> Any:
    import platypus

    pool = _sorted_pool(objectives, False)
    algorithm = platypus.NSGAIII(pool[0].problem, divisions)
    return [pool.index(solution) for solution in algorithm._reference_point_truncate(list(pool), mu)]


def spea2(objectives: Any, mu: int, rng: Any, maximise: bool = False) -> Any:
    import platypus

    pool = _sorted_pool(objectives, maximise)
    algorithm = platypus.SPEA2(pool[0].problem, k=min(1, len(pool) - 2))  # its default, which needs three rows
    algorithm._assign_fitness(pool)
    return [pool.index(solution) for solution in algorithm._truncate(pool, mu)]
