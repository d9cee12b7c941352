"""The `drift` engine: each step of a runtime proof in turn, and then the exact chains as a separate check."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import islice

from ....spec.errors import LimitReached
from ....spec.properties import PROPERTIES
from ...claims.effort import Effort, Unproved, Unsound
from ...claims.evaluating import value
from ...claims.results import PASSING, Evidence
from ...claims.runtime import DriftClaim, RuntimeClaim, sizes_of
from ...proofs.runtimes.choosing import arguments_for, bound_of, carried_over
from ...proofs.runtimes.statements import DERIVED, Argument, Move, Statement, Step, support
from ...solvers.queries import Query, published
from .. import gather
from .lemmas import survival
from .links import check_reading
from .prover import prove

_MOST_COMPARED = 1000
_EXACT = ", in exact arithmetic"


@dataclass
class _Record:
    """All that a claim's proofs have been checked by."""

    queries: dict[Query, None] = field(default_factory=dict)
    readings: dict[Statement | Move, int] = field(default_factory=dict)

    def check(self, statements: Sequence[Statement | Move], claim: RuntimeClaim, lemma: str, effort: Effort) -> None:
        for part in support(*statements):
            effort.tick()
            if isinstance(part, Move) or part.is_reading:
                self.readings[part] = check_reading(part, claim, lemma)
            elif part.basis == DERIVED:
                self.queries |= dict.fromkeys(prove(part, effort))

    def named_apart(self) -> list[Query]:
        """Two parts of a claim may each have an obligation of one name, and each needs its own file."""
        found: dict[str, Query] = {}
        for query in map(copy, self.queries):
            stem, twin, _ = query.name.partition("-premises")
            names = (f"{stem}{f'-{k}' if k > 1 else ''}{twin}" for k in range(1, len(self.queries) + 2))
            query.name = next(name for name in names if name not in found)
            found[query.name] = query
        return list(found.values())


def _last_step(argument: Argument, claim: RuntimeClaim, effort: Effort) -> Step | None:
    """From the bound that is proved to the one that is stated: by the solver, or else size by size."""
    (_, comparison), proved = carried_over(argument, claim), bound_of(argument, claim.model)
    text = f"For {claim.range_text} that is {claim.side} {claim.bound}."
    if not claim.endless and len(models := list(islice(claim.instances(), _MOST_COMPARED + 1))) <= _MOST_COMPARED:
        pairs = ((value(proved, sizes), value(claim.bound, sizes)) for sizes in map(sizes_of, models))
        if str(proved) == str(claim.bound) or all(a <= b if claim.upper else a >= b for a, b in pairs):
            return Step(text)
    with suppress(Unproved, LimitReached):
        prove(comparison, effort.restarted(max(min(effort.remaining, 5), 1e-3)))
        return Step(text, [comparison])
    return None


def _proof(claim: RuntimeClaim, record: _Record, effort: Effort) -> Iterator[Evidence]:
    """The evidence that it rests on, and last its own."""
    arguments = arguments_for(claim.model, upper=claim.upper)
    endings = ((each, step) for each in arguments if (step := _last_step(each, claim, effort)))
    argument, ending = next(endings, (arguments[0], None))
    name, theorem, lemma = argument.lemma, argument.theorem, survival(claim, argument.lemma, effort)
    if lemma.verdict not in PASSING[:2]:
        outcome = "fails for" if lemma.witness else "is not proved:"
        scope = f"step 1, the survival lemma {name}, {outcome} {lemma.scope}"
        yield Evidence("drift", "unknown", scope, witness=lemma.witness, blocking=lemma.blocking)
        return
    yield replace(lemma, scope=f"{name}, {lemma.scope}", partial=True)
    meaning, shown = (PROPERTIES[name].__doc__ or name).partition(".")[0], lemma.scope.partition(";")[0]
    steps = [
        Step(f"{meaning} ({name}: {lemma.verdict} by {lemma.engine} for {shown}).", carried_over(argument, claim)[:1])
    ]
    steps += [
        *argument.steps[:-1],
        Step(argument.steps[-1].text, [*argument.steps[-1].statements, *theorem.hypotheses]),
    ]
    steps += [ending] if ending and str(theorem.bound) != str(claim.bound) else []
    for number, step in enumerate(steps, 1):
        try:
            record.check(step.statements, claim, name, effort)
        except (Unproved, Unsound, LimitReached) as reason:
            scope = f"step {number} fails, as {reason}: “{step.statements[0].text if number == 1 else step.text}”"
            yield Evidence("drift", "unknown", scope, blocking=isinstance(reason, Unsound))
            return
    if not ending:
        proved = f"the proof gives {claim.side} {bound_of(argument, claim.model)}"
        yield Evidence(
            "drift", "unknown", f"step {len(steps) + 1} fails: {proved}, and {claim.bound} was not shown to follow"
        )
        return
    implied = {"potential": theorem.potential, "drift": theorem.drift, "bound": theorem.bound}
    for check in gather(
        DriftClaim(id=claim.id, statement="", model=claim.model, runtime=claim, **implied, engines=["markov"]), effort
    ):
        if check.verdict not in PASSING:
            yield Evidence(
                "drift",
                "unknown",
                f"the exact chains do not bear the proof out: {check.scope}",
                blocking=check.blocking,
            )
            return
        yield check
    scope = f"{claim.range_text}{_EXACT if _EXACT in shown else ''}: {claim.side} {claim.bound}"
    proof = {"setting": claim.setting, "steps": [step.text for step in steps]}
    yield Evidence("drift", lemma.verdict, scope, details=proof)


def examine(claim: RuntimeClaim, effort: Effort) -> Iterator[Evidence]:
    record, proofs, shown = _Record(), list[Evidence](), set[str]()
    for part in claim.parts:
        for piece in _proof(part, record, effort):
            if piece.engine == "drift" and piece.verdict in PASSING:
                proofs.append(piece)
            elif piece.scope not in shown:
                shown.add(piece.scope)
                yield piece
                if piece.verdict not in PASSING:
                    return
    queries, readings = record.named_apart(), record.readings
    details = {
        "proofs": [proof.details for proof in proofs],
        "obligations": [query.name for query in queries if query.expected == "unsat"],
        "assumptions": {reading.name: reading.text for reading in readings},
        "antecedents": {reading.name: count for reading, count in readings.items()},
    }
    scope = proofs[0].scope
    if len({proof.scope for proof in proofs}) > 1:
        scope = ", and ".join(f"{proof.scope} for {part.model.parts.title}" for proof, part in zip(proofs, claim.parts))
    scope += f"; {len(queries) // 2} obligations from {len(details['assumptions'])} readings, each tested on spec"
    verdict = max((proof.verdict for proof in proofs), key=PASSING.index)
    yield published(Evidence("drift", verdict, scope, details=details), claim.id, queries, effort)
