"""What a runtime proof is made of."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...claims.evaluating import Values
from ...claims.formulas import ALWAYS, Formula, Term, implies, wholes

DERIVED, TEXTBOOK = "derived", "textbook"


class Use(NamedTuple):
    """A statement, applied to particular terms."""

    source: "Statement"
    formula: Formula


@dataclass(frozen=True, eq=False)
class Statement:
    """If `given`, `then`. Its `basis` says why, and as it holds those that it uses, no argument can be circular.

    The solver must confirm a `derived` one from its `uses`. A `textbook` one comes from `textbook.py` alone. Any other
    is a reading of a definition, and the basis names the scenes of spec on which it is tested.
    """

    name: str
    text: str
    then: Formula
    given: Formula = ALWAYS
    uses: Sequence["Use | Statement"] = ()
    basis: str = DERIVED
    rests_on: Sequence["Statement | Move"] = ()
    """Checked too, without being told to the solver: the hypotheses of a textbook theorem."""

    @property
    def is_reading(self) -> bool:
        return self.basis not in (DERIVED, TEXTBOOK)

    @property
    def is_general(self) -> bool:
        """Whether it holds for all values of its variables, and not just for those that spec gives them."""
        return all(isinstance(part, Statement) and not part.is_reading for part in support(self))

    def __call__(self, **values: Term) -> Use:
        whole = implies(self.given, self.then)
        if values and not (self.is_general and values.keys() <= whole.variables):
            raise TypeError(f"{self.name} cannot be applied to {values}")
        return Use(self, whole.given(values))

    @property
    def applied(self) -> list[Use]:
        return [use if isinstance(use, Use) else use() for use in self.uses]


class Point(NamedTuple):
    """A bit string, as far as a proof sees it. `optimal` is 1 on the Pareto front, and else 0."""

    ones: Formula
    first: Formula
    second: Formula
    optimal: Formula


def point(name: str) -> Point:
    return Point(*wholes(" ".join(f"{name}_{field}" for field in Point._fields)))


X, Y = point("x"), point("y")


@dataclass(frozen=True, eq=False)
class Move:
    """A reading of a problem: where it `applies` to a string X, at least so many single flips give such a Y."""

    name: str
    text: str
    applies: Formula
    ways: Formula
    result: Formula


def support(*statements: Statement | Move | Use) -> list[Statement | Move]:
    """The statements and all that they depend on, each once and after what it needs."""
    found: dict[Statement | Move, None] = {}

    def visit(parts: Sequence[Any]) -> Iterator[Statement | Move]:
        for part in (part.source if isinstance(part, Use) else part for part in parts):
            if part not in found:
                found[part] = None
                yield from visit([*part.uses, *part.rests_on] if isinstance(part, Statement) else ())
                yield part

    return list(visit(statements))


class Step(NamedTuple):
    """One numbered step for a reader, and the statements that carry it."""

    text: str
    statements: Sequence[Statement | Move] = ()


@dataclass(frozen=True, eq=False)
class Application:
    """What a textbook theorem gives, once its `hypotheses` are checked and the property `lemma` is proved."""

    bound: Formula
    hypotheses: Sequence[Statement | Move]
    potential: Callable[[Values], Any]
    """That of an unsolved population, from what `views.population_view` shows of it. A solved one has 0."""
    drift: Formula
    """A generation lowers the potential by at least this on average; for a lower bound, by at most this."""

    def named(self, *endings: str) -> list[Statement | Move]:
        return [hypothesis for hypothesis in self.hypotheses if hypothesis.name.endswith(endings)]


@dataclass(frozen=True, eq=False)
class Argument:
    """A whole proof, from the survival `lemma` on. Its steps are checked in order, then the theorem's hypotheses."""

    lemma: str
    theorem: Application
    steps: Sequence[Step]
    given: Formula
    """The sizes that it covers."""
