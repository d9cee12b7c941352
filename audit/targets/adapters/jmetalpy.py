"""jMetalPy. The first μ rows are the population and the rest the offspring."""

from typing import Any


def _replace(algorithm: Any, objectives: Any, mu: int, rng: Any, **settings: Any) -> Any:
    from jmetal.core.solution import FloatSolution
    from jmetal.operator.crossover import NullCrossover
    from jmetal.operator.mutation import NullMutation
    from jmetal.problem.multiobjective.dtlz import DTLZ1

    # The problem and the operators only satisfy the constructor.
    problem, pool = DTLZ1(number_of_objectives=objectives.shape[1]), []
    for row, values in enumerate(objectives.tolist()):
        pool.append(FloatSolution([0.0], [1.0], len(values)))
        pool[row].objectives, pool[row].attributes["row"] = values, row
    operators = {"mutation": NullMutation(), "crossover": NullCrossover()}
    instance = algorithm(problem=problem, population_size=mu, rng=rng, **operators, **settings)
    return [solution.attributes["row"] for solution in instance.replacement(pool[:mu], pool[mu:])]


def nsga2(objectives: Any, mu: int, rng: Any) -> Any:
    from jmetal.algorithm.multiobjective.nsgaii import NSGAII

    return _replace(NSGAII, objectives, mu, rng, offspring_population_size=mu)


def nsga3(objectives: Any, mu: int, rng: Any, divisions: int) -> Any:
    from jmetal.algorithm.multiobjective.nsgaiii import NSGAIII, UniformReferenceDirectionFactory

    rays = UniformReferenceDirectionFactory(objectives.shape[1], n_partitions=divisions)
    return _replace(NSGAIII, objectives, mu, rng, reference_directions=rays)


def sms_emoa(objectives: Any, mu: int, rng: Any) -> Any:
    from jmetal.algorithm.multiobjective.smsemoa import SMSEMOA

    return _replace(SMSEMOA, objectives, mu, rng)


def spea2(objectives: Any, mu: int, rng: Any) -> Any:
    from jmetal.algorithm.multiobjective.spea2 import SPEA2

    return _replace(SPEA2, objectives, mu, rng, offspring_population_size=mu)
