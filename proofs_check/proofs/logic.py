"""Facts, obligations and proofs.

A fact is one Python function of a vocabulary `s` and some members of the pool. Given solver symbols it builds a
formula; given a transition that spec made it computes True or False. So what the solver assumes is what is tested.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import wraps
from inspect import signature
from types import SimpleNamespace
from typing import Any, NamedTuple

import z3

Formula = Callable[..., Any]
NSGA2_SETTINGS = ("offspring", "crowding", "ties")

SIDES = (0, 1)
"""The two objectives. On OneTrapZeroTrap the first rewards ones and the second zeros."""


class _Antecedents:
    """Numbers the `implies` of one evaluation with the bits 2, 4, 8, … A true formula is then an odd number, whose
    other bits say which antecedents held where they mattered."""

    last_bit = 1


_COUNTING = ContextVar[_Antecedents | None]("antecedents", default=None)


def all_of(*parts: Any) -> Any:
    terms, truth = [], True
    for part in parts:
        if not isinstance(part, int):
            terms.append(part)
        elif part:
            truth |= part
        else:
            return False
    return truth if not terms else terms[0] if len(terms) == 1 else z3.And(terms)


def any_of(*parts: Any) -> Any:
    terms = []
    for part in parts:
        if not isinstance(part, int):
            terms.append(part)
        elif part:
            return part
    return False if not terms else terms[0] if len(terms) == 1 else z3.Or(terms)


def negated(part: Any) -> Any:
    return not part if isinstance(part, int) else z3.Not(part)


def implies(given: Any, then: Any) -> Any:
    if not isinstance(given, int):
        return z3.Implies(given, then)
    if counting := _COUNTING.get():
        counting.last_bit *= 2
        then = then and then | counting.last_bit
    return then if given else True


def either(condition: Any, yes: Any, no: Any) -> Any:
    return (yes if condition else no) if isinstance(condition, int) else z3.If(condition, yes, no)


def larger(a: Any, b: Any) -> Any:
    return either(a >= b, a, b)


def distinct(*members: Any) -> Any:
    return all_of(*(x != y for i, x in enumerate(members) for y in members[:i]))


@dataclass(frozen=True, eq=False)
class Fact:
    """A statement about all members of any one transition. Its `basis` says why it may be assumed.

    A basis of `pool`, `selection`, `round`, `merge` or `step` marks a direct reading of a definition, and names the
    scenes on which it is tested. A `premise` restates the claim's flags. A `derived` fact needs an obligation.
    """

    name: str
    text: str
    basis: str
    formula: Formula
    arity: int = field(init=False)

    def __post_init__(self) -> None:
        vars(self)["arity"] = sum(p.default is p.empty for p in signature(self.formula).parameters.values()) - 1

    @property
    def is_reading(self) -> bool:
        return self.basis not in ("premise", "derived")

    def tested(self, s: Any, choices: Iterable[Sequence[int]]) -> tuple[bool, ...] | None:
        """None if it is false of a scene for some choice of members. Else whether each antecedent ever held."""
        token, held = _COUNTING.set(counting := _Antecedents()), 0
        try:
            for members in choices:
                counting.last_bit = 1
                if not (truth := self.formula(s, *members)):
                    return None
                held |= truth
        finally:
            _COUNTING.reset(token)
        return tuple([bool(held >> i & 1) for i in range(1, counting.last_bit.bit_length())])


def fact(basis: str, suffix: str = "") -> Callable[[Formula], Fact]:
    """Make a fact of a function, named after it and explained by its docstring."""

    def make(formula: Formula) -> Fact:
        name = formula.__name__.strip("_").replace("_", "-") + suffix
        return Fact(name, " ".join((formula.__doc__ or "").split()), basis, formula)

    return make


@dataclass(frozen=True, eq=False)
class Obligation:
    """`shows` follows from `uses` and the named `premises`, each applied to the goal's members and to `witnesses`.

    Applying facts to finitely many members only weakens them, so no quantifier is left for the solver.
    """

    shows: Fact
    uses: Sequence[Fact]
    witnesses: Callable[..., Sequence[Any]] = lambda *_: ()
    premises: Sequence[str] = ()
    example: Formula = lambda *_: True
    """The case that matters; the twin query shows that the assumptions allow it."""


Moment = tuple[str, Callable[[Any], dict[str, Any]]]
"""A name, and what the changing symbols of an invariant stand for then."""


class Timeline(NamedTuple):
    """What an induction runs over."""

    lasting: tuple[str, ...]
    """The symbols that mean the same at every moment."""
    start: Moment
    before: Moment
    after: Moment
    wanted: Moment

    def at(self, moment: Moment, invariant: Fact) -> Fact:
        """The invariant at one moment. It sees no other symbols, so it cannot mean something else at another."""

        @wraps(invariant.formula)
        def formula(s: Any, *members: Any) -> Any:
            lasting = {name: getattr(s, name) for name in self.lasting}
            return invariant.formula(SimpleNamespace(**lasting, **moment[1](s)), *members)

        return Fact(f"{invariant.name}-{moment[0]}", invariant.text, "derived", formula)


class Induction:
    """An invariant holds at the start and survives a step. All four of its formulas come from the one given."""

    def __init__(self, invariant: Fact, over: Timeline, base: dict[str, Any], step: dict[str, Any]) -> None:
        """`base` and `step` are the fields of those obligations, apart from the goal and the hypothesis."""
        self.hypothesis, self.gives = over.at(over.before, invariant), over.at(over.wanted, invariant)
        self.base = Obligation(over.at(over.start, invariant), **base)
        given = Obligation(over.at(over.after, invariant), **step)
        self.step = replace(given, uses=(self.hypothesis, *given.uses))


@dataclass(frozen=True, eq=False)
class Proof:
    """Parts in order of use. The facts of the last `conclusions` obligations make up the claim."""

    parts: Sequence[Obligation | Induction]
    conclusions: int = 1
    can_fail: bool = True
    """Whether some small transition, outside the premises, violates the conclusion."""
    problems: tuple[str, ...] = ("otzt",)
    """Those that it is about. Its readings are tested on all of them, as OneMinMax alone never has two layers."""
    considers: Collection[str] = ()
    """The later settings that it holds for, apart from those that only bear on which offspring are created."""
    by_removals: bool = False
    """Its transition is one removal from a layer, with `mu` members left. What each removal keeps, all of them keep."""

    @property
    def obligations(self) -> list[Obligation]:
        return [each for p in self.parts for each in ((p.base, p.step) if isinstance(p, Induction) else (p,))]

    @property
    def readings(self) -> list[Fact]:
        return list(dict.fromkeys(used for each in self.obligations for used in each.uses if used.is_reading))

    def unsupported(self) -> Iterator[Fact]:
        """The facts that are used without being a reading or having been shown before."""
        known: set[Fact] = set()

        def missing(obligation: Obligation, *granted: Fact) -> Iterator[Fact]:
            return (used for used in obligation.uses if not (used.is_reading or used in known or used in granted))

        for part in self.parts:
            if isinstance(part, Induction):
                yield from missing(part.base)
                yield from missing(part.step, part.hypothesis)
            else:
                yield from missing(part)
            known.add(part.gives if isinstance(part, Induction) else part.shows)
