"""pygmo."""

from typing import Any


def nsga2(objectives: Any, mu: int, rng: Any) -> Any:
    from importlib import import_module

    return import_module("pygmo").select_best_N_mo(objectives, mu)
