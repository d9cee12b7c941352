"""The link between a runtime proof and spec: each reading is evaluated, exactly, on the scenes that its basis names."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ....spec.model import Model
from ....spec.properties import PROPERTIES
from ....spec.scope import remembered
from ...claims.effort import Unsound
from ...claims.evaluating import value
from ...claims.formulas import Formula, every
from ...claims.runtime import RuntimeClaim
from ...proofs.runtimes.statements import Move, Statement
from .scenes import SCENES

_RATES = (Fraction(1, 10), Fraction(9, 10))


@remembered(64)
def _scenes(basis: str, model: Model, lemma: str) -> list[dict[str, Any]]:
    return list(SCENES[basis](model, PROPERTIES[lemma]))


def _antecedents(reading: Statement) -> list[Formula]:
    implications = (part.operands[0] for part in reading.then.parts() if part.operator == "or" and part.operands)
    inner = (every(reading.given, first.operands[0]) for first in implications if first.operator == "not")
    return [reading.given, *inner]


def _false(name: str, s: dict[str, Any]) -> Unsound:
    shown = ", ".join(f"{key} = {str(number)[:20]}" for key, number in s.items() if not isinstance(number, list))
    return Unsound(f"the reading {name} is false of spec for {shown}")


@remembered(None)
def _tested(reading: Statement | Move, model: Model, lemma: str) -> int:
    if isinstance(reading, Move):
        scenes = [s for s in _scenes("strings", model, lemma) if value(reading.applies, s)]
        for s in scenes:
            if value(reading.ways, s) > sum(value(reading.result, s | y) for y in s["flips"]):
                raise _false(reading.name, s)
        return len(scenes)
    antecedents = _antecedents(reading)
    met = [0] * len(antecedents)
    for s in _scenes(reading.basis, model, lemma):
        with suppress(KeyError):  # the scene is too large to have a value for all that the reading speaks of
            if value(reading.given, s) and not value(reading.then, s):
                raise _false(reading.name, s)
            met = [count + value(antecedent, s) for count, antecedent in zip(met, antecedents)]
    return min(met)


def check_reading(reading: Statement | Move, claim: RuntimeClaim, lemma: str) -> int:
    """The number of scenes on which its rarest antecedent held. It raises `Unsound` if that is none, or it fails."""
    plain = {"mask": None, "reference_point": None, "select": None, "divisions": 1}
    model = replace(claim.model, n=2, mu=1, offspring=claim.model.offspring and min(claim.model.brood + 0, 2), **plain)
    if isinstance(reading, Move) or reading.basis in ("strings", "survival"):
        model = Model("gsemo", 2, problem=model.problem)
    rates = _RATES if claim.any_crossover and model.crossover else [model.crossover]
    if not (count := sum(_tested(reading, replace(model, crossover=rate), lemma) for rate in rates)):
        raise Unsound(f"an antecedent of the reading {reading.name} held on no scene, so it was never tested")
    return count
