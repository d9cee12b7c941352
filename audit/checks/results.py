"""The verdict on one check of an audit."""

from dataclasses import dataclass, field
from typing import Any

from ...proofs_check.claims.results import Evidence, Result
from ..judge.definition import Decision
from .catalogue import Known

HUNG_ROWS = 20
"""No answer on a larger pool may be mere slowness, which is `unknown`."""


@dataclass(frozen=True)
class CheckResult(Result):
    """The verdict on one check of an audit."""

    diagnosis: tuple[Known, ...] = ()
    """Known behaviours that together agree with every answer of the target."""
    cause: str = ""
    """Equal for findings that show the same thing, of which one is enough to print."""

    @property
    def accepted(self) -> bool:
        return self.expected == "refuted"

    def to_json(self) -> dict[str, Any]:
        kind = "fault" if any(known.kind == "fault" for known in self.diagnosis) else "variant"
        diagnosis = {"kind": kind, "matches": [known.to_json() for known in self.diagnosis]}
        return super().to_json() | {"diagnosis": diagnosis if self.diagnosis else None, "accepted": self.accepted}


@dataclass
class Tally:
    """How far one check has got."""

    seen: int = 0
    decisions: list[Decision] = field(default_factory=list)
    finding: Any = None
    minimal: bool = True
    seconds: float = 0.0
    cut_short: bool = False


def result_of(
    name: str, statement: str, state: Tally, ended: str, seed: int, more: str = "", *, open_share: float = 0
) -> CheckResult:
    """`ended` says why some pools were not asked. Up to `open_share` of them may be left undecided in a pass."""
    verdict, scope, witness = "tested", f"{len(state.decisions):,} pools, seed {seed}{more}", None
    undecided = state.decisions.count(None)
    if state.finding and not state.finding.spec_agrees():
        verdict, scope = "unknown", "an answer was rejected in floats, but spec permits it in exact arithmetic"
    elif witness := state.finding:
        size = witness.size + ("" if state.minimal else " (not fully shrunk)")
        verdict, scope = "refuted", ": ".join(filter(None, [size + more, witness.answer.failure]))
        if witness.answer.timed_out:
            verdict = "unknown" if len(witness.case.F) > HUNG_ROWS else verdict
            scope += "; if it is only slow, raise --timeout"
    elif ended:
        verdict, scope = "unknown", f"{ended} after {scope}"
    elif undecided > open_share * len(state.decisions):
        verdict, scope = "unknown", f"{undecided:,} of {scope} could not be decided; the others pass"
    elif undecided:
        scope += f"; {undecided:,} of them undecided, where thresholds and rounding are left open"
    elif not state.decisions:
        verdict, scope = "unknown", "no pool reached this check"
    evidence = Evidence("audit", verdict, scope, state.seconds, details={"pools": len(state.decisions)})
    return CheckResult(name, verdict, scope, (evidence,), witness, statement)
