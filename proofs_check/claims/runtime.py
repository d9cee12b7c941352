"""Claims about the expected number of evaluations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import fsum, inf
from typing import Any

from ...spec.model import Model
from .claims import Claim
from .effort import Unsuitable
from .flags import NAMES

E_BELOW = Fraction(2718281828, 10**9)
Bound = Callable[[Model], float | Fraction]
Models = Callable[[bool], Sequence[Model]]
"""The models to check, given whether the depth is `full`."""


@dataclass(frozen=True)
class Runtime:
    """A bound on the expectation, as the `property` of a claim."""

    text: str
    exact: Models
    sampled: Models = lambda full: ()
    at_most: Bound | None = None
    at_least: Bound | None = None
    asymptotic: bool = True
    """The claim is about growth, so no finite check covers it."""

    runtime = True

    def point(self, model: Model, **values: Any) -> dict[str, Any]:
        """One measurement, for a report's plot."""
        bound = (self.at_most or self.at_least or (lambda _: inf))(model)
        series = f"{NAMES[model.algorithm]}, {model.mutation}" + f", μ = {model.mu}" * model.fixed_size
        return {"series": series, "n": model.n, "bound": float(bound) if bound < 1e300 else None, **values}


def runtime_of(claim: Claim) -> Runtime:
    if not isinstance(claim.property, Runtime):
        raise Unsuitable("it checks runtimes, and this claim is about transitions")
    return claim.property


def explicit_bound(model: Model) -> float:
    """What the proofs of Theorems 6, 9 and 13 add up to: both optima in turn, and P₀. e is rounded down."""
    n, mu = model.n, model.mu
    climb = float(E_BELOW) * n * fsum(1 / k for k in range(1, n + 1))
    return 2 * mu * (climb + (0 if model.algorithm == "sms-emoa" else n)) + mu


def proved_bound(model: Model) -> float | None:
    """`explicit_bound`, for a model that meets the premises of its theorem."""
    shared = model.problem == "otzt" and model.start == "no-optimum" and model.dedup != "none"
    if not shared or model.select or model.crossover:
        return None
    rays = model.niching == "closest" and model.rays_from == "worst" and model.mu >= 2 * (model.divisions + 1)
    far = model.n >= 4 and model.mu >= 3 and all(h < 4 - model.n for h in model.reference)
    return (
        explicit_bound(model) if {"nsga2": model.mu >= 4, "nsga3": rays, "sms-emoa": far}.get(model.algorithm) else None
    )


def sizes_text(models: Sequence[Model]) -> str:
    """The sizes of a full grid of models."""
    ns = sorted({model.n for model in models})
    contiguous = len(ns) > 2 and ns[-1] - ns[0] == len(ns) - 1
    parts = [f"{ns[0]} ≤ n ≤ {ns[-1]}" if contiguous else f"n = {', '.join(map(str, ns))}"]
    if models[0].fixed_size:
        parts.append(f"μ = {' and '.join(dict.fromkeys(str(model.mu) for model in models))}")
        parts += ["both mutations"] * (len({model.mutation for model in models}) > 1)
    return ", ".join(parts)
