"""For each catalogued fault, a small pool on which it cannot pass by luck.

They are searched for in a fixed stream of pools, because what separates depends on the definition's settings.
"""

from collections.abc import Iterator
from itertools import combinations, islice

from .catalogue import Known, applicable, changed
from .definition import Case, Definition
from .judge import permitted
from .pools import Pools

_CANDIDATES = 400
_WITH_A_FEATURE = 4
"""A fault that is known only by the inputs that bring it out gets this many of those."""


def _allowed(definition: Definition, case: Case) -> Iterator[tuple[int, ...]]:
    choices = combinations(range(len(case.F)), case.mu)
    return (rows for rows in choices if permitted(definition, case.F, rows) is not False)


def _separating(
    definition: Definition, fault: Known, candidates: list[tuple[Case, list[tuple[int, ...]]]]
) -> list[Case]:
    if excuses := fault.excuses:
        return list(islice((case for case, _ in candidates if excuses(definition, case)), _WITH_A_FEATURE))
    faulty = changed(definition, [fault])
    apart = (case for case, right in candidates if all(permitted(faulty, case.F, rows) is False for rows in right))
    return list(islice(apart, 1))


def separating_pools(definition: Definition, objectives: int | None) -> list[Case]:
    """Pools on which no answer that a fault can give is permitted."""
    stream = Pools(definition, objectives, 0).tiny(_CANDIDATES)
    candidates = [(case, right) for case in stream if len(right := list(islice(_allowed(definition, case), 3))) < 3]
    faults = [known for known in applicable(definition) if known.kind == "fault"]
    return list(dict.fromkeys(case for fault in faults for case in _separating(definition, fault, candidates)))
