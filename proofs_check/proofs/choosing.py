"""Which proof suits a claim, and what its flags let that proof assume."""

from collections.abc import Callable, Mapping
from typing import Any

import z3

from ...spec import properties
from ...spec.model import Model
from ...spec.properties import Property
from ...spec.rule import Rule
from ...spec.rules import ALGORITHMS
from ...spec.rules.nsga2 import Crowding
from ...spec.rules.nsga3 import Niching
from ...spec.rules.semo import Dominance
from ...spec.rules.sms_emoa import Contribution
from ...spec.scope import remembered
from ...spec.vectors import Vector, point_text
from ..claims.claims import Claim, ReferenceBound
from ..claims.effort import Unsuitable
from ..claims.sizes import Sizes, linear_form
from ..usercode.properties import is_built_in
from . import collapse, counting, nsga2, nsga3, otzt, pigeonhole, sms_emoa
from .logic import Fact, Proof, all_of

_EXTREMES: dict[type[Rule], Callable[[Model], Proof | None]] = {
    Crowding: lambda model: nsga2.lemma_5(model.start, model.dedup),
    Niching: lambda m: nsga3.lemma_8(m.start, m.dedup, m.niching) if m.rays_from == "worst" else None,
    Contribution: lambda model: sms_emoa.lemma_12(model.start, model.dedup),
}
_ON_OTZT: dict[Property, Mapping[type[Rule], Callable[[Model], Proof | None]]] = {
    properties.optima_dominate: {known.rule: lambda _: otzt.LEMMA_2 for known in ALGORITHMS.values()},
    properties.extremes_contribute_most: {Contribution: lambda _: sms_emoa.LEMMA_11},
    properties.optima_alone: {Dominance: lambda _: collapse.OPTIMA_ALONE},
    properties.optima_first: dict.fromkeys(_EXTREMES, lambda _: collapse.OPTIMA_FIRST),
    properties.monotone: _EXTREMES,
    properties.extremes_survive: _EXTREMES,
}
_COUNTED: dict[type[Rule], Proof] = {Crowding: counting.COUNTING, Contribution: pigeonhole.PIGEONHOLE}


def proof_for(claim: Claim) -> Proof:
    """The proof to try. Whether it goes through under the claim's premises is for the solver to say."""
    model, predicate = claim.model, claim.predicate
    if not is_built_in(predicate):
        raise Unsuitable("a property written in Python has no encoding")
    if model.select is not None or not isinstance(model.problem, str):
        raise Unsuitable("a problem or rule written in Python has no encoding")
    if predicate not in _ON_OTZT:
        if model.parts.rule in _COUNTED and model.problem in counting.PROBLEMS:
            return _COUNTED[model.parts.rule]
        raise Unsuitable(f"this property is encoded only for nsga2 and sms-emoa on {' and '.join(counting.PROBLEMS)}")
    if model.problem != "otzt":
        raise Unsuitable("this property is encoded only on otzt")
    if (written := _ON_OTZT[predicate].get(model.parts.rule)) and (proof := written(model)):
        return proof
    raise Unsuitable("no encoding covers this algorithm with these settings")


@remembered(256)
def _between(name: str, text: str, *forms: tuple[int, int]) -> Fact:
    def formula(s: Any) -> Any:
        low, *high = (slope * s.n + offset if slope else offset for slope, offset in forms)
        return all_of(getattr(s, name) >= low, *(getattr(s, name) <= limit for limit in high))

    return Fact(f"{name}-range", text, "premise", formula)


def _range(name: str, allowed: Sizes) -> Fact:
    forms = [linear_form(bound) for bound in (allowed.low, allowed.high) if bound is not None]
    if None in forms:
        raise Unsuitable("μ must be a linear function of n, written with +, − and ×")
    return _between(name, allowed.text(name), *filter(None, forms))


@remembered(256)
def _rays(count: int, spare: int | None) -> Fact:
    if spare is None:
        return Fact("rays", f"There are {count} rays.", "premise", lambda s: s.rays == count)
    return Fact("rays", f"mu >= 2|R| + {spare}.", "premise", lambda s: all_of(s.rays >= 2, s.mu >= 2 * s.rays + spare))


@remembered(256)
def _reference(bound: ReferenceBound | None, point: Vector | None) -> Fact:
    if bound:
        return Fact(
            "reference", bound.text, "premise", lambda s: all_of(*(c for h in s.h for c in bound.allows(s.n, h)))
        )
    if point:
        values = [z3.RealVal(str(value)) for value in point]
        text = f"h = {point_text(point)}"
        return Fact("reference", text, "premise", lambda s: all_of(*(h == value for h, value in zip(s.h, values))))
    return Fact("reference", "h = -(n/2)^2", "premise", lambda s: all_of(*(4 * h == -s.n * s.n for h in s.h)))


def premises_of(claim: Claim) -> dict[str, Fact]:
    """The claim's ranges, as facts."""
    model, premises = claim.model, {"n": _range("n", claim.ns), "mu": _range("mu", claim.mus)}
    if "reference_point" in model.settings:
        premises["reference"] = _reference(claim.reference, model.reference_point)
    if claim.mu_follows_rays:
        premises["rays"] = _rays(0, claim.mus.first() - 2 * (model.divisions + 1))
        del premises["mu"]
    elif "divisions" in model.settings and not claim.any_rays:
        premises["rays"] = _rays(model.divisions + 1, None)
    return premises
