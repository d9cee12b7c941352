"""From rows of cells to sets of objective vectors: which columns, which rows, which groups."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from ...impl.words import Array
from ...spec.errors import InputError
from .layouts import ViolationMeasure
from .numerals import MISSING, UNCALCULATED, decimal_mark, marks, number, unit_of
from .rows import Row, Table

_IDENTIFIER = re.compile(
    r"|#|id|idx|index|no\.?|nr\.?|number|row|unnamed: \d+"
    r"|.*[_ .-](id|no|number|index)|(trial|solution|individual|point)s?"
)
_NO_OBJECTIVE = re.compile(
    r"(.*[\W_])?(run|seed|gen|generation|iter|iteration|epoch|set|group|fold|rep|repeat|rank|front|layer|crowding|nfe"
    r"|evaluations?|params?|attrs|kept|selected|survivors?|survived|survives|feasible|cv|key|timestamp|x\d+|var\w*\d)([\W_].*)?"
)
_RUNS = re.compile(r"(.*[\W_])?(run|seed|rep|repeat|replicate|fold|set|group|gen|generation)([\W_].*|id)?")
_SUMMARY = {"total", "totals", "sum", "mean", "average", "summe", "gesamt"}
_KEPT = {"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "kept"}
_LOST = {"0", "0.0", "0,0", "false", "f", "no", "n", "", "lost"}


@dataclass(frozen=True)
class Dataset:
    name: str
    lines: list[int]
    values: Array
    kept: list[int] | None
    logged: dict[str, Array]
    """Of `violation`, `rank` and `crowding`, those that were asked for."""
    last_digit: float
    """How finely the logged distances are printed."""


def column_name(table: Table, k: int) -> str:
    return table.header[k] if table.header and table.header[k] else f"column {k + 1}"


def find_column(table: Table, wanted: str | int) -> int:
    """By its name, or by its number from 1."""
    width, text = len(table.rows[0].cells), str(wanted).strip()
    names = table.header or []
    matches = [k for k, name in enumerate(names) if name == text] or [
        k for k, name in enumerate(names) if name.casefold() == text.casefold()
    ]
    if len(matches) > 1:
        raise InputError(f"{table.name} has {len(matches)} columns named {text!r}; give the column's number")
    if matches:
        return matches[0]
    if text.isascii() and text.isdigit() and 1 <= int(text) <= width:
        return int(text) - 1
    known = f"its columns are {', '.join(filter(None, names))}, or " if names else "it has no header, so use "
    raise InputError(f"{table.name} has no column {text!r}; {known}1 to {width}")


def find_columns(table: Table, wanted: Sequence[str]) -> list[int]:
    """Each may also be a range, such as `2-4` or `f1..f3`."""
    found = []
    for text in wanted:
        ends = re.fullmatch(r"(.+?)\.\.(.+)", text) or re.fullmatch(r"(.+?)-(.+)", text)
        try:
            found.append(find_column(table, text))
        except InputError as error:
            try:
                first, last = (find_column(table, end) for end in ends.groups()) if ends else (1, 0)
            except InputError:
                raise error from None
            if first > last:
                raise
            found += range(first, last + 1)
    return found


def _counts_rows(cells: Sequence[str]) -> bool:
    """Whole numbers that rise by one from each row to the next, perhaps starting again."""
    values = [number(cell, ".") for cell in cells]
    steps = [
        b == a + 1 or (b == values[0] and a > b + 1) for a, b in pairwise(values) if a is not None and b is not None
    ]
    return len(steps) == len(cells) - 1 > 1 and all(steps) and values[0] is not None and values[0].is_integer()


def _refuse_unreadable(table: Table, k: int) -> None:
    """A column without a number may be meant as numbers, if all its cells have one unit."""
    rows = [row for row in table.rows if row.cells[k].lower() not in MISSING]
    units = {unit_of(row.cells[k]) for row in rows}
    if (len(units) == 1 and None not in units) or UNCALCULATED in units:
        raise InputError(f"{_unreadable(table, rows[0], k)}, or leave the column out with --objectives")


def _unreadable(table: Table, row: Row, k: int) -> str:
    place, cell = f"{table.name}, line {row.line}: {column_name(table, k)} is", row.cells[k]
    if cell == UNCALCULATED:
        return f"{place} {cell}; open the workbook in a spreadsheet program and save it"
    return f"{place} {cell[:40]!r}, which is not a number; correct the cell"


def names_sets(table: Table, k: int) -> bool:
    """Whether a column is named like one of runs, and cuts the rows into sets."""
    different = len({row.cells[k] for row in table.rows})
    return bool(table.header and _RUNS.fullmatch(table.header[k].casefold())) and 1 < different < len(table.rows)


def guess_objectives(table: Table, taken: Sequence[int]) -> list[int]:
    """Every column of numbers, unless one of them may be something else."""
    columns = dict(enumerate(zip(*(row.cells for row in table.rows))))
    columns = {k: cells for k, cells in columns.items() if k not in taken and k not in table.hidden}
    numeric = [k for k, cells in columns.items() if any(map(marks, cells))]
    for k in sorted(columns.keys() - numeric):
        _refuse_unreadable(table, k)
    names = {
        k: re.sub(r"(?<=[a-z])(?=[A-Z])", "_", table.header[k]).casefold() if table.header else None for k in numeric
    }
    named_ids = [k for k in numeric if (name := names[k]) is not None and _IDENTIFIER.fullmatch(name)]
    # A column that is named like an id and is unique is left out; any other doubt is the user's to settle.
    numeric = [
        k
        for k in numeric
        if k not in named_ids or len(set(columns[k])) < len(table.rows) or not all(c.isdigit() for c in columns[k])
    ]
    for k in numeric:
        counter = len(numeric) > 2 and (k == numeric[0] or table.header) and _counts_rows(columns[k])
        if k in named_ids or counter or _NO_OBJECTIVE.fullmatch(names[k] or ""):
            listed = ", ".join(column_name(table, k) if table.header else str(k + 1) for k in numeric)
            grouping = f"; if it tells the runs apart, give --group {column_name(table, k)}" * names_sets(table, k)
            raise InputError(
                f"{table.name}, line {table.rows[0].line}: {column_name(table, k)} may be an id or a setting; "
                f"pick the objectives with --objectives from {listed}{grouping}"
            )
    if len(numeric) < 2:
        raise InputError(f"{table.name}, line {table.rows[0].line}: fewer than two columns of objective values")
    return numeric


def _vector(table: Table, row: Row, objectives: Sequence[int], mark: str) -> list[float]:
    vector = []
    for k in objectives:
        if (value := number(row.cells[k], mark)) is None or math.isnan(value):
            raise InputError(f"{_unreadable(table, row, k)}, or empty it to skip the row")
        vector.append(value)
    return vector


def _refuse_rounding(table: Table, rows: Sequence[Row], k: int) -> None:
    """Two whole numbers that become one float could make a row look dominated."""
    seen: dict[float, Row] = {}
    for row in (row for row in rows if re.fullmatch(r"-?[1-9][0-9]{15,300}", row.cells[k])):
        if (other := seen.setdefault(float(row.cells[k]), row)).cells[k] != row.cells[k]:
            raise InputError(
                f"{table.name}, line {row.line}: {column_name(table, k)} differs from that of line {other.line} only "
                "beyond the 16 digits that a float keeps; subtract a constant from the column"
            )


def _splits_at_blanks(table: Table, sets: str | None) -> bool:
    """Blank and comment lines end a set in the field's plain format: numbers, spaces and no header."""
    if sets is not None:
        return sets == "blocks"
    blocks = len({row.block for row in table.rows})
    if table.stated_sets and (table.separator == " " or not table.header or table.commented_header):
        return True
    if (table.header and not table.commented_header) or blocks in (1, len(table.rows)):
        return False
    if table.separator == "\t":
        line = next(row.line for row in table.rows if row.block != table.rows[0].block)
        raise InputError(
            f"{table.name}, line {line - 1}: this may end a set or be an empty row; say --sets blocks or --sets one"
        )
    return table.separator == " "


def _logged(
    table: Table,
    rows: Sequence[Row],
    name: str,
    columns: Sequence[int],
    mark: str,
    constraints: Mapping[int, ViolationMeasure],
) -> Array:
    """Several columns are constraints, whose magnitudes add up. A logged score may be NaN or empty, which is wrong."""
    if name == "violation":
        values = (zip(columns, _vector(table, row, columns, mark)) for row in rows)
        return np.array([sum(constraints.get(k, abs)(value) for k, value in own) for own in values])
    return np.array([number(row.cells[columns[0]], mark) for row in rows], float)


def _last_digit(cells: Iterable[str]) -> float:
    found = (re.fullmatch(r"[0-9]*[.,]([0-9]+)", cell) for cell in cells)
    return 10.0 ** -max((len(match[1]) for match in found if match), default=9)


def datasets(
    table: Table,
    objectives: Sequence[int],
    group: Sequence[int],
    survivors: int | None,
    decimal: str | None,
    sets: str | None,
    logged: Mapping[str, Sequence[int]],
    constraints: Mapping[int, ViolationMeasure],
) -> list[Dataset]:
    """Rows without a value are added to the table's `skipped`."""
    rows = []
    for row in table.rows:
        if missing := [column_name(table, k) for k in objectives if row.cells[k].lower() in MISSING]:
            table.skipped.append((row.line, f"no value for {', '.join(missing)}"))
        else:
            rows.append(row)
    if not rows:
        raise InputError(f"{table.name}: no row has a value for every objective")
    if len(rows) > 1 and (
        labels := _SUMMARY
        & {cell.casefold().rstrip(":") for cell in rows[-1].cells} - {c.casefold() for c in rows[-2].cells}
    ):
        raise InputError(f"{table.name}, line {rows[-1].line}: {labels.pop()!r} looks like a summary row; remove it")
    mark = decimal or decimal_mark(
        ((row.line, row.cells[k]) for row in rows for k in chain(objectives, *logged.values())),
        table.name,
        table.separator,
    )
    for k in objectives:
        _refuse_rounding(table, rows, k)
    by_block, groups = not group and _splits_at_blanks(table, sets), dict[object, list[Row]]()
    for row in rows:
        # 1 and 1.0 are one run, but long numeric ids must not be rounded together.
        key = tuple(re.sub(r"(?<=[0-9])[.,]0*$", "", row.cells[k]) for k in group)
        groups.setdefault(row.block if by_block else key, []).append(row)
        if survivors is not None and row.cells[survivors].casefold() not in _KEPT | _LOST:
            cell = row.cells[survivors]
            raise InputError(
                f"{table.name}, line {row.line}: {column_name(table, survivors)} is {cell!r}; expected 1 or 0"
            )
    return [
        Dataset(
            ", ".join(f"{column_name(table, k)} = {value}" for k, value in zip(group, key))
            if isinstance(key, tuple) and group
            else f"set {i}",
            [row.line for row in members],
            np.array([_vector(table, row, objectives, mark) for row in members]),
            None
            if survivors is None
            else [j for j, row in enumerate(members) if row.cells[survivors].casefold() in _KEPT],
            {name: _logged(table, members, name, columns, mark, constraints) for name, columns in logged.items()},
            _last_digit(row.cells[k] for row in members for k in logged.get("crowding", ())),
        )
        for i, (key, members) in enumerate(groups.items(), 1)
    ]
