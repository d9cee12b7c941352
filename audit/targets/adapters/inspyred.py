"""inspyred. The first μ rows are the population and the rest the offspring."""

from typing import Any


def _pool(objectives: Any, maximise: bool) -> Any:
    from inspyred import ec

    pool: Any = [ec.Individual([row], maximize=maximise) for row in range(len(objectives))]
    for member, values in zip(pool, objectives.tolist()):
        member.fitness = ec.emo.Pareto(values)
    return pool


def nsga2(objectives: Any, mu: int, rng: Any, maximise: bool = False) -> Any:
    from inspyred.ec.replacers import nsga_replacement

    pool = _pool(objectives, maximise)
    return [member.candidate[0] for member in nsga_replacement(None, pool[:mu], [], pool[mu:], {})]


def front(objectives: Any) -> Any:
    from inspyred.ec.archivers import best_archiver

    return [member.candidate[0] for member in best_archiver(None, _pool(objectives, False), [], {})]
