"""DEAP. Its `creator` would register classes globally, so the fitness class is made by hand."""

from typing import Any


def _pool(objectives: Any, maximise: bool) -> Any:
    from types import SimpleNamespace

    from deap import base

    fitness = type("Fitness", (base.Fitness,), {"weights": (1.0 if maximise else -1.0,) * objectives.shape[1]})
    return [SimpleNamespace(row=row, fitness=fitness(tuple(values))) for row, values in enumerate(objectives.tolist())]


def nsga2(objectives: Any, mu: int, rng: Any, maximise: bool = False) -> Any:
    from deap import tools

    return [member.row for member in tools.selNSGA2(_pool(objectives, maximise), mu)]


def nsga3(objectives: Any, mu: int, rng: Any, divisions: int, maximise: bool = False) -> Any:
    from deap import tools

    rays = tools.uniform_reference_points(objectives.shape[1], divisions)
    kept: Any = tools.selNSGA3(_pool(objectives, maximise), mu, rays)
    return [member.row for member in kept]


def spea2(objectives: Any, mu: int, rng: Any, maximise: bool = False) -> Any:
    from deap import tools

    return [member.row for member in tools.selSPEA2(_pool(objectives, maximise), mu)]
