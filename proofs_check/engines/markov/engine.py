"""The `markov` engine: a runtime claim against exact values for small n."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf

from ....spec.model import Model
from ....spec.scope import remembered
from ...claims.effort import Effort
from ...claims.flags import model_text
from ...claims.results import Evidence
from ...claims.runtime import E_BELOW, Runtime, RuntimeClaim, sizes_text
from ...reductions.alphabets import OnesCounts
from .chain import Chain
from .expectation import Expectation, as_fraction, build, solve
from .generation import ones_after_mutation

_ROUNDING = Fraction(1, 10**9)


def _least_gain(model: Model, ones: int) -> Fraction:
    """s_i of the proofs of Theorems 6 and 13, with e rounded down so that the demand only grows."""
    return Fraction(model.n - ones, model.mu * model.n) / E_BELOW


def slow_state(chain: Chain) -> str | None:
    """A state from which the largest number of ones, or of zeros, rises less often than the proofs say, or can fall."""
    model, margin = chain.model, 0 if chain.exact else _ROUNDING
    for name, counts in (("ones", chain.alphabet.ones), ("zeros", [model.n - ones for ones in chain.alphabet.ones])):
        most = [max(counts[letter] for letter in state) for state in chain.states]
        for state, (targets, chances) in chain.rows.items():
            gain = model.brood * _least_gain(model, most[state])
            rising = as_fraction(chances[[most[target] > most[state] for target in targets]].sum())
            if min(most[target] for target in targets) < most[state]:
                return f"the most {name} can fall from {most[state]}"
            if rising * (1 - margin) < (gain / (gain + 1) if model.brood > 1 else gain):
                return f"the most {name} rise from {most[state]} with probability {float(rising):.3g} only"
    return None


@remembered(8)
def _mutation_gains(mutation: str, largest_n: int) -> bool:
    """Whether mutating a best member gains a one often enough, for every n up to the largest and every count."""
    for n in range(2, largest_n + 1):
        alphabet = OnesCounts(Model("gsemo", n, mutation=mutation))
        if any(sum(ones_after_mutation(alphabet, i)[i + 1 :]) < _least_gain(alphabet.model, i) for i in range(n)):
            return False
    return True


def _objection(runtime: Runtime, chain: Chain, found: Expectation) -> str | None:
    value, margin = found.exact or found.expected_evaluations, 0 if found.exact else _ROUNDING
    if runtime.at_least and value * (1 - margin) < runtime.at_least(chain.model):
        return f"the expectation {float(value):.6g} is below the bound"
    if runtime.at_most and value * (1 + margin) > runtime.at_most(chain.model):
        return f"the expectation {float(value):.6g} is above the bound"
    return slow_state(chain) if runtime.at_most else None


def examine(claim: RuntimeClaim, effort: Effort) -> Iterator[Evidence]:
    runtime, points, doubts = claim.runtime, [], []
    models = runtime.exact(effort.full)
    for model in models:
        found = solve(chain := build(model, effort))
        if found.witness and runtime.at_most:
            scope = f"{model_text(model)}: never finishes with probability {found.witness.probability:.4g}"
            yield Evidence("markov", "refuted", scope, witness=found.witness)
            return
        if objection := _objection(runtime, chain, found):
            doubts.append(f"{model_text(model)}: {objection}")  # a later model may still give a witness
        points.append(
            runtime.point(model, mean="inf" if found.expected_evaluations == inf else found.expected_evaluations)
        )
    scope = f"{sizes_text(models)}: the exact expectation is {runtime.text}"
    if runtime.at_most:
        largest_n = 64 if effort.full else 24
        if not all(_mutation_gains(mutation, largest_n) for mutation in {model.mutation for model in models}):
            doubts.append("mutation gains a one less often than the proof says")
        scope += f", and each state improves as often as the proof says (a single mutation does, for n ≤ {largest_n})"
    if doubts:
        yield Evidence("markov", "unknown", doubts[0], blocking=True)
    else:
        yield Evidence("markov", "bounded", scope, partial=runtime.asymptotic, details={"points": points})
