"""Which catalogued behaviours account for all that a target did, even when we try to refute them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice

from ..judge.definition import Case, Decision, Definition
from ..judge.permitted import permitted
from .catalogue import Known, applicable, changed
from .pools import Pools
from .questioning import Call, Questioning

_FEW_ROWS = 12
"""A large pool has copies or a lone layer by chance, so those explain only a finding that shrinks."""
_FRESH_POOLS = 300


def _hypotheses(definition: Definition) -> Iterator[tuple[Known, ...]]:
    """Precise accounts before vague ones, and few behaviours before many."""
    usable = applicable(definition)
    options = [k for k in usable if k.settings and changed(definition, [k]).selection() != definition.selection()]
    vague = [known for known in usable if known.excuses]
    quirks = [known for known in usable if not known.settings and not known.excuses]
    choices = [chosen for size in range(len(options) + 1) for chosen in combinations(options, size)]
    variants = [known for known in quirks if known.kind == "variant"]
    # By itself, ∞ for a constant objective cannot be told from NaN, so it is named only beside another variant.
    single = [known for known in quirks if known.name != "constant-gives-infinity"]
    for more in [(), *combinations(single, 1), *combinations(variants, 2), *combinations(vague, 1)]:
        yield from filter(None, ((*chosen, *more) for chosen in choices))


class Diagnoser:
    def __init__(self, questioning: Questioning, pools: Pools, examples: int) -> None:
        self.questioning, self.definition = questioning, questioning.definition
        self._pools, self._count = pools.fresh(), max(_FRESH_POOLS, examples)
        self._decided: dict[tuple[Definition, Case], Decision] = {}
        self._telling: list[Call] = []
        """Answers that have refuted a hypothesis, and so are likely to refute the next."""
        self._tried: set[tuple[Known, ...]] = set()

    def permits(self, definition: Definition, call: Call) -> Decision:
        case, answer = call
        if (definition, case) not in self._decided:
            judge = definition
            if case.flipped and "corner-ignores-sense" in definition.quirks:
                judge = replace(definition, rays_from="worst", quirks=definition.quirks | {"corner-from-selected"})
            self._decided[definition, case] = answer.rows is not None and permitted(
                judge, case.F, answer.rows, case.past
            )
        return self._decided[definition, case]

    def _excused(self, behaviours: Sequence[Known], case: Case) -> bool:
        return any(known.excuses(changed(self.definition, behaviours), case) for known in behaviours if known.excuses)

    def _accounts_for(self, behaviours: Sequence[Known], call: Call) -> Decision:
        case, answer = call
        if self._excused(behaviours, case):
            return True
        # "It goes wrong only when…" also denies that an extreme is lost elsewhere.
        if behaviours[0].excuses and case.ones and answer.rows and not case.keeps_extremes(answer.rows):
            return False
        return self.permits(changed(self.definition, behaviours), call)

    def _survives(self, behaviours: Sequence[Known], calls: Sequence[Call]) -> bool:
        for call in chain(reversed(self._telling), calls):
            if self.questioning.out_of_time:
                return False
            if self._accounts_for(behaviours, call) is False:
                self._telling = [*(other for other in self._telling if other is not call), call]
                return False
        return True

    def _challenge(self, behaviours: tuple[Known, ...], wrong: Sequence[Call]) -> list[Call]:
        """New pools that the hypothesis does not excuse: near those that went wrong, and unrelated ones."""
        if behaviours in self._tried:
            return []
        self._tried.add(behaviours)
        near = self._pools.near([case for case, _ in wrong], 10 * self._count)
        unrelated = (case for case in self._pools.generated(10 * self._count) if len(case.F) <= _FEW_ROWS)
        streams = ((case for case in stream if not self._excused(behaviours, case)) for stream in (near, unrelated))
        return self.questioning.ask_all(case for stream in streams for case in islice(stream, self._count))

    def diagnose(self, findings: Sequence[Call]) -> tuple[Known, ...]:
        """The first behaviours that explain most findings and contradict no answer, old or new."""
        # The catalogue has nothing on a target that only changes its input.
        if not (wrong := [call for call in findings if not (call[1].failure and call[1].rows)]):
            return ()
        # An answer that the definition permits needs no account, unless it left the reference point open.
        deviates = any(self.permits(self.definition, call) is False for call in wrong)
        for behaviours in _hypotheses(self.definition):
            if not deviates and (self.definition.reference or behaviours[0].reference != "own"):
                continue
            if any(known.excuses for known in behaviours) and min(len(case.F) for case, _ in wrong) > _FEW_ROWS:
                continue
            if 2 * sum(bool(self._accounts_for(behaviours, call)) for call in wrong) <= len(wrong):
                continue
            answers = sorted(self.questioning.calls, key=lambda call: abs(len(call[0].F) - 8))
            if self._survives(behaviours, answers) and self._survives(behaviours, self._challenge(behaviours, wrong)):
                return () if self.questioning.ended else behaviours
        return ()
