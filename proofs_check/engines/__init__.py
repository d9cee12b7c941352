"""The engines by name, and how their evidence is gathered.

An engine is a module with `examine(claim, effort)`, which yields `Evidence`. It raises `Unsuitable` for a claim that it
cannot handle. Each is imported when it is first needed.
"""

import time
from dataclasses import replace
from importlib import import_module

from ...spec.errors import LimitReached
from ...spec.model import one_of
from ..claims.claims import Claim
from ..claims.effort import Effort, Unsuitable
from ..claims.results import PASSING, Evidence

ENGINES = {
    "smt": ".smt.engine",
    "explore": ".explore.engine",
    "stateful": ".stateful",
    "markov": ".markov.engine",
    "sampling": ".sampling",
    "threshold": "..thresholds",
}


def engines_of(claim: Claim) -> tuple[str, ...]:
    for name in claim.engines:
        one_of("engine", name, tuple(ENGINES))
    return tuple(claim.engines) or (("smt", "explore") if claim.endless else ("explore",))


def gather(claim: Claim, effort: Effort) -> list[Evidence]:
    """Run the claim's engines. If it names none, stop at the first that settles it."""
    evidence: list[Evidence] = []
    for name in engines_of(claim):
        effort.report(f"{claim.id}: {name}")
        started = time.perf_counter()
        try:
            with effort.enforced():
                for piece in import_module(ENGINES[name], __package__).examine(claim, effort):
                    evidence.append(replace(piece, seconds=time.perf_counter() - started))
                    started = time.perf_counter()
        except (Unsuitable, LimitReached) as reason:
            evidence.append(Evidence(name, "unknown", str(reason), time.perf_counter() - started))
        settled = any(e.verdict == "refuted" or (e.verdict in PASSING and not e.partial) for e in evidence)
        if settled and not claim.engines:
            break
    return evidence
