"""The `sampling` engine: a runtime claim against seeded simulations at sizes that no chain reaches.

A failure has no witness, so it blocks a pass but refutes nothing.
"""

from collections.abc import Iterator

from ..claims.effort import Effort, Unsuitable
from ..claims.flags import model_text
from ..claims.results import Evidence
from ..claims.runtime import RuntimeClaim, explicit_bound, sizes_text
from ..experiments.intervals import mean_interval, share_interval
from ..experiments.simulation import run

ERROR_RATE = 1e-4
"""For all of one claim's intervals together, by Bonferroni's inequality."""
LEAST_TRAPPED = 0.5
"""A share p of trapped runs makes the expectation at least p · nⁿ."""


def examine(claim: RuntimeClaim, effort: Effort) -> Iterator[Evidence]:
    runtime, points = claim.runtime, []
    if not (models := runtime.sampled(effort.full)):
        raise Unsuitable("the claim names no model to simulate")
    runs, rate = 400 if effort.full else 100, ERROR_RATE / len(models)
    for model in models:
        effort.tick()
        effort.report(f"{runs} runs of {model_text(model)}")
        # For a lower bound, the budget ends long before the nⁿ wait of a trapped run.
        bound = (runtime.at_most or explicit_bound)(model)
        outcomes = run(model, runs=runs, seed=effort.seed, budget=int(20 * bound)).runs
        if runtime.at_most:
            mean, low, high = mean_interval([outcome.evaluations for outcome in outcomes], rate)
            unsolved = sum(outcome.status != "solved" for outcome in outcomes)
            objection = f"{unsolved} of {runs} runs did not finish" if unsolved else None
            if not unsolved and high > bound:
                objection = f"the mean's interval reaches {high:,.0f}, past the bound {bound:,.0f}"
            points.append(runtime.point(model, mean=mean, low=low, high=high))
        else:
            share, low, high = share_interval(sum(outcome.status == "trapped" for outcome in outcomes), runs, rate)
            objection = f"the share of trapped runs may be as low as {low:.2f}" if low < LEAST_TRAPPED else None
            points.append(runtime.point(model, trapped=share, low=low, high=high))
        if objection:
            yield Evidence(
                "sampling", "unknown", f"{model_text(model)}, seed {effort.seed}: {objection}", blocking=True
            )
            return
    last = points[-1]
    found = (
        f"the mean is {runtime.text} (Student's interval, nominal"
        if runtime.at_most
        else f"over half get trapped, {last['low']:.2f} to {last['high']:.2f} at n = {last['n']} (exact interval,"
    )
    scope = f"{sizes_text(models)}: {runs} runs each, seed {effort.seed}; {found} error rate {ERROR_RATE:g})"
    yield Evidence("sampling", "tested", scope, details={"points": points, "runs": runs, "error_rate": ERROR_RATE})
