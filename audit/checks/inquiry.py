"""From a target's answers on one topic to a verdict, a minimal finding and a diagnosis."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice, takewhile

from ..judge.definition import Case, Decision, Definition
from .catalogue import KNOWN, Known
from .comparisons import Comparison
from .pools import Pools
from .questioning import Call, Questioning
from .results import CheckResult, Tally, result_of
from .shrinking import shrink
from .topics import Topic

_FRESH_POOLS = 300


class Inquiry:
    """`judge` is the definition, changed as the target's plain selection is known to change it."""

    def __init__(self, topic: Topic, questioning: Questioning, judge: Definition, pools: Pools, examples: int) -> None:
        self.topic, self.questioning, self.judge, self.pools, self.examples = topic, questioning, judge, pools, examples
        self.calls: list[Call] = []

    def _ask(self, cases: Iterable[Case]) -> list[Call]:
        asked = takewhile(lambda _: not self.questioning.ended, map(self.topic.prepared, cases))
        self.calls += (calls := [self.questioning.ask(case, plain=False) for case in asked])
        return calls

    def _right(self, call: Call, judge: Definition | None = None) -> Decision:
        return call[1].rows is not None and self.topic.decide(judge or self.judge, *call)

    def _tally(self, calls: Sequence[Call], decide: Callable[[Call], Decision]) -> Tally:
        state, started, target = Tally(), time.perf_counter(), self.questioning.target

        def finding(call: Call) -> Comparison:
            return Comparison(self.topic, self.judge, *call, target.sense, target.snippet(call[0]))

        def fails(case: Case) -> Comparison | None:
            return next((finding(call) for call in self._ask([case]) if decide(call) is False), None)

        for call in sorted(calls, key=lambda call: (call[1].timed_out, call[0].F.size)):
            state.decisions.append(decide(call))
            if state.decisions[-1] is False:
                case, fixed = call[0], self.pools.objectives is not None

                def sizes(rows: int, case: Case = case) -> object:
                    return self.topic.sizes(self.judge, case, rows)

                state.finding, state.minimal = shrink(
                    case, finding(call), fails, sizes, fixed, self.questioning.patience()
                )
                break
        state.seconds = time.perf_counter() - started
        return state

    def _accounts_for(self, behaviours: Sequence[Known], call: Call) -> bool:
        if any(known.excuses and known.excuses(self.judge, call[0]) for known in behaviours):
            return True
        quirks = self.judge.quirks | {known.name for known in behaviours}
        return self._right(call, replace(self.judge, quirks=quirks)) is not False

    def _hypotheses(self) -> Iterator[tuple[Known, ...]]:
        known = [KNOWN[name] for name in self.topic.known]
        precise = [each for each in known if not each.excuses]
        yield from combinations(precise, 1)
        yield from combinations([each for each in precise if each.kind == "variant"], 2)
        yield from ((each,) for each in known if each.excuses)

    def _diagnosis(self, wrong: Call) -> tuple[Known, ...]:
        """It must fit every answer, also those to fresh pools and to pools near the finding."""
        fresh, count = self.pools.fresh(), min(_FRESH_POOLS, len(self.calls))
        self._ask([*islice(self.topic.cases(fresh, self.examples), count), *fresh.near([wrong[0]], count)])
        calls = [wrong, *sorted(self.calls, key=lambda call: call[0].F.size)]
        fitting = (each for each in self._hypotheses() if all(self._accounts_for(each, call) for call in calls))
        return () if self.questioning.ended else next(fitting, ())

    def results(self, form_apart: bool) -> list[CheckResult]:
        """With `form_apart`, a call that fails counts for `well-formed`, and not for the topic."""
        self._ask(self.topic.cases(self.pools, self.examples))
        checks: dict[str, Callable[[Call], Decision]] = {
            self.topic.name: lambda call: (call[1].rows is None and form_apart) or self._right(call)
        }
        checks = ({"well-formed": lambda call: not call[1].failure} if form_apart else {}) | checks
        tallies = {name: self._tally(self.calls, decide) for name, decide in checks.items()}
        found = next((state.finding for state in reversed(tallies.values()) if state.finding), None)
        diagnosis = self._diagnosis((found.case, found.answer)) if found else ()
        # The answers given since count too.
        tallies |= {
            n: self._tally(self.calls, decide) for n, decide in checks.items() if found and not tallies[n].finding
        }
        if not tallies[self.topic.name].finding and all(answer.rows is None for _, answer in self.calls):
            tallies[self.topic.name].decisions = []
        statements = {"well-formed": "Its answer has the right form, and it leaves its input untouched."}
        results = []
        for name, state in tallies.items():
            more = f"; {self.topic.remark}" if self.topic.remark and name == self.topic.name else ""
            result = result_of(
                name, statements.get(name, self.topic.statement), state, self.questioning.ended, self.pools.seed, more
            )
            results.append(replace(result, cause=name, diagnosis=diagnosis if result.verdict == "refuted" else ()))
        return results
