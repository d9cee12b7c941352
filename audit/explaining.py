"""`explain`: layers, crowding distances, hypervolume and survivors for a file of objective vectors."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import impl
from ..impl.words import Array
from ..proofs_check.output.files import FORMAT, read_bytes
from ..proofs_check.output.printing import Printable, Printout
from ..proofs_check.usercode.boundary import boundary
from ..proofs_check.witnesses.explanation import number_text
from ..spec.errors import InputError, one_of, whole
from ..spec.model import MAX_MU
from .judge.definition import DEFAULT_TOLERANCE, Definition, float_point, senses, signs
from .judge.permitted import fates, layers_first, permitted
from .tables.datasets import Dataset, column_name, datasets, find_column, guess_objectives
from .tables.decoding import decode
from .tables.rows import read_table

MAX_BYTES = 32 * 2**20
Columns = str | Sequence[str | int] | None


@dataclass(frozen=True)
class ExplainedSet:
    """One set of vectors. Lists are in row order; `crowding` and `contributions` are within each row's own layer."""

    name: str
    lines: list[int]
    objectives: list[list[float]]
    ranks: list[int]
    crowding: list[float]
    hypervolume: float | None
    contributions: list[float] | None
    fates: list[str] | None
    """`must`, `may` or `cannot` survive, or `unknown`."""
    survivors: list[int] | None
    verdict: str | None
    """On the logged survivors: `permitted`, `refuted` or `unknown`."""
    reason: str

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"crowding": ["inf" if math.isinf(distance) else distance for distance in self.crowding]}

    def show(self, out: Printout, columns: Sequence[str]) -> None:
        layers, logged = max(self.ranks), set(self.survivors or ())
        volume = "" if self.hypervolume is None else f", hypervolume {self.hypervolume:.12g}"
        out.say()
        out.say(f"{self.name}: {len(self.lines):,} rows in {layers:,} {'layers' if layers > 1 else 'layer'}{volume}")
        rows = (
            (
                line,
                *(f"{value:.10g}" for value in self.objectives[row]),
                self.ranks[row],
                number_text(self.crowding[row]),
                number_text(self.contributions[row]) if self.contributions else "",
                self.fates[row] if self.fates else "",
                "" if self.survivors is None else "kept" if row in logged else "lost",
            )
            for row, line in enumerate(self.lines)
        )
        out.table(("line", *columns, "layer", "crowding", "HV⁺", "survive", "logged"), rows, indent=2)
        if self.verdict:
            out.say(f"The logged selection is {self.verdict}: {self.reason}.", indent=2)


@dataclass(frozen=True, repr=False)
class Explanation(Printable):
    """The result of `explain`."""

    sets: tuple[ExplainedSet, ...]
    columns: tuple[str, ...]
    sense: tuple[str, ...]
    ignored: tuple[str, ...]
    """The columns that were not used."""
    skipped: tuple[tuple[int, str], ...]
    """Lines, each with the reason."""
    notes: tuple[str, ...] = ()

    @property
    def status(self) -> int:
        """The exit status: 1 if a logged selection is refuted, 3 if something is undecided, else 0."""
        verdicts = {verdict for each in self.sets for verdict in ([each.verdict] if each.verdict else each.fates or ())}
        return 1 if "refuted" in verdicts else 3 if "unknown" in verdicts else 0

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            **{name: list(getattr(self, name)) for name in ("columns", "sense", "ignored")},
            "skipped": [{"line": line, "reason": reason} for line, reason in self.skipped],
            "sets": [each.to_json() for each in self.sets],
            "notes": list(self.notes),
        }

    def show(self, out: Printout) -> None:
        out.say("Objectives: ", ", ".join(f"{column} ({sense})" for column, sense in zip(self.columns, self.sense)))
        if self.ignored:
            out.say("Not used: ", ", ".join(self.ignored))
        for line, reason in self.skipped:
            out.say(f"Skipped line {line}: {reason}")
        out.notes(self.notes)
        for each in self.sets:
            each.show(out, self.columns)


def _judgement(definition: Definition, data: Dataset, F: Array, mu: int, fate: Sequence[str]) -> tuple[str, str]:
    kept = data.kept or []
    if len(kept) != mu:
        return "refuted", f"{len(kept)} rows are marked, but μ is {mu}"
    if (decision := permitted(definition, F, kept)) is not False:
        return (
            ("permitted", "some tie-break keeps these rows") if decision else ("unknown", "this could not be decided")
        )
    chosen = set(kept)
    wrong = [
        f"line {line} {fate[row]} survive"
        for row, line in enumerate(data.lines)
        if fate[row] == ("cannot" if row in chosen else "must")
    ]
    cause = (
        "no tie-break keeps these rows"
        if layers_first(definition, F, kept)
        else "a later layer survives an earlier one"
    )
    return "refuted", "; ".join([cause, *wrong[:4]])


def _explain(
    data: Dataset, back: Array, h: Array | None, definition: Definition | None, mu: int | None
) -> ExplainedSet:
    F = data.values * back
    rank, volume = impl.ranks(F), None if h is None else impl.hypervolume(F, h)
    crowding, alone = np.full(len(F), np.inf), np.zeros(len(F))
    order = np.argsort(rank, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(rank[order])) + 1):
        if len(rows) > 2:
            crowding[rows] = impl.crowding_distances(F[rows])
        if h is not None:
            alone[rows] = impl.hv_contributions(F[rows], h)
    fate, verdict, reason = None, None, ""
    if definition:
        if not 1 <= (mu := mu or len(data.kept or ())) <= len(F):
            raise InputError(f"cannot select {mu} of its {len(F)} rows")
        if definition.parts.steady_state and len(F) > mu + 1:
            raise InputError(
                f"{definition.algorithm} removes one row, so {len(F)} rows need μ = {len(F) - 1}, not {mu}"
            )
        fate = fates(definition, F, mu)
        if data.kept is not None:
            verdict, reason = _judgement(definition, data, F, mu, fate)
    scores = rank.tolist(), crowding.tolist(), volume, None if h is None else alone.tolist()
    return ExplainedSet(data.name, data.lines, data.values.tolist(), *scores, fate, data.kept, verdict, reason)


def _names(columns: Columns) -> list[str]:
    return [part.strip() for part in columns.split(",")] if isinstance(columns, str) else list(map(str, columns or ()))


def _content(file: str | Path) -> tuple[str, str]:
    if str(file) != "-":
        return decode(read_bytes(file, MAX_BYTES), str(file)), str(file)
    if len(content := sys.stdin.buffer.read(MAX_BYTES + 1)) > MAX_BYTES:
        raise InputError(f"standard input is larger than the limit of {MAX_BYTES >> 20} MiB")
    return decode(content, "standard input"), "standard input"


def _without_volume(sets: Sequence[ExplainedSet], back: Array, h: Array | None) -> tuple[str, ...]:
    if h is None:
        return ()
    lines = np.concatenate([np.array(each.lines)[~(each.objectives * back > h).all(axis=1)] for each in sets])
    if not len(lines):
        return ()
    rows = f"{len(lines):,} of {sum(len(each.lines) for each in sets):,} rows, the first on line {lines[0]},"
    return (f"{rows} are not better than the reference point in every objective, so they have no volume.",)


@boundary()
def explain(
    file: str | Path,
    *,
    sense: str | Sequence[str],
    objectives: Columns = None,
    group: Columns = None,
    reference_point: Any = None,
    algorithm: str | None = None,
    mu: int | None = None,
    survivors: str | int | None = None,
    divisions: int = 1,
    niching: str = "closest",
    rays_from: str = "worst",
    tolerance: float = DEFAULT_TOLERANCE,
    decimal: str | None = None,
    header: bool | None = None,
    sets: str | None = None,
    crowding: str = "initial",
    ties: str = "uniform",
) -> Explanation:
    """Explain each set of vectors in a file, or in standard input for `-`. Columns go by name, or by number from 1.

    `reference_point` is in the file's own units. `decimal` (`point` or `comma`), `header` and `sets` (`blocks` or
    `one`) settle what the file leaves ambiguous.
    """
    sense = senses(sense)
    one_of("decimal mark", decimal or "point", ("point", "comma"))
    one_of("kind of sets", sets or "one", ("blocks", "one"))
    if (algorithm is None) != (mu is None and survivors is None):
        raise InputError("--algorithm goes with --mu or --survivors; give both or neither")
    if algorithm is not None and Definition(algorithm).reads("reference_point") and reference_point is None:
        raise InputError(f"{algorithm} needs --reference-point")
    mu = None if mu is None else whole("mu", mu, 1, MAX_MU)
    point = float_point(reference_point)
    table = read_table(*_content(file), header, _names(objectives) + _names(group))
    keys, flag = (
        [find_column(table, name) for name in _names(group)],
        None if survivors is None else find_column(table, survivors),
    )
    taken = [*keys, *([] if flag is None else [flag])]
    columns = [find_column(table, name) for name in _names(objectives)] or guess_objectives(table, taken)
    if len({*columns, *taken}) < len(columns) + len(taken):
        raise InputError("a column is named twice among --objectives, --group and --survivors")
    back = signs(sense, len(columns))
    if point is not None and len(point) != len(columns):
        raise InputError(f"the reference point has {len(point)} values, but there are {len(columns)} objectives")
    h = None if point is None else point * back
    definition = None
    if algorithm is not None:
        reference = None if h is None else tuple(h.tolist())
        definition = Definition(
            algorithm, divisions, niching, rays_from, reference, tolerance, crowding=crowding, ties=ties
        )
        definition.require_few_rays(len(columns))
    explained = []
    for data in datasets(table, columns, keys, flag, decimal and {"point": ".", "comma": ","}[decimal], sets):
        try:
            explained.append(_explain(data, back, h, definition, mu))
        except InputError as error:
            raise InputError(f"{table.name}, {data.name} (from line {data.lines[0]}): {error}") from None
    ignored = (column_name(table, k) for k in range(len(table.rows[0].cells)) if k not in (*columns, *taken))
    names = tuple(column_name(table, k) for k in columns)
    return Explanation(
        tuple(explained),
        names,
        sense * (len(columns) // len(sense)),
        tuple(ignored),
        tuple(sorted(table.skipped)),
        _without_volume(explained, back, h),
    )
