"""Optuna. Its selection strategies are private, so a new release may move them."""

from typing import Any


def _elite(strategy: Any, objectives: Any, maximise: bool) -> Any:
    import optuna

    optuna.logging.disable_default_handler()
    study = optuna.create_study(directions=["maximize" if maximise else "minimize"] * objectives.shape[1])
    pool = [optuna.trial.create_trial(values=values) for values in objectives.tolist()]
    for row, trial in enumerate(pool):
        trial.number = row
    return [trial.number for trial in strategy(study, pool)]


def nsga2(objectives: Any, mu: int, rng: Any, maximise: bool = False) -> Any:
    from optuna.samplers.nsgaii._elite_population_selection_strategy import NSGAIIElitePopulationSelectionStrategy

    return _elite(NSGAIIElitePopulationSelectionStrategy(population_size=mu), objectives, maximise)


def nsga3(objectives: Any, mu: int, rng: Any, divisions: int, maximise: bool = False) -> Any:
    from optuna.samplers._lazy_random_state import LazyRandomState
    from optuna.samplers._nsgaiii._elite_population_selection_strategy import NSGAIIIElitePopulationSelectionStrategy

    state = LazyRandomState(int(rng.integers(2**32)))
    strategy = NSGAIIIElitePopulationSelectionStrategy(population_size=mu, dividing_parameter=divisions, rng=state)
    return _elite(strategy, objectives, maximise)
