"""The runtime proofs that may suit a claim, the best bound first."""

from collections.abc import Iterator
from dataclasses import replace

from ....spec.design import Design
from ....spec.errors import LimitReached
from ....spec.model import Model
from ....spec.scope import remembered
from ...claims.claims import AnyClaim
from ...claims.effort import Effort, Unsuitable
from ...claims.evaluating import fraction
from ...claims.formulas import LAMBDA, MU, Formula, formula
from ...claims.sizes import Sizes
from ...claims.supported import (
    ANY_BROOD,
    ANY_OFFSPRING,
    ANY_RULE,
    MERGING,
    OWN_VALUES,
    THREE_PARENT_CHOICES,
    Supported,
)
from ...proofs.logic import all_of
from ...proofs.runtimes import upper
from ...proofs.runtimes.choosing import lower_proofs
from ...proofs.runtimes.ladder_search import find_rungs
from ...proofs.runtimes.ladders import Rung, check_rungs
from ...proofs.runtimes.landscapes import WRITTEN, Landscape, hold_against
from ...proofs.runtimes.letters import Graph, graph_of, letter_count
from ...proofs.runtimes.level_search import MOST_BITS, LevelSearch, Plan
from ...proofs.runtimes.levels import AT, Levels
from ...proofs.runtimes.odds import FLIPS, odds_of
from ...proofs.runtimes.steps import Application, RuntimeProof
from ...proofs.widths import counted_width, width_for_every_n
from ..symbolic.pieces import piecewise

_QUICK_LETTERS, _TESTED_N = 3000, 7
_SUPPORTED: Supported = {**MERGING, **ANY_OFFSPRING, **THREE_PARENT_CHOICES, **ANY_BROOD, **ANY_RULE, **OWN_VALUES}
"""The rule bears only on the survival lemma. At one n, a mutation's chances are asked of spec."""
_PLAINEST = Model("gsemo", 2, start="uniform").design


def _lemmas(model: Design) -> list[str]:
    """(G)SEMO keeps the first layer, and may lose an extreme."""
    return ["extremes-survive", "first-layer-survives"] if model.fixed_size else ["first-layer-survives"]


def _problem_of(design: Design) -> Design:
    """Without what its problem does not depend on, so that claims share the work."""
    return replace(_PLAINEST, problem=design.problem, blocks=design.blocks, sense=design.sense)


def _most_members(design: Design, single: Model | None) -> Formula:
    """Of (G)SEMO's population, whose vectors are incomparable."""
    width = width_for_every_n(design)
    if single is None:
        if width is None:
            raise Unsuitable("no bound on this problem's incomparable vectors is known for every n")
        return width.bound
    if counted := counted_width(design.definition, single.n):
        return formula(counted)
    return formula(fraction(width.bound, {"n": single.n}) if width else letter_count(single))


def _population(design: Design, single: Model | None = None) -> upper.PopulationOdds:
    """At the n of a `single` model, or else at every n."""
    odds = odds_of(design, single)
    if design.fixed_size:
        return upper.PopulationOdds(odds, MU, MU)
    return upper.PopulationOdds(odds, _most_members(design, single), formula(1))


@remembered(8)
def _graph(problem: Model, effort: Effort) -> Graph:
    return graph_of(problem, effort)


@remembered(16)
def _rungs(graph: Graph, lemma: str, effort: Effort) -> list[Rung] | None:
    if (rungs := find_rungs(graph, lemma, effort)) is not None:
        check_rungs(graph, lemma, rungs)
    return rungs


def _graph_for(model: Model, effort: Effort) -> Graph:
    return _graph(Model.of(replace(_problem_of(model), mutation=model.mutation, mask=model.mask), model.n), effort)


def _at_one_n(model: Model, effort: Effort) -> Iterator[RuntimeProof]:
    graph = _graph_for(model, effort)
    population = _population(model, model)
    for lemma in _lemmas(model):
        if (rungs := _rungs(graph, lemma, effort)) is not None:
            yield upper.at_one_n(graph, lemma, rungs, population)


def with_potential(proof: RuntimeProof, model: Model, effort: Effort) -> Application:
    """For the exact chain of a small model. An upper bound's is that of the rungs found there, under its lemma."""
    if proof.theorem.potential:
        return proof.theorem
    if (rungs := _rungs(graph := _graph_for(model, effort), proof.lemma, effort)) is None:
        raise Unsuitable("no levels were found at this size")
    potential = upper.potential(graph, rungs, _population(model, model))
    return replace(proof.theorem, potential=potential, drift=LAMBDA)


def _landscape(problem: Design, ns: Sizes, effort: Effort) -> Landscape:
    """It is held against every string at the smallest sizes."""
    definition = problem.definition
    if definition.of_ones or definition.every_gap:
        landscape = piecewise(problem, ns, effort).landscape
    elif isinstance(problem.problem, str) and problem.problem in WRITTEN and problem.blocks == 1:
        landscape = WRITTEN[problem.problem]
        ns = Sizes(1, None)
    else:
        raise Unsuitable("levels for every n need lotz, cocz, or a problem that is written with @of_ones")
    for n in filter(definition.fits, ns.up_to(min(ns.last() or _TESTED_N, _TESTED_N))):
        if not definition.every_gap:
            hold_against(landscape, Model.of(problem, n), 1)
            continue
        for gap in range(1, n // 2 + 1):
            hold_against(landscape, Model.of(replace(problem, problem=f"ojzj:{gap}"), n), gap)
    return landscape


@remembered(32)
def _plan(problem: Design, ns: Sizes, lemma: str, jumps: bool, effort: Effort) -> tuple[Plan | None, bool]:
    """And whether it holds only in exact arithmetic."""
    landscape = _landscape(problem, ns, effort)
    open_gap, last = problem.definition.every_gap, ns.last()
    given = all_of(AT.n >= ns.first(), last is None or AT.n <= last, AT.gap >= 1, open_gap or AT.gap == 1)
    search = LevelSearch(Levels(landscape, given), effort, jumps=jumps, open_gap=open_gap)
    try:
        plan = search.by_extremes() if lemma == "extremes-survive" else search.by_first_layer()
    except LimitReached as reason:
        effort.check_clock()
        raise Unsuitable(
            f"{reason}; levels for every n need linear pieces, and jumps that do not grow with n"
        ) from None
    return plan, landscape.exact_arithmetic


def _for_every_n(claim: AnyClaim, effort: Effort) -> Iterator[RuntimeProof]:
    model, mutation = claim.design, claim.design.mutation
    if not isinstance(mutation, str):
        raise Unsuitable("your own mutation is followed only at one n")
    if mutation not in FLIPS:
        raise Unsuitable(f"{mutation} mutation is followed only at one n")
    population, plan = _population(model), None
    # A built-in problem keeps its shape, so one plan serves each range.
    ns = Sizes(1, None) if isinstance(model.problem, str) else claim.ns
    for lemma in _lemmas(model):
        plan, exact = _plan(_problem_of(model), ns, lemma, not model.operator.one_flip, effort)
        if plan:
            yield replace(upper.for_every_n(plan, population, mutation, claim.offspring), exact_arithmetic=exact)
    if not plan:
        moves = "single flips" if model.operator.one_flip else f"single flips and jumps of up to {MOST_BITS} bits"
        raise Unsuitable(f"no levels were found that lead to the whole front by {moves}, for {claim.ns.text('n')}")


def candidates(claim: AnyClaim, effort: Effort, *, upper: bool, formula_first: bool = False) -> Iterator[RuntimeProof]:
    """It raises `Unsuitable` if there is none. The flags only choose: each proof's readings are tested under them."""
    model, effort = claim.design, effort.plain()
    if not upper:
        yield from lower_proofs(claim)
        return
    claim.require_supported(_SUPPORTED, "the runtime proof")
    if model.definition.is_arbitrary:
        raise Unsuitable("a runtime needs a problem with values")
    ways = [_for_every_n(claim, effort)]
    if claim.ns.low == claim.ns.high and not model.definition.every_gap:
        own = claim.instance(claim.ns.first())
        formula_first = formula_first or letter_count(own) > _QUICK_LETTERS
        ways.insert(1 if formula_first else 0, _at_one_n(own, effort))
    reasons: list[Unsuitable] = []
    found = False
    for way in ways:
        try:
            for proof in way:
                found = True
                yield proof
        except Unsuitable as reason:
            reasons.append(reason)
    if not found:
        raise Unsuitable("; ".join(map(str, reasons if formula_first else reasons[:1])))
