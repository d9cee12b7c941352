"""One generation on every path of one shape, each path being run again on numbers."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import chain, combinations, islice, permutations, product
from typing import Any, NamedTuple

from ....spec.choice import Chooser
from ....spec.errors import InputError
from ....spec.model import Model
from ....spec.own_rules import OneAtATime
from ....spec.properties import IMPLIED_BY, Property, assume, extremes_survive
from ....spec.rule import MultisetRule
from ....spec.scope import current, within
from ....spec.transitions import Transition, transition
from ....spec.vectors import Member, Vector, point_text
from ...claims.claims import Claim
from ...claims.effort import Effort
from ...usercode.places import place_of
from ...usercode.properties import is_built_in, satisfied
from .algebra import COUNT, FREE, GAP, NEGATIVE, ZERO, Point, Ring
from .paths import Path, Repeating, Stop, paths
from .scanning import Scan
from .shapes import Family, Members, Shape, require
from .solving import Solver
from .symbols import Symbol, SymbolVector, fractions_of_symbols

_ENOUGH = 20
_HARMLESS = (ZeroDivisionError, LookupError, ValueError, StopIteration, GeneratorExit)
"""Exceptions that a symbol raises just when a number would."""


class Mode(NamedTuple):
    """How much of a generation is spelled out. The engine starts with the least, and adds what the property reads."""

    one_removal: bool = False
    parents: bool = False
    ones: bool = False


class Example(NamedTuple):
    """A pool in numbers, with the population first if the order matters."""

    n: int
    members: Members
    reference: Vector | None


@dataclass
class Outcome:
    paths: int = 0
    repeated: int = 0
    """The paths that were also run on numbers."""
    premise_met: int = 0
    premise_marked: bool = False
    rounds: bool = False
    needs: Mode | None = None
    """A fuller mode, if the property read what this one leaves out."""
    leak: str = ""
    doubt: str = ""
    violations: list[Example] = field(default_factory=list)
    applications: list[Example] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        return bool(self.needs or self.leak or self.doubt or self.violations)


class _AtAnyN(Model):
    """A model whose n, and perhaps whose reference point, are those of a path."""

    @property
    def objectives(self) -> int:
        return vars(self)["dimensions"]

    def is_optimal(self, vector: Vector) -> bool:
        """Without a formula for the front, any vector may be on it. That is safe for `front_survives` alone."""
        if not vars(self)["built_in_property"] and isinstance(self.n, Symbol):
            self.n.leak("it asks for the Pareto front", "compare the vector with a formula in t.model.n")
        total = self.definition.front_total
        return total is None or sum(vector) == total(self.n)


class Runner:
    """Runs lots of shapes, here or in another process."""

    def __init__(self, claim: Claim, family: Family, scan: Scan, mode: Mode, effort: Effort) -> None:
        self.family, self.model, self.mode, self.effort = family, family.model, mode, effort.quiet()
        self.predicate: Property = claim.predicate
        self.stronger = IMPLIED_BY.get(self.predicate) if is_built_in(self.predicate) else None
        self.bound = claim.reference
        self.plain_vectors = [plain for plain in dict.fromkeys(scan.tuples) if len(plain) == self.model.objectives]
        self.builds_tuples, self.hashes, self.catches = scan.builds_tuples, scan.hashes, scan.catches
        self.dimensions, self._solvers = self.model.objectives, dict[str, Solver]()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_solvers": {}}

    def arrangements(self, shape: Shape) -> Iterator[Shape]:
        """The shape in each order that the rule or the property can tell from another."""
        members, mu = shape.members, self.model.mu
        if self.model.rule.sees_order:
            found = dict.fromkeys(permutations(members))
        elif self.mode.parents:
            rows = range(len(members))
            splits = ((*old, *(row for row in rows if row not in old)) for old in combinations(rows, mu))
            found = dict.fromkeys(tuple(members[row] for row in split) for split in splits)
        else:
            yield shape
            return
        for order in found:
            if self.model.dedup != "phenotype" or all(order.index(x) == row for row, x in enumerate(order[mu:], mu)):
                yield shape._replace(members=order)

    def _inputs(self, shape: Shape, x: Sequence[Any]) -> Example:
        n, members = self.family.values(shape, x)
        reference = self.model.reference_point
        if self.bound:  # any point, measured from the paper's, which makes most signs plain to see
            reference = tuple(Fraction(-n * n, 4) - offset for offset in x[len(shape.kinds) :])
        require(not self.bound or all(all(self.bound.allows(n, h)) for h in reference or ()))
        return Example(n, members, reference)

    def _tie_orders(self, shape: Shape, kept: Sequence[int]) -> Iterator[list[int]]:
        """Stand-ins for the ones. A property that does not read those still sees equal vectors listed by them."""
        rows, ties = range(len(shape.members)), []
        parents = self.model.mu if self.mode.parents or self.model.rule.sees_order else 0
        for member in dict.fromkeys(shape.members):
            copies = permutations(row for row in rows if shape.members[row] == member)
            ties.append({tuple((row in kept, row < parents) for row in order): order for order in copies}.values())
        for orders in islice(product(*ties), 1 if is_built_in(self.predicate) else None):
            yield list(map([*chain(*orders)].index, rows))

    def _step(self, shape: Shape, given: Example, choose: Chooser, read: set[str]) -> tuple[list[Any], bool | None]:
        """Who survives, and the property's answer."""
        model, mu, vectors = object.__new__(_AtAnyN), self.model.mu, [vector for vector, _ in given.members]
        vars(model).update(vars(self.model), n=given.n, reference_point=given.reference, dimensions=self.dimensions)
        vars(model)["built_in_property"] = is_built_in(self.predicate)
        rule, kept = model.rule, list(range(mu))
        if isinstance(rule, MultisetRule) and not self.mode.parents and len(vectors) > mu:
            pool = [Member(vector, shape.members.index(kind)) for vector, kind in zip(vectors, shape.members)]
            select = (
                partial(rule.select, removals=1)
                if isinstance(rule, OneAtATime) and self.mode.one_removal
                else rule.select
            )
            tags = sorted(member.tag for member in select(pool, mu, choose))
            kept = [tag + tags[:i].count(tag) for i, tag in enumerate(tags)]  # copies lie side by side
        elif len(vectors) > mu:
            kept = list(rule.rows(vectors, mu, choose))
        unknown, answers = not self.family.gives_ones, set[bool | None]()
        for counts in self._tie_orders(shape, kept) if unknown else [[ones for _, ones in given.members]]:
            members = [(vector, ones, ()) for vector, ones in zip(vectors, counts)]
            answers.add(self._answer(partial(transition, model, members, mu, kept, read.add, watch_ones=unknown)))
        return kept, next(answer for answer in (False, True, None) if answer in answers)

    def _answer(self, build: Callable[[], Transition]) -> bool | None:
        if self.stronger:
            answer = satisfied(self.stronger, build)
            if answer or (self.mode.one_removal and self.stronger is extremes_survive):  # one removal has no parents
                return answer
        return satisfied(self.predicate, build)

    def _on_symbols(self, shape: Shape, path: Path, read: set[str]) -> tuple[Example, Any]:
        def on_exception(frame: Any, event: str, argument: Any) -> Any:
            frame.f_trace_lines = False
            if event == "exception" and issubclass(kind := argument[0], Exception) and not issubclass(kind, _HARMLESS):
                path.leak = path.leak or f"{place_of(frame)}: a {kind.__name__} arose; do not rely on catching it"
            return on_exception

        with ExitStack() as undo:
            if self.catches:
                undo.callback(sys.settrace, sys.gettrace())
                sys.settrace(on_exception)
            n, members, reference = self._inputs(shape, [Symbol(x, path) for x in path.ring.variables])
            like: Any = n
            # New objects, because `==` is skipped for two references to one.
            members = [(SymbolVector(like.like(value) + 0 for value in vector), ones + 0) for vector, ones in members]
            given = Example(n, members, reference and tuple(map(like.like, reference)))
            try:
                return given, self._step(shape, given, path, read)
            except InputError as error:
                return given, error

    def _on_numbers(
        self, shape: Shape, point: Point, path: Path, *, exactly: bool = False
    ) -> tuple[Example | None, Any]:
        """The same step on the path's numbers. `exactly` makes them fractions, so that `/` does not round."""
        choose = Repeating(path.picks)
        try:
            given = handed = self._inputs(shape, tuple(map(Fraction, point)) if exactly else point)
            if exactly:
                handed = given._replace(members=[(tuple(Fraction(x) for x in v), ones) for v, ones in given.members])
                given = self._inputs(shape, point)
            found = self._step(shape, handed, choose, set())
        except Stop:
            return None, None
        return given, found if choose.agrees or found[1] is False else None

    def _smallest(self, path: Path, n: Symbol, below: int | None) -> Point | None:
        """A point of the path in whole numbers, with as small an n as the solver finds."""
        best, low, high = None, 0, below - 1 if below else None
        while high is None or low < high or (best is None and low == high):
            middle = None if high is None else high if best is None else (low + high) // 2
            limit = () if middle is None else path.ring.factored((n - middle)._term)[1]
            conditions = [*path.conditions, *((factor, NEGATIVE | ZERO) for factor, _ in limit)]
            found = path.solver.ask(conditions, COUNT + GAP + FREE)
            if isinstance(found, tuple) and (middle is None or n.at(found) <= middle):
                best, high = found, n.at(found)
            elif best is None or middle is None:
                break
            else:
                low = middle + 1
        return best

    def _judge(self, shape: Shape, path: Path, outcome: Outcome, below: int | None) -> None:
        read: set[str] = set()
        given = found = None
        with within(None), suppress(Stop):  # no cache may carry one path's answers to the next
            given, found = self._on_symbols(shape, path, read)
        if "bits" in read:
            path.leak = "the property reads bit strings, or hashes individuals; use x.vector and x.ones"
        if (hashed := path.hashed_at or self.hashes) and self.builds_tuples and not path.leak:
            risk = f"{self.builds_tuples} builds a tuple that may be compared with them unseen"
            path.leak = f"{hashed}: vectors are looked up by their hash, and {risk}; use a list"
        outcome.leak, outcome.rounds = path.leak, outcome.rounds or path.rounds
        parents = bool(read - {"bits", "ones"}) and not self.model.rule.sees_order
        if "ones" in read or (parents and not self.mode.parents):
            outcome.needs = Mode(parents=parents or self.mode.parents, ones="ones" in read or self.mode.ones)
        if given is None or outcome.leak or outcome.needs:
            return
        outcome.paths += 1
        wrong, point = isinstance(found, InputError) or found[1] is False, path.point  # pyright: ignore[reportOptionalSubscript]
        if wrong:
            outcome.doubt = str(found) if isinstance(found, InputError) else "the property fails"
            point = self._smallest(path, given.n, below) or (None if below else point)  # pyright: ignore[reportArgumentType]
        if point is None:
            return
        try:
            example, again = self._on_numbers(shape, point, path)
        except InputError as error:
            if "not a function of its arguments" in str(error):
                raise
            outcome.doubt = str(error)
            return
        if example and again and again[1] is False:
            outcome.violations.append(example)
        elif not wrong:
            if again != found and path.rounds:
                example, again = self._on_numbers(shape, point, path, exactly=True)
            if again != found:
                pool = ", ".join(point_text(tuple(value.at(point) for value in v)) for v, _ in given.members)  # pyright: ignore[reportAttributeAccessIssue]
                outcome.leak = f"the code behaves otherwise on numbers than on symbols, for the pool {pool}"
            outcome.repeated += 1
            if example and again and again[1]:
                outcome.premise_met += 1
                outcome.applications += [example] if len(outcome.applications) < 2 else []

    def __call__(self, shapes: Sequence[Shape], below: int | None = None) -> Outcome:
        """It stops at the first shape that fails. With `below`, only counterexamples of a smaller n are given."""
        outcome = Outcome()
        with fractions_of_symbols(), self.effort.enforced():
            for shape in chain.from_iterable(map(self.arrangements, shapes)):
                kinds = shape.kinds + (FREE * self.dimensions if self.bound else "")
                if kinds not in self._solvers:
                    self._solvers[kinds] = Solver(Ring(kinds))
                for path in paths(self._solvers[kinds]):
                    self.effort.tick()
                    path.plain_vectors = self.plain_vectors
                    self._judge(shape, path, outcome, below)
                    if outcome.leak or outcome.needs:
                        return outcome
                if len(outcome.violations) >= _ENOUGH or (outcome.doubt and self.mode.one_removal):
                    break
        outcome.premise_marked = bool(current().memory.pop(assume, False))
        return outcome
