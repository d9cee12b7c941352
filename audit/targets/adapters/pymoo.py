"""pymoo. Each call makes a new survival operator, since NSGA-III's remembers its ideal point."""

from typing import Any


def nsga2(objectives: Any, mu: int, rng: Any) -> Any:
    from pymoo.core.population import Population
    from pymoo.core.problem import Problem
    from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

    pool, problem = Population.new(F=objectives, row=list(range(len(objectives)))), Problem(n_obj=objectives.shape[1])
    kept: Any = RankAndCrowding().do(problem, pool, n_survive=mu, random_state=rng)
    return kept.get("row")


def nsga3(objectives: Any, mu: int, rng: Any, divisions: int) -> Any:
    from pymoo.algorithms.moo.nsga3 import ReferenceDirectionSurvival
    from pymoo.core.population import Population
    from pymoo.core.problem import Problem
    from pymoo.util.reference_direction import das_dennis

    pool, problem = Population.new(F=objectives, row=list(range(len(objectives)))), Problem(n_obj=objectives.shape[1])
    survival = ReferenceDirectionSurvival(das_dennis(divisions, objectives.shape[1]))
    kept: Any = survival.do(problem, pool, n_survive=mu, random_state=rng)
    return kept.get("row")


def sms_emoa(objectives: Any, mu: int, rng: Any) -> Any:
    from pymoo.algorithms.moo.sms import LeastHypervolumeContributionSurvival
    from pymoo.core.population import Population
    from pymoo.core.problem import Problem

    pool, problem = Population.new(F=objectives, row=list(range(len(objectives)))), Problem(n_obj=objectives.shape[1])
    kept: Any = LeastHypervolumeContributionSurvival().do(problem, pool, n_survive=mu, random_state=rng)
    return kept.get("row")


def spea2(objectives: Any, mu: int, rng: Any) -> Any:
    from pymoo.algorithms.moo.spea2 import SPEA2Survival
    from pymoo.core.population import Population
    from pymoo.core.problem import Problem

    pool, problem = Population.new(F=objectives, row=list(range(len(objectives)))), Problem(n_obj=objectives.shape[1])
    kept: Any = SPEA2Survival(normalize=False).do(problem, pool, n_survive=mu, random_state=rng)
    return kept.get("row")
