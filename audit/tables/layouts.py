"""The layouts that well-known tools state in their files' comments."""

import re
from typing import NamedTuple

from .rows import Table


class Layout(NamedTuple):
    tool: str
    objectives: range
    violations: range = range(0)
    """Their magnitudes add up to a row's violation."""


def _count(text: str, pattern: str) -> int:
    found = re.search(pattern, text, re.IGNORECASE | re.MULTILINE)
    return int(found[1]) if found else 0


def stated_layout(table: Table) -> Layout | None:
    """Only one that fits the width of the rows."""
    text, width = "\n".join(table.comments), len(table.rows[0].cells)
    if 0 < (d := _count(text, r"# of objectives = (\d{1,4}), # of constraints")) <= width - 3:
        constrained = _count(text, r"# of constraints = (\d{1,4})") > 0
        return Layout("Deb's NSGA-II", range(d), range(width - 3, width - 3 + constrained))
    if 0 < (d := _count(text, r"^% *function eval[^|]*\| *(\d{1,4}) objectives")) < width:
        return Layout("COCO", range(1, 1 + d))
    variables, d, constraints = (
        _count(text, rf"^# *(?:NumberOf)?{name} *= *(\d{{1,4}}) *$")
        for name in ("Variables", "Objectives", "Constraints")
    )
    for before, after in ((variables, constraints), (variables, 0), (0, 0), (0, constraints)):
        if d and width == before + d + after:
            return Layout("MOEA Framework", range(before, before + d), range(before + d, width))
    return None
