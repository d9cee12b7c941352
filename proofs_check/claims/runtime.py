"""Claims about the expected number of evaluations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import fsum, inf
from typing import Any

from ...spec.model import Model
from .claims import AnyClaim

E_BELOW = Fraction(2718281828, 10**9)
Bound = Callable[[Model], float | Fraction]
Models = Callable[[bool], Sequence[Model]]
"""The models to check, given whether the depth is `full`."""


@dataclass(frozen=True)
class Runtime:
    """A bound on the expectation."""

    text: str
    exact: Models
    sampled: Models = lambda full: ()
    at_most: Bound | None = None
    at_least: Bound | None = None
    asymptotic: bool = True
    """The claim is about growth, so no finite check covers it."""

    def point(self, model: Model, **values: Any) -> dict[str, Any]:
        """One measurement, for a report's plot."""
        bound = (self.at_most or self.at_least or (lambda _: inf))(model)
        series = f"{model.parts.title}, {model.mutation}" + f", μ = {model.mu}" * model.fixed_size
        return {"series": series, "n": model.n, "bound": float(bound) if bound < 1e300 else None, **values}


@dataclass(frozen=True)
class RuntimeClaim(AnyClaim):
    """The expected number of evaluations keeps to `runtime`."""

    id: str
    statement: str
    runtime: Runtime
    model: Model
    about = "runtimes"


def explicit_bound(model: Model) -> float:
    """What the proofs of Theorems 6, 9 and 13 add up to: both optima in turn, and P₀. e is rounded down."""
    n, mu = model.n, model.mu
    climb = float(E_BELOW) * n * fsum(1 / k for k in range(1, n + 1))
    return 2 * mu * (climb + (0 if model.parts.steady_state else n)) + mu


def proved_bound(model: Model) -> float | None:
    """`explicit_bound`, for a model that meets the premises of its theorem."""
    shared = model.problem == "otzt" and model.start == "no-optimum" and model.dedup != "none"
    if not shared or not model.fixed_size or model.select or model.crossover:
        return None
    far = "reference_point" not in model.settings or (model.n >= 4 and all(h < 4 - model.n for h in model.reference))
    rays = "niching" not in model.settings or (model.niching, model.rays_from) == ("closest", "worst")
    return explicit_bound(model) if far and rays and model.mu >= model.parts.rule.least_mu(model) else None


def sizes_text(models: Sequence[Model]) -> str:
    """The sizes of a full grid of models."""
    ns = sorted({model.n for model in models})
    contiguous = len(ns) > 2 and ns[-1] - ns[0] == len(ns) - 1
    parts = [f"{ns[0]} ≤ n ≤ {ns[-1]}" if contiguous else f"n = {', '.join(map(str, ns))}"]
    if models[0].fixed_size:
        parts.append(f"μ = {' and '.join(dict.fromkeys(str(model.mu) for model in models))}")
        parts += ["both mutations"] * (len({model.mutation for model in models}) > 1)
    return ", ".join(parts)
