"""An account of one selection that a person can check by hand: each member's layer and score, and who went and why."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import inf, prod
from operator import gt
from typing import Any

from rich.text import Text

from ...spec import properties
from ...spec.algorithms import Step, pool_of, selection_of
from ...spec.choice import First
from ...spec.crowding import crowding_distances, spans
from ...spec.dominance import ranks, split
from ...spec.errors import LimitReached
from ...spec.hypervolume import hv_contributions
from ...spec.model import Model
from ...spec.niching import das_dennis, nearest_rays
from ...spec.normalisation import nadir, normalised, translated
from ...spec.problems import bit_string, front
from ...spec.survival import Selection, select
from ...spec.vectors import Member, Vector
from ..claims.effort import counting_down
from ..output.printing import Printout
from .tracing import traced

_HEADINGS = {"nsga2": "crowding", "nsga3": "ray, distance²", "sms-emoa": "HV⁺"}
_TIE_BREAKS = 20_000
_WORDS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]


@dataclass(frozen=True)
class Line:
    name: str
    vector: Vector
    layer: int
    score: str
    kept: bool
    new: bool = False
    ones: int | None = None
    note: str = ""

    @property
    def short_name(self) -> str:
        return self.name if len(self.name) <= 64 else f"{self.name[:14]}…{self.name[-14:]}"

    @property
    def vector_text(self) -> str:
        return f"({', '.join(map(number_text, self.vector))})"


@dataclass(frozen=True)
class Account:
    lines: tuple[Line, ...]
    heading: str
    """What the scores are."""
    reason: str
    rays: tuple[tuple[Vector, Vector], ...] = ()
    """For NSGA-III, each ray's start and a point on it, in objective space."""
    reference: Vector | None = None

    def show(self, out: Printout, first: str, *, answered: bool = True) -> None:
        def row(line: Line) -> tuple[object, ...]:
            name = f"{line.short_name}  new" if line.new else line.short_name
            fate = Text("kept") if line.kept else Text("lost", "red")
            about = "" if line.ones is None else line.ones, line.vector_text, line.layer, line.score
            return name, *about, fate if answered else "", line.note and f"← {line.note}"

        out.table((first, "ones", "f", "layer", self.heading, "", ""), map(row, self.lines), indent=2)


def number_text(value: Any) -> str:
    """A short fraction as it is, anything else in up to six digits."""
    if value in (inf, -inf):
        return "∞" if value > 0 else "−∞"
    exact = Fraction(value)
    short = exact.denominator <= 1000 and abs(exact.numerator) < 10**9 and not isinstance(value, float)
    return str(exact) if short else f"{float(value):.6g}"


def _word(count: int) -> str:
    return _WORDS[count] if count < len(_WORDS) else str(count)


def _places(count: int) -> str:
    return f"{_word(count)} place{'s' * (count != 1)}"


def _states(selection: Selection, vectors: Sequence[Vector], mu: int, kept: Collection[int], length: int) -> Any:
    """Spec's last states under a tie-break that keeps these vectors, if one is found quickly."""
    wanted = tuple(sorted(Member(vectors[row]) for row in kept))
    with suppress(LimitReached):
        runs = traced(partial(select, selection, sorted(map(Member, vectors)), mu), length, counting_down(_TIE_BREAKS))
        return next((states for survivors, states in runs if survivors == wanted), None)


def _crowding(
    selection: Selection, vectors: Sequence[Vector], mu: int, layer: list[int], kept: Collection[int]
) -> tuple[dict[int, str], str]:
    distances = dict(zip(layer, crowding_distances([vectors[row] for row in layer])))
    if states := _states(selection, vectors, mu, kept, 3):
        scale = prod(spans([member for member, _ in states[0]]))
        scored = sorted(states[0], key=lambda entry: (entry[0], -entry[1]))
        rows = sorted(layer, key=lambda row: (vectors[row], row not in kept))
        distances = {row: inf if total == inf else Fraction(total, scale) for row, (_, total) in zip(rows, scored)}
    places = mu - sum(row not in layer for row in kept)
    boundary = sum(distance == inf for distance in distances.values())
    reason = f"{_word(boundary).capitalize()} boundary points tie for {_places(places)}."
    if boundary <= places:
        reason = f"The largest crowding distances take the {_places(places)} left."
    return {row: number_text(distance) for row, distance in distances.items()}, reason


def _niches(
    selection: Selection, vectors: Sequence[Vector], rows: list[int]
) -> tuple[dict[int, str], tuple[tuple[Vector, Vector], ...]]:
    rays, points = das_dennis(len(vectors[0]), selection.divisions), translated(vectors, selection.rays_from)
    scale = nadir([points[vectors[row]] for row in rows], tuple(map(max, zip(*points.values()))), First())
    scores = {}
    for row in rows:
        distance, nearest = nearest_rays(normalised(points[vectors[row]], scale), rays)
        scores[row] = (
            f"{'any' if len(nearest) > 3 else ' or '.join(str(ray + 1) for ray in nearest)}, {number_text(distance)}"
        )
    pick, sign = (min, 1) if selection.rays_from == "worst" else (max, -1)
    corner = tuple(map(pick, zip(*vectors)))
    return scores, tuple(
        (corner, tuple(c + sign * r * (s or 1) for c, r, s in zip(corner, ray, scale))) for ray in rays
    )


def account(selection: Selection | None, vectors: Sequence[Vector], mu: int, kept: Collection[int]) -> Account:
    """The scores that `selection` gives a pool; without one, the layers alone. Lines are named by their rows."""
    rank, scores, rays, reference = ranks(vectors), dict[int, str](), (), None
    reason = "" if len(vectors) > len(kept) else "No one had to go."
    if selection and len(vectors) > mu:
        certain, critical = split([Member(vector, row) for row, vector in enumerate(vectors)], mu)
        layer, places = [member.tag for member in critical], mu - len(certain)
        if places == len(layer):
            reason = f"Better layers fill all {_places(mu)}."
        elif selection.algorithm == "nsga2":
            scores, reason = _crowding(selection, vectors, mu, layer, kept)
        elif selection.algorithm == "nsga3":
            scores, rays = _niches(selection, vectors, [member.tag for member in (*certain, *critical)])
            which = "its closest candidate" + (
                " if it is empty, and else any" if selection.niching == "original" else ""
            )
            reason = f"The emptiest niches take turns at the {_places(places)} left, each giving {which}."
        elif reference := selection.reference_point:
            scores = dict(zip(layer, map(number_text, hv_contributions([m.vector for m in critical], reference))))
            reason = "A member of the last layer with the least HV⁺ goes."
            if not all(all(map(gt, member.vector, reference)) for member in critical):
                reason += " A point that does not exceed the reference point in every objective has no volume."
    lines = (Line(str(row), vector, rank[row], scores.get(row, ""), row in kept) for row, vector in enumerate(vectors))
    return Account(
        tuple(lines), _HEADINGS[selection.algorithm] if selection and scores else "", reason, rays, reference
    )


def _loss(model: Model, predicate: properties.Property, line: Line, lines: Sequence[Line]) -> str:
    """Why the loss of this member violates the property, for the built-in properties about losses."""
    kept = [each for each in lines if each.kept]
    if predicate is properties.monotone or predicate is properties.extremes_survive:
        rivals = [each for each in lines if predicate is properties.extremes_survive or not each.new]
        for name, best in (("ones", max), ("zeros", min)):
            record, left = (best(each.ones or 0 for each in group) for group in (rivals, kept))
            if line in rivals and line.ones == record != left and best(record, left) == record:
                return f"the most {name}"
    if line.vector not in [each.vector for each in kept]:
        if predicate is properties.front_survives and line.vector in front(model.definition, model.n):
            return "a Pareto-optimal vector"
        if predicate is properties.first_layer_survives and line.layer == 1:
            return "a vector of the first layer"
    return ""


def step_account(model: Model, step: Step, kept: Collection[int], violated: properties.Property | None) -> Account:
    """One step of a witness, with lines named by their bit strings, best layers and fewest ones first."""
    pool = pool_of(model, step.population, step.offspring)
    selection = selection_of(model) if model.fixed_size and model.select is None else None
    found = account(selection, [model.evaluate(x) for x in pool], model.mu, kept)
    lines = [
        replace(line, name=bit_string(x), ones=model.ones(x), new=row >= len(step.population))
        for row, (line, x) in enumerate(zip(found.lines, pool))
    ]
    if violated:
        lines = [line if line.kept else replace(line, note=_loss(model, violated, line, lines)) for line in lines]
    reason = found.reason or ("The rule's own choice." if model.select else "Whatever is dominated goes.")
    return replace(found, lines=tuple(sorted(lines, key=lambda line: (line.layer, line.ones))), reason=reason)
