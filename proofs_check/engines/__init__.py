"""The engines by name, and how their evidence is gathered.

An engine is a function `(claim, effort)` for one kind of claim, which yields `Evidence`. It raises `Unsuitable` for a
claim of that kind that it cannot handle. Each is imported when it is first needed.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

from ...spec.errors import LimitReached, one_of
from ..claims.claims import AnyClaim, Claim
from ..claims.effort import Effort, Unsuitable
from ..claims.results import PASSING, Evidence
from ..claims.runtime import RuntimeClaim

ENGINES: dict[str, dict[type[AnyClaim], str]] = {
    "smt": {Claim: "smt.engine:examine", RuntimeClaim: "smt.engine:examine_trap"},
    "explore": {Claim: "explore.engine:examine"},
    "stateful": {Claim: "stateful:examine"},
    "markov": {RuntimeClaim: "markov.engine:examine"},
    "sampling": {RuntimeClaim: "sampling:examine"},
    "threshold": {Claim: "explore.scanning:examine"},
}


def engines_of(claim: AnyClaim) -> tuple[str, ...]:
    for name in claim.engines:
        one_of("engine", name, tuple(ENGINES))
    return tuple(claim.engines) or (("smt", "explore") if claim.endless else ("explore",))


def _examine(name: str, claim: AnyClaim, effort: Effort) -> Iterator[Evidence]:
    for kind, place in ENGINES[name].items():
        if isinstance(claim, kind):
            module, _, function = place.partition(":")
            return getattr(import_module(f".{module}", __package__), function)(claim, effort)
    raise Unsuitable(f"it checks {next(iter(ENGINES[name])).about}, and this claim is about {claim.about}")


def gather(claim: AnyClaim, effort: Effort) -> list[Evidence]:
    """Run the claim's engines. If it names none, stop at the first that settles it."""
    evidence: list[Evidence] = []
    for name in engines_of(claim):
        effort.report(f"{claim.id}: {name}")
        started = time.perf_counter()
        try:
            with effort.enforced():
                for piece in _examine(name, claim, effort):
                    evidence.append(replace(piece, seconds=time.perf_counter() - started))
                    started = time.perf_counter()
        except (Unsuitable, LimitReached) as reason:
            evidence.append(Evidence(name, "unknown", str(reason), time.perf_counter() - started))
        settled = any(e.verdict == "refuted" or (e.verdict in PASSING and not e.partial) for e in evidence)
        if settled and not claim.engines:
            break
    return evidence
