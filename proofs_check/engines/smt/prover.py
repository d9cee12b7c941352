"""Turning a proof's obligations into quantifier-free queries, and checking that they mean something."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import z3

from ....spec.scope import remembered
from ...claims.effort import Effort, Unproved, Unsound
from ...proofs.logic import Fact, Obligation, Proof, negated
from ...proofs.vocabulary import MEANINGS, MEMBER, SYMBOLS
from ...solvers.queries import Query

_ARBITRARY = [z3.Const(name, MEMBER) for name in "xyz"]
_SLOTS = [z3.Const(f"slot{i}", MEMBER) for i in range(3)]


def _instance(formula: Any, slots: Sequence[Any], members: Sequence[Any]) -> Any:
    """`z3.substitute`, without the checks in Python that make it slow."""
    old, new = ((z3.Ast * len(slots))(*(x.as_ast() for x in terms)) for terms in (slots, members))
    return z3.BoolRef(z3.Z3_substitute(formula.ctx_ref(), formula.as_ast(), len(slots), old, new))


def _applied(fact: Fact, members: Sequence[Any]) -> tuple[str, list[Any]]:
    slots = _SLOTS[: fact.arity]
    formula = fact.formula(SYMBOLS, *slots)
    basis = "reading of a definition" if fact.is_reading else fact.basis
    if isinstance(formula, bool) or not slots:
        return f"{fact.name} ({basis}): {fact.text}", [formula]
    instances = [_instance(formula, slots, chosen) for chosen in product(members, repeat=len(slots))]
    return f"{fact.name} ({basis}): {fact.text}", instances


@remembered(256)
def _grounded(obligation: Obligation) -> tuple[dict[Fact, tuple[str, list[Any]]], Any, Any]:
    """The facts used, applied to the obligation's members; the negated goal; and the case that matters."""
    arbitrary = _ARBITRARY[: obligation.shows.arity]
    members = [*arbitrary, *obligation.witnesses(SYMBOLS, *arbitrary)]
    facts = {fact: _applied(fact, members) for fact in obligation.uses}
    return facts, negated(obligation.shows.formula(SYMBOLS, *arbitrary)), obligation.example(SYMBOLS, *arbitrary)


@remembered(1024)
def _validity(obligation: Obligation, premises: tuple[Fact, ...], only: Fact | None = None) -> Query:
    facts, refusal, _ = _grounded(obligation)
    groups = [group for fact, group in facts.items() if only is None or fact is only or not fact.is_reading]
    groups += [_applied(premise, ()) for premise in premises]
    goal = obligation.shows
    groups += [("The goal, negated, for arbitrary members.", [refusal])]
    return Query(goal.name, goal.text, groups, "unsat", MEANINGS)


@remembered(1024)
def _twin(obligation: Obligation, premises: tuple[Fact, ...]) -> Query:
    facts, _, example = _grounded(obligation)
    groups = [*facts.values(), *(_applied(premise, ()) for premise in premises), ("The case that matters.", [example])]
    name = f"{obligation.shows.name}-premises"
    return Query(name, "The assumptions can all hold at once.", groups, "sat", MEANINGS, [SYMBOLS.n])


def prove(proof: Proof, premises: Mapping[str, Fact], effort: Effort) -> list[Query]:
    """Every query of a proof that goes through. The readings that it assumes are tested in `links`."""
    for fact in proof.unsupported():
        raise Unsound(f"{fact.name} is assumed, but is neither a reading of a definition nor proved before")

    def own(obligation: Obligation) -> tuple[Fact, ...]:
        return tuple(premises[name] for name in obligation.premises if name in premises)

    queries = [_validity(obligation, own(obligation)) for obligation in proof.obligations]
    for query in queries:
        if query.solve(effort) != "unsat":
            raise Unproved(f"the proof's step {query.name} does not follow from these premises")
    for obligation in proof.obligations:
        queries.append(_twin(obligation, tuple(premises.values())))
        if queries[-1].solve(effort) != "sat":
            raise Unproved(
                f"the premises of {obligation.shows.name} are unsatisfiable, or exclude the case that matters"
            )
    for obligation in proof.obligations[-proof.conclusions :] if proof.can_fail else ():
        for fact in obligation.uses:
            if fact.is_reading and _validity(obligation, own(obligation), fact).solve(effort) == "unsat":
                raise Unsound(f"{fact.name} restates the conclusion, which follows without any other reading")
    return queries
