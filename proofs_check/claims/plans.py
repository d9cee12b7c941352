"""Which engines a claim goes to, in which order, and with how much time. Cheap evidence comes first."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...spec.choice import counting_down
from ...spec.model import Model
from ...spec.problems import ANY, band
from .claims import AnyClaim, Claim
from .effort import Effort
from .runtime import RuntimeClaim

_BRIEF_STEPS, _BRIEF_SECONDS, _RUNS_SECONDS = 4000, 3.0, 5.0
_KEPT_SHARE, _KEPT_SECONDS = 0.35, 30.0
"""Of the time that is left, each engine but the last leaves this much to the later ones."""


class Turn(NamedTuple):
    engine: str
    claim: AnyClaim
    """The whole claim, or a part of it."""
    brief: bool = False
    shortcut: bool = False
    """A proof that is tried only to save a search, so that its failure is of no interest once the search ends."""

    def effort(self, whole: Effort, *, last: bool) -> Effort:
        """Its share of the claim's."""
        seconds = (left := whole.remaining) - (0 if last else min(_KEPT_SHARE * left, _KEPT_SECONDS))
        if self.brief:
            own = whole.within(min(seconds / 2, _BRIEF_SECONDS))
            return replace(own, countdown=counting_down(_BRIEF_STEPS), depth="quick", jobs=1)
        if self.engine in ("runs", "crowds") and not self.claim.engines:
            return whole.within(min(seconds if last else seconds / 2, _RUNS_SECONDS))
        return whole if last else whole.within(seconds)


def _listable(model: Model) -> bool:
    """Whether a search of it could end: LargeFront′ has hundreds of vectors as soon as it differs from OneMinMax."""
    return model.problem != "largefront" or not band(model.n)


def _for_a_property(claim: Claim, effort: Effort) -> Iterator[Turn]:
    """A brief search comes before a proof that may take long, or that it may make needless."""
    wanted = claim.endless or claim.wants_proof or not _listable(claim.model)
    prover = "symbolic" if claim.is_by_score else "smt"
    if wanted:
        yield Turn(prover, claim)
    elif claim.model.fixed_size and (claim.is_by_score or claim.counts_copies):
        yield from (Turn("explore", claim, brief=True), Turn(prover, claim, shortcut=True))
    if not (claim.searchable or claim.is_by_score) and (effort.seeks_witness or claim.mus.high is not None):
        yield from (Turn("explore", claim, brief=True), Turn("symbolic", claim))
    if effort.seeks_witness:
        yield from (Turn("explore", claim), Turn("runs", claim), Turn("crowds", claim))
        # Samples give no verdict on a range without end, and none that a runtime proof could rest on.
        yield from [Turn("stateful", claim)] * (not claim.endless and not claim.wants_proof)


def _turns(claim: AnyClaim, effort: Effort) -> Iterator[Turn]:
    if claim.engines:
        yield from (Turn(name, claim) for name in claim.engines)
    elif isinstance(claim, RuntimeClaim):
        yield from (Turn(name, claim) for name in ("drift", "markov", "sampling"))
    elif not isinstance(claim, Claim):
        yield Turn("sampling", claim)
    elif claim.model.problem == ANY:
        yield Turn("symbolic", claim)
    else:
        yield from _for_a_property(claim, effort)


def plan(claim: AnyClaim, effort: Effort) -> list[Turn]:
    """The engines that the claim names, or else ours. Only a general proof takes every gap; the others get a few."""
    general = ["drift"]
    if isinstance(claim, Claim) and claim.every_gap and claim.counts_copies:
        general = ["symbolic" if claim.is_by_score else "smt"]
    parts = ((turn, [claim] if turn.engine in general else claim.with_gaps()) for turn in _turns(claim, effort))
    return [turn._replace(claim=part) for turn, own in parts for part in own]
