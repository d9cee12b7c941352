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
from ..claims.plans import Turn, plan
from ..claims.results import PASSING, Evidence
from ..claims.runtime import DriftClaim, Measurement, RuntimeClaim
from ..proofs.net import netted

ENGINES: dict[str, dict[type[AnyClaim], str]] = {
    "smt": {Claim: "smt.engine:examine"},
    "symbolic": {Claim: "symbolic.engine:examine"},
    "explore": {Claim: "explore.engine:examine"},
    "stateful": {Claim: "stateful:examine"},
    "runs": {Claim: "runs:examine"},
    "crowds": {Claim: "crowds:examine"},
    "drift": {RuntimeClaim: "drift.engine:examine"},
    "markov": {RuntimeClaim: "markov.engine:examine", DriftClaim: "markov.engine:examine_drift"},
    "sampling": {RuntimeClaim: "sampling:examine", Measurement: "sampling:compare"},
    "threshold": {Claim: "explore.scanning:examine"},
}


def check_engines(claim: AnyClaim) -> None:
    for name in claim.engines:
        one_of("engine", name, tuple(ENGINES))


def _examine(name: str, claim: AnyClaim, effort: Effort) -> Iterator[Evidence]:
    for kind, place in ENGINES[name].items():
        if isinstance(claim, kind):
            module, _, function = place.partition(":")
            return getattr(import_module(f".{module}", __package__), function)(claim, effort)
    raise Unsuitable(f"it checks {next(iter(ENGINES[name])).about}, and this claim is about {claim.about}")


def _with_net(claim: AnyClaim, evidence: Iterator[Evidence], effort: Effort) -> Iterator[Evidence]:
    """Every proof of a property passes here, and counts only if real runs bear it out."""
    for piece in evidence:
        is_proof = piece.verdict == "proved" or (piece.verdict in PASSING and piece.extent.by_proof)
        if is_proof and not piece.partial and isinstance(claim, Claim):
            yield from netted(claim, piece, effort)
        else:
            yield piece


def _take(turn: Turn, effort: Effort) -> list[tuple[Evidence, bool]]:
    """An engine's evidence, each with whether it is worth keeping once another has settled the claim."""
    started = time.perf_counter()

    def finished(piece: Evidence) -> Evidence:
        timed_out = piece.verdict == "unknown" and effort.remaining <= 0 and not turn.brief
        return replace(piece, seconds=time.perf_counter() - started, timed_out=timed_out)

    found = list[tuple[Evidence, bool]]()
    try:
        with effort.enforced():
            for piece in _with_net(turn.claim, _examine(turn.engine, turn.claim, effort), effort):
                in_vain = piece.verdict == "unknown" or piece.partial
                found.append((finished(piece), piece.blocking or not (in_vain and (turn.brief or turn.shortcut))))
                started = time.perf_counter()
    except (Unsuitable, LimitReached) as reason:
        found.append((finished(Evidence(turn.engine, "unknown", str(reason))), False))
    return found


def gather(claim: AnyClaim, effort: Effort) -> list[Evidence]:
    """Run the claim's engines. If it names none, stop at the first that settles it, and drop those that had no say."""
    found = list[tuple[Evidence, bool]]()
    try:
        with effort.enforced():  # planning may call the user's problem
            turns = plan(claim, effort)
    except LimitReached as limit:
        return [Evidence("setup", "unknown", str(limit), timed_out=True)]
    for number, turn in enumerate(turns, 1):
        if any(piece.out_of_reach for piece, _ in found):
            turn = turn._replace(brief=True)
        effort.report(f"{claim.id}: {turn.engine}")
        new = _take(turn, turn.effort(effort, last=number == len(turns)))
        new = [(replace(piece, partial=True), kept) for piece, kept in new] if turn.claim is not claim else new
        if not claim.engines:  # an engine's later turn says all that its earlier one did, unless it covered less
            covers = any(piece.verdict != "unknown" for piece, _ in new)
            found = [(e, kept) for e, kept in found if e.engine != turn.engine or (e.verdict in PASSING and not covers)]
        found += new
        if not claim.engines and any(
            e.verdict == "refuted" or (e.verdict in PASSING and not e.partial) for e, _ in new
        ):
            return [piece for piece, kept in found if kept]
    return [piece for piece, _ in found]
