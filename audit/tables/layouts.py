"""The layouts that well-known tools state in their files' comments."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from math import inf, nextafter
from typing import NamedTuple

from ...spec.errors import InputError
from .rows import Table

ViolationMeasure = Callable[[float], float]
"""From a constraint's value to how far it is violated."""


class Layout(NamedTuple):
    tool: str
    objectives: range
    violations: range = range(0)
    """Their magnitudes add up to a row's violation."""
    senses: Mapping[int, str] = {}
    """By column, as far as they are stated."""
    constraints: Mapping[int, ViolationMeasure] = {}
    """For the columns that hold a constraint's raw value, and not its violation."""


def _count(text: str, pattern: str) -> int:
    found = re.search(pattern, text, re.IGNORECASE | re.MULTILINE)
    return int(found[1]) if found else 0


def _within(low: float, high: float, slack: float, value: float) -> float:
    return off if (off := max(low - value, value - high)) > slack else 0.0


def _outside(low: float, high: float, slack: float, value: float) -> float:
    """A value on the border violates it too, by the least amount."""
    return 0.0 if max(low - value, value - high) > slack else nextafter(min(abs(low - value), abs(value - high)), inf)


def _constraint(kind: str, numbers: list[float]) -> ViolationMeasure | None:
    """The MOEA Framework's, from its limits and then its tolerance."""
    match kind, numbers:
        case "LessThanOrEqual", [limit, slack]:
            return partial(_within, -inf, limit, slack)
        case "GreaterThanOrEqual", [limit, slack]:
            return partial(_within, limit, inf, slack)
        case "Equal", [limit, slack]:
            return partial(_within, limit, limit, slack)
        case "Between", [low, high, slack]:
            return partial(_within, low, high, slack)
        case "LessThan", [limit, slack]:
            return partial(_outside, limit, inf, slack)
        case "GreaterThan", [limit, slack]:
            return partial(_outside, -inf, limit, slack)
        case "Outside", [low, high, slack]:
            return partial(_outside, low, high, slack)
        case "NotEqual", [limit, slack]:
            return lambda value: float(abs(value - limit) <= slack)
    return None


def _definitions(text: str, what: str, columns: range) -> dict[int, str]:
    found = re.findall(rf"^# *{what}\.(\d{{1,4}})\.Definition *= *(.*?) *$", text, re.MULTILINE)
    return {columns[int(number) - 1]: own for number, own in found if 0 < int(number) <= len(columns)}


def _moea_framework(table: Table, text: str, objectives: range, constraints: range) -> Layout:
    """From version 5 on it writes raw values, and defines each objective and constraint."""

    def kind_of(definition: str) -> str:
        return definition.partition("(")[0].rpartition(".")[2]

    def unknown(definition: str) -> InputError:
        return InputError(
            f"{table.name} defines a column as {definition[:80]}, which we cannot read; remove that comment"
        )

    senses, violations = dict[int, str](), dict[int, ViolationMeasure]()
    for column, definition in _definitions(text, "Objective", objectives).items():
        if kind_of(definition) not in ("Minimize", "Maximize"):
            raise unknown(definition)
        senses[column] = kind_of(definition)[:3].lower()
    for column, definition in _definitions(text, "Constraint", constraints).items():
        unnamed = re.sub(r'"(\\.|[^"\\])*"', "", definition.partition("(")[2])
        numbers = re.findall(r"-?(?:Infinity|\d+\.?\d*(?:E-?\d+)?)", unnamed)
        if not (violation := _constraint(kind_of(definition), list(map(float, numbers)))):
            raise unknown(definition)
        violations[column] = violation
    return Layout("MOEA Framework", objectives, constraints, senses, violations)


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
            return _moea_framework(table, text, range(before, before + d), range(before + d, width))
    return None
