"""Putting the inputs to one target, and keeping every answer."""

import time
from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile

import numpy as np

from ...proofs_check.claims.effort import Progress
from ...spec.errors import InputError
from ..judge.definition import Case, Definition
from ..targets.serving import Answer
from ..targets.target import Target
from .pools import TRANSFORMS, Pools
from .separating import separating_pools

Call = tuple[Case, Answer]
_RESTARTS = 5
_SECOND_CHANCE = 3
"""A busy machine or a compilation can delay any answer, so a silent target is asked again with this many timeouts."""


class Questioning:
    """The questions depend on the seed and the answers alone. A clock can end them, and then `ended` says so."""

    def __init__(
        self, target: Target, definition: Definition, timeout: float, time_limit: float, progress: Progress | None
    ) -> None:
        self.target, self.definition, self.timeout, self.progress = target, definition, timeout, progress
        self.calls: list[Call] = []
        self.changed: dict[str, list[tuple[Call, Call]]] = {name: [] for name in TRANSFORMS}
        self.steady = self.dying = False
        self._hung, self._time_limit, self._started = False, time_limit, time.monotonic()

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() - self._started > self._time_limit

    @property
    def ended(self) -> str:
        """Why the target gets no more questions, if it does not."""
        if self._hung or self.dying:
            return "the target hung" if self._hung else "the target kept dying"
        return f"the time limit of {self._time_limit:g} s was reached" if self.out_of_time else ""

    def ask(self, case: Case) -> Call:
        caller, question = self.target.caller, (self.target.objectives(case), case.mu, case.seed, case.flipped)
        # The first call may include the target's own start-up.
        if (answer := caller.ask(*question, self.timeout * (1 if self.calls else 2))).timed_out:
            answer = caller.ask(*question, _SECOND_CHANCE * self.timeout)
        elif answer.rows is None and caller.restarts >= _RESTARTS:
            self.dying = True
        if self.target.version and (
            answer.suspect == "adapter" or (answer.failure.startswith("it raised") and not self.calls)
        ):
            raise InputError(
                f"our adapter for {self.target.name} fails with version {self.target.version}; {answer.failure}"
            )
        self._hung |= answer.timed_out
        self.calls.append(call := (case, answer))
        if self.progress and len(self.calls) % 50 == 0:
            self.progress(f"{self.target.name}: {len(self.calls):,} calls")
        return call

    def ask_all(self, cases: Iterable[Case]) -> list[Call]:
        return [self.ask(case) for case in takewhile(lambda _: not self.ended, cases)]

    def transformed(self, name: str, case: Case) -> Case:
        """A library with a switch for the sense has it flipped; any other target gets the mirror image of the pool."""
        if name == "sense-flipped" and self.target.can_maximise:
            return replace(case, flipped=True)
        return TRANSFORMS[name](case)

    def conduct(self, pools: Pools, examples: int) -> None:
        self.ask_all([pools.plain()])
        bases = self.ask_all([*separating_pools(self.definition, pools.objectives), *pools.reported()])
        self.ask_all(pools.small(examples))
        self.ask_all(pools.trap_pools(examples) if pools.objectives in (None, 2) else ())
        bases += [call for call in self.ask_all(pools.generated(examples)) if len(call[0].F) <= 16]
        plan = [(name, call) for call in bases for name in TRANSFORMS]
        for (name, before), after in zip(plan, self.ask_all(self.transformed(name, call[0]) for name, call in plan)):
            self.changed[name].append((before, after))
        # Among equal rows the definition keeps each subset equally often.
        reference = self.definition.reference
        F = np.zeros((4, pools.objectives or 2)) + (np.add(reference, 1) if reference else 1)
        answers = {answer.rows for _, answer in self.ask_all(Case(F, 3, seed) for seed in range(16))}
        self.steady = len(answers) == 1 and None not in answers and not self.ended
