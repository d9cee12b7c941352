"""A file as a table, whether it is text, JSON, NumPy's `.npy` or an Excel workbook."""

import csv
import io
import json
import warnings
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from math import prod
from typing import Any

import numpy as np

from ...spec.errors import InputError
from .decoding import decode
from .rows import MAX_COLUMNS, MAX_ROWS, Row, Table, read_table

_MOST_UNPACKED = 256 * 2**20


def _cell(value: Any) -> str:
    return "" if value is None else " ".join(str(value).split())


def _table(name: str, header: list[str] | None, sets: Sequence[Sequence[Iterable[Any]]]) -> Table:
    """Rows are numbered from 1, in place of lines."""
    if not 0 < (count := sum(map(len, sets))) <= MAX_ROWS:
        raise InputError(f"{name} has {count:,} rows; it needs from 1 to the limit of {MAX_ROWS:,}")
    cells = ((block, list(map(_cell, row))) for block, rows in enumerate(sets) for row in rows)
    rows = [Row(line, own, block) for line, (block, own) in enumerate(cells, 1)]
    if not 0 < (width := len(rows[0].cells)) <= MAX_COLUMNS:
        raise InputError(f"{name} has {width:,} columns; it needs from 1 to the limit of {MAX_COLUMNS:,}")
    if ragged := next((row for row in rows if len(row.cells) != width), None):
        raise InputError(f"{name}, row {ragged.line}: {len(ragged.cells)} values where earlier rows have {width}")
    return Table(name, " ", header, rows=rows, stated_sets=len(sets) > 1)


def _npy(content: bytes, name: str) -> Table:
    try:
        file = io.BytesIO(content)
        first = np.lib.format.read_magic(file) == (1, 0)
        shape, _, kind = (np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0)(file)
        if kind.hasobject:
            raise ValueError("it holds pickled objects, which are never loaded; save an array of numbers")
        if not 0 < prod(shape) * kind.itemsize <= len(content):
            raise ValueError("it is empty or cut short")
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header can raise anything
        raise InputError(f"cannot read {name} as .npy: {error}") from None
    if array.ndim + bool(names := array.dtype.names) not in (2, 3):
        raise InputError(f"{name} has the shape {array.shape}; expected rows × columns, or sets × rows × columns")
    if (rows := prod(shape if names else shape[:-1])) > MAX_ROWS:
        raise InputError(f"{name} has {rows:,} rows, more than the limit of {MAX_ROWS:,}")
    return _table(name, names and list(names), array.tolist() if array.ndim + bool(names) == 3 else [array.tolist()])


def _workbook(content: bytes, name: str, sheet: str | None) -> tuple[str, list[str]]:
    """A sheet as CSV, and notes."""
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _MOST_UNPACKED:
            raise ValueError(f"unpacked, it is larger than the limit of {_MOST_UNPACKED >> 20} MiB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            if sheet not in (None, *(names := [own.title for own in book.worksheets])):
                raise ValueError(f"it has no sheet {sheet!r}, only {', '.join(names)}")
            page: Any = book[sheet or names[0]]
            page.reset_dimensions()
            rows = [row[: MAX_COLUMNS + 1] for row in islice(page.iter_rows(values_only=True), 2 * MAX_ROWS)]
    except Exception as error:  # as can a damaged workbook
        raise InputError(f"cannot read {name} as .xlsx: {error}") from None
    width, text = max(map(len, rows), default=0), io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*map(_cell, row), *[""] * (width - len(row))] for row in rows)
    return text.getvalue(), [f"This is the sheet {names[0]}; --sheet picks another."] * (len(names) > 1 and not sheet)


def _flat(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Nested values get names such as `values.1` and `metrics.cost`."""
    if not isinstance(value, dict | list):
        yield key, value
    for own, part in (
        value.items() if isinstance(value, dict) else enumerate(value, 1) if isinstance(value, list) else ()
    ):
        yield from _flat(part, f"{key}.{own}" if key else str(own))


def _records(data: Any, name: str) -> Table:
    def all_are(kind: type, items: Iterable[Any]) -> bool:
        return {type(item) for item in items} == {kind}

    if isinstance(data, dict):
        lists = {key: value for key, value in data.items() if isinstance(value, list)}
        tables = [key for key, value in lists.items() if all_are(dict, value) or all_are(list, value)]
        if len(tables) == 1:
            table = _records(data[tables[0]], name)
            if tables == ["data"] and not table.header and len(data.get("columns") or ()) == len(table.rows[0].cells):
                table.header = list(map(str, data["columns"]))
            table.notes += [f"The rows are those under {tables[0]}."] * (len(data) > 1)
            return table
        if not tables and lists and len(set(map(len, lists.values()))) == 1:
            return _table(name, list(lists), [list(zip(*lists.values()))])
        if all_are(dict, data.values()) and all(key.isdigit() for column in data.values() for key in column):
            return _table(
                name, list(data), [[[own.get(key) for own in data.values()] for key in next(iter(data.values()))]]
            )
    elif all_are(dict, data):
        records = [dict(_flat(record)) for record in data]
        header = list(dict.fromkeys(key for record in records for key in record))[: MAX_COLUMNS + 1]
        return _table(name, header, [[map(record.get, header) for record in records]])
    elif all_are(list, data):
        return _table(name, None, data if all(all_are(list, rows) for rows in data) else [data])
    raise InputError(f"{name}: expected JSON with one list of rows or records, or with columns of equal length")


def _json(text: str, name: str) -> Any:
    """None if it is some other text. It may have one value on each line."""
    if not text.lstrip().startswith(("[", "{")):
        return None
    try:
        return json.loads(text)
    except ValueError as error:
        try:
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        except ValueError:
            if name.lower().endswith((".json", ".jsonl")):
                raise InputError(f"{name} is not valid JSON: {error}") from None
    return None


def table_of(content: bytes, name: str, header: bool | None, wanted: Collection[str], sheet: str | None) -> Table:
    """The content decides the format, and not the name."""
    if content.startswith(b"PK\x03\x04"):
        text, notes = _workbook(content, name, sheet)
        (table := read_table(text, name, header, wanted, ",")).notes.extend(notes)
        return table
    if sheet:
        raise InputError(f"{name} is no workbook, so it has no sheet")
    if content.startswith(b"\x93NUMPY"):
        return _npy(content, name)
    text = decode(content, name)
    try:
        return read_table(text, name, header, wanted) if (data := _json(text, name)) is None else _records(data, name)
    except RecursionError:
        raise InputError(f"{name} is nested too deeply") from None
