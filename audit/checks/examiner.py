"""From a target's answers to a verdict on each check, with a minimal finding for each that fails.

Every answer counts for every check, whichever check it was asked for: those given while shrinking too.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..judge.definition import Case, Decision, Definition
from ..judge.permitted import layers_first
from .catalogue import Known, changed
from .diagnosis import Diagnoser
from .findings import Finding
from .pools import TRANSFORMS, Pools
from .questioning import Call, Questioning
from .results import HUNG_ROWS, CheckResult, Tally, result_of
from .shrinking import shrink

CHECKS = {
    "well-formed": "It returns μ different rows, and leaves its input untouched.",
    "layers-first": "No survivor is in a later layer than someone who is lost.",
    "permitted": "Some tie-break of the definition gives its survivors.",
    "rows-reordered": "The choice stays permitted when the rows are reordered.",
    "objectives-reordered": "The choice stays permitted when the objectives are reordered.",
    "shifted": "The choice stays permitted when an objective is shifted.",
    "rescaled": "The choice stays permitted when an objective is rescaled.",
    "sense-flipped": "The choice stays permitted when the sense is flipped.",
    "extremes-survive": "On OneTrapZeroTrap, under the premises of the paper's lemma, the extremes survive.",
}
_OPEN_SHARE = 0.1


class Examiner:
    def __init__(self, questioning: Questioning, pools: Pools, examples: int) -> None:
        self.questioning, self.definition, self.pools = questioning, questioning.definition, pools
        self.diagnoser = Diagnoser(questioning, pools, examples)
        self.progress = defaultdict[str, Tally](Tally)
        self.ended = questioning.ended
        """Why some of the planned pools were never asked, if they were not."""
        self.explained_as, self.loses_extremes = self.definition, False
        """The definition as the diagnosis changes it; whether an extreme was lost where no lemma forbids that."""

    def _finding(self, call: Call, definition: Definition, before: Call | None = None) -> Finding:
        target, (case, answer) = self.questioning.target, call
        snippet = target.snippet(case)
        earlier = before and self._finding(before, definition)
        return Finding(replace(definition, quirks=frozenset()), case, answer, target.sense_of(case), snippet, earlier)

    def _shrink(self, state: Tally, case: Case, found: Finding, fails: Callable[[Case], Finding | None]) -> None:
        questioning = self.questioning
        seeds = 1 if found.answer.failure or questioning.steady else 3

        def under_some_seed(candidate: Case) -> Finding | None:
            tries = (fails(replace(candidate, seed=candidate.seed + i)) for i in range(seeds))
            return next(filter(None, tries), None)

        fixed, sizes = self.pools.objectives is not None, self.definition.population_sizes
        state.finding, state.minimal = shrink(case, found, under_some_seed, sizes, fixed, questioning.patience())

    def _applies(self, name: str, call: Call) -> bool:
        case, answer = call
        return name == "well-formed" or (answer.rows is not None and (name != "extremes-survive" or bool(case.ones)))

    def _decide(self, name: str, call: Call) -> Decision:
        case, answer = call
        if name == "well-formed":
            return not answer.failure
        if name == "permitted":
            return self.diagnoser.permits(self.definition, call)
        rows = answer.rows or ()
        return layers_first(self.definition, case.F, rows) if name == "layers-first" else case.keeps_extremes(rows)

    def _catch_up(self, name: str) -> None:
        """Hold the answers that a check has not seen against it, the simplest first, until one fails."""
        state, started = self.progress[name], time.perf_counter()
        fresh, state.seen = self.questioning.calls[state.seen :], len(self.questioning.calls)

        def finding(call: Call) -> Finding | None:
            if not self._applies(name, call) or self._decide(name, call) is not False:
                return None
            case = call[0] if name == "extremes-survive" else replace(call[0], ones=())
            return self._finding((case, call[1]), self.definition)

        for call in sorted(fresh, key=lambda call: (call[1].timed_out, len(call[0].past), call[0].F.size)):
            if state.finding or not self._applies(name, call):
                continue
            if name == "permitted" and self.questioning.out_of_time and len(call[0].F) > HUNG_ROWS:
                state.cut_short = True  # a large pool can take the judge seconds
                continue
            state.decisions.append(self._decide(name, call))
            if found := finding(call):
                self._shrink(state, found.case, found, lambda case: finding(self.questioning.ask(case)))
        state.seconds += time.perf_counter() - started

    def _settle(self) -> None:
        names = [name for name in CHECKS if name not in TRANSFORMS]
        while behind := [name for name in names if self.progress[name].seen < len(self.questioning.calls)]:
            self._catch_up(behind[0])

    def _invariance(self, name: str, definition: Definition) -> None:
        state, started = Tally(), time.perf_counter()
        self.progress[name], permits, ask = state, self.diagnoser.permits, self.questioning.ask

        def decide(call: Call) -> Decision:
            """A finding is stored without the variant's quirks, so it must stand without them too."""
            decision = permits(definition, call)
            return permits(replace(definition, quirks=frozenset()), call) if decision is False else decision

        def finding(before: Call, after: Call) -> Finding | None:
            wrong = after[1].rows is not None and decide(after) is False
            return self._finding(after, definition, before) if wrong else None

        def fails(case: Case) -> Finding | None:
            before = ask(case)
            return (
                finding(before, ask(self.questioning.transformed(name, case))) if permits(definition, before) else None
            )

        for before, after in sorted(self.questioning.changed[name], key=lambda pair: pair[0][0].F.size):
            if not state.finding and after[1].rows is not None and permits(definition, before):
                state.decisions.append(decide(after))
                if found := finding(before, after):
                    self._shrink(state, before[0], found, fails)
        state.seconds = time.perf_counter() - started

    def _result(self, name: str, judge: Definition, diagnosis: tuple[Known, ...]) -> CheckResult:
        state, under = self.progress[name], "" if judge == self.definition else ", judged as the variant"
        ended = self.ended or (self.questioning.ended if state.cut_short else "")
        result = result_of(
            name, CHECKS[name], state, ended, self.pools.seed, under, open_share=_OPEN_SHARE * judge.deb_jain
        )
        return replace(
            result, cause=self._cause(name, under), diagnosis=diagnosis if result.verdict == "refuted" else ()
        )

    def _cause(self, name: str, under: str) -> str:
        finding = self.progress[name].finding
        if not finding or name == "well-formed" or under:
            return under or name
        rejected = (
            name != "extremes-survive"
            or self.diagnoser.permits(self.definition, (finding.case, finding.answer)) is False
        )
        return "permitted" if rejected else name

    def _judge_for(self, diagnosis: Sequence[Known]) -> Definition:
        """A variant's own choices would otherwise count against it again in each check on changed pools."""
        variants = [known for known in diagnosis if known.kind == "variant" and self.progress["permitted"].finding]
        return changed(self.definition, variants) if variants else self.definition

    def _diagnosis(self) -> tuple[Known, ...]:
        self._settle()
        counted = (
            state
            for name, state in self.progress.items()
            if self.definition.has_guarantee or name != "extremes-survive"
        )
        findings = [state.finding for state in counted if state.finding]
        diagnosis = self.diagnoser.diagnose([(finding.case, finding.answer) for finding in findings])
        self._settle()
        return diagnosis

    def results(self) -> list[CheckResult]:
        judge, diagnosis = None, self._diagnosis()
        # Shrinking asks new questions, whose answers can overturn the diagnosis under which it was done.
        while judge != (judge := self._judge_for(diagnosis)):
            for name in TRANSFORMS:
                self._invariance(name, judge)
            diagnosis = self._diagnosis()
        self.explained_as = changed(self.definition, diagnosis)
        self.loses_extremes = not self.definition.has_guarantee and bool(self.progress["extremes-survive"].finding)
        names = [
            name for name in CHECKS if name != "extremes-survive" or (self.pools.has_lemma and not self.loses_extremes)
        ]
        return [self._result(name, judge if name in TRANSFORMS else self.definition, diagnosis) for name in names]
