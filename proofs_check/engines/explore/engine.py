"""The `explore` engine: the search, over each model that a claim covers."""

from collections.abc import Iterator
from dataclasses import asdict

from ....spec.errors import LimitReached
from ....spec.model import Model
from ...claims.claims import Claim, covered_text
from ...claims.effort import Effort
from ...claims.flags import model_text
from ...claims.results import Evidence
from ...usercode.declarations import unchecked_declaration
from ...usercode.properties import premise_text
from .search import Coverage, search

_HUNT_SECONDS = 30.0
"""The time spent looking for a counterexample to a claim that no search could cover."""


def examine(claim: Claim, effort: Effort) -> Iterator[Evidence]:
    coverage, done, caveat = Coverage(), list[Model](), None
    if (claim.endless or not claim.searchable) and not effort.full and effort.remaining > _HUNT_SECONDS:
        effort = effort.restarted(_HUNT_SECONDS)

    def evidence(verdict: str, scope: str, **more: object) -> Evidence:
        counts = asdict(coverage)
        sizes = [f"{coverage.pools:,} pools"] if coverage.pools else []
        sizes += (
            [f"{coverage.states:,} {'state' if coverage.states == 1 else 'states'}"]
            if coverage.states or not sizes
            else []
        )
        text = f"{scope}; {', '.join(sizes)}, {coverage.transitions:,} transitions"
        text += premise_text(coverage.premise_met)
        return Evidence("explore", verdict, text, details=counts, **more)  # pyright: ignore[reportArgumentType]

    for model in claim.instances(more_n=2 * effort.full, more_mu=effort.full):
        try:
            with effort.enforced():
                caveat = unchecked_declaration(model) or caveat
                witness = search(model, claim.predicate, effort, coverage)
        except LimitReached as limit:
            covered = f"; no violation for {covered_text(done)}" if done else "; no violation so far"
            yield evidence("unknown", f"at n = {model.n}, μ = {model.mu} {limit}{covered}")
            return
        if witness:
            yield evidence("refuted", model_text(model), witness=witness)
            return
        done.append(model)
    scope = f"{covered_text(done)}: every reachable transition{claim.instances_text}"
    if not coverage.premise_met:
        yield evidence("unknown", f"no transition met the property's premise for {covered_text(done)}")
    elif caveat:
        yield evidence("tested", f"{scope}, {caveat}", partial=claim.endless)
    else:
        yield evidence("bounded", scope, partial=claim.endless)
