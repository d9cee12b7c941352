"""The `symbolic` engine: for each μ in turn, a proof for every n from the code itself, or a counterexample."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from ....spec import properties
from ....spec.errors import LimitReached
from ....spec.model import Model
from ....spec.own_rules import OneAtATime
from ....spec.problems import ANY
from ...claims.claims import Claim, Lemma
from ...claims.considered import BREEDING, require_considered
from ...claims.effort import Effort, Unsuitable
from ...claims.flags import model_text, without_formulas
from ...claims.results import Evidence
from ...claims.sizes import Sizes
from ...usercode.properties import is_built_in
from ...usercode.team import Team
from ...witnesses.witness import Witness, confirmed
from .counterexamples import reach
from .running import Example, Mode, Outcome, Runner
from .scanning import Scan
from .shapes import Family, Shape, family_of

_TRANSITIVE = (
    properties.extremes_survive,
    properties.monotone,
    properties.front_survives,
    properties.first_layer_survives,
)
"""What each removal keeps, all of them keep; and what is left after one is a pool in its own right."""
_MOST_SHAPES = 300_000
_MOST_ORDERED = 9
_FURTHER_CHUNKS = 60
"""After a first counterexample, so many more lots of shapes are searched for a smaller one."""
_PARTIAL_SECONDS = 20.0


def _scan(claim: Claim) -> Scan:
    scan, model = Scan(), claim.model
    if claim.predicate is properties.halves_survive:
        raise Unsuitable("it knows nothing of a string's halves")
    for function in filter(callable, (model.problem, model.select)):
        scan.add(function, identities=False)
    if not is_built_in(claim.predicate):
        scan.add(claim.predicate, identities=True)
    if scan.leak:
        raise Unsuitable(scan.leak)
    return scan


def _chunks(family: Family, mode: Mode, largest: int) -> list[list[Shape]]:
    model = family.model
    least = largest if model.dedup == "none" and not mode.one_removal else model.mu
    every = (shape for size in range(least, largest + 1) for shape in family.shapes(size))
    if largest > 2 * _MOST_ORDERED or len(shapes := list(islice(every, _MOST_SHAPES + 1))) > _MOST_SHAPES:
        raise LimitReached(f"pools of {largest} have over {_MOST_SHAPES:,} shapes")
    if model.rule.sees_order and largest > _MOST_ORDERED:
        raise LimitReached(f"a pool of {largest} has too many orders; use @sorted_pool or @one_at_a_time")
    size = max(len(shapes) // 400, 1)
    return [shapes[i : i + size] for i in range(0, len(shapes), size)]


def _witness(claim: Claim, family: Family, examples: Sequence[Example], effort: Effort) -> Witness | None:
    for example in sorted(examples, key=lambda example: example.n):
        if found := reach(family, example, claim.predicate, False, effort.tick):
            return confirmed(Witness(*found, claim.predicate))
    return None


def _counterexample(claim: Claim, runner: Runner, chunks: Sequence[Sequence[Shape]], effort: Effort) -> Witness | None:
    best, left = None, len(chunks)
    with suppress(LimitReached):
        for chunk in chunks:
            outcome = runner(chunk, best.model.n if best else None)
            found = _witness(claim, runner.family, outcome.violations, effort)
            if found and (best is None or found.model.n < best.model.n):
                best, left = found, left if best else _FURTHER_CHUNKS
            if (left := left - 1) < 0:
                break
    return best


def _explore(claim: Claim, model: Model, largest: int, effort: Effort) -> tuple[Family, list[Outcome]] | Witness:
    """The outcomes of all shapes if none fails. It raises `Unsuitable` if one does without a witness."""
    scan = _scan(claim)
    removals = isinstance(model.rule, OneAtATime) and model.brood > 1 and any(claim.predicate is p for p in _TRANSITIVE)
    mode = Mode(one_removal=removals)
    while True:
        if mode.ones and model.problem == ANY and is_built_in(claim.predicate):
            raise Unsuitable("an arbitrary problem has nothing to do with the ones; try first-layer-survives")
        family = family_of(model, claim.ns, mode.ones)
        runner, chunks, outcomes = Runner(claim, family, scan, mode, effort), _chunks(family, mode, largest), []
        with Team(runner, effort.jobs, probe=chunks[0]) as team:
            for outcome in team.map(chunks):
                outcomes.append(outcome)
                effort.report(f"symbolic, μ = {model.mu}: {len(outcomes):,} of {len(chunks):,} lots of shapes")
                if outcome.failed:
                    break
            else:
                return family, outcomes
        if (last := outcomes[-1]).leak:
            raise Unsuitable(last.leak)
        if last.needs:
            mode = last.needs._replace(one_removal=mode.one_removal and not last.needs.parents)
        elif mode.one_removal:
            mode = mode._replace(one_removal=False)
        elif witness := _counterexample(claim, runner, chunks[len(outcomes) - 1 :], effort):
            return witness
        elif last.violations:
            n, members, _ = last.violations[0]
            vectors = [vector for vector, _ in members]
            raise Unsuitable(f"the pool {vectors} at n = {n} fails, but no run was found that reaches it")
        else:
            raise Unsuitable(f"{last.doubt} on a path that was neither ruled out nor confirmed in whole numbers")


def _really_applies(claim: Claim, family: Family, outcomes: Sequence[Outcome], effort: Effort) -> bool:
    examples = (example for outcome in outcomes for example in outcome.applications)
    return any(reach(family, example, claim.predicate, True, effort.tick) for example in examples)


def _largest_pool(claim: Claim, effort: Effort) -> int | None:
    return claim.symbolic_pools[effort.full] if isinstance(claim, Lemma) else None


def _for_one_mu(claim: Claim, model: Model, effort: Effort) -> Evidence:
    whole_pool = model.mu + model.brood
    largest = _largest_pool(claim, effort) or whole_pool
    found = _explore(claim, model, largest, effort)
    if isinstance(found, Witness):
        return Evidence("symbolic", "refuted", model_text(found.model), witness=found)
    family, found = found
    counts = {name: sum(getattr(each, name) for each in found) for name in ("paths", "repeated", "premise_met")}
    marked = any(each.premise_marked for each in found)
    if not counts["paths"] or (marked and not _really_applies(claim, family, found, effort)):
        raise Unsuitable("no run was found that meets the property's premise")
    limits = [f"pools of up to {largest} only"] if largest < whole_pool else []
    limits += [f"{model.divisions + 1} rays"] if claim.any_rays else []
    limits += ["in exact arithmetic"] if any(each.rounds for each in found) else []
    details = counts | {"mu": [model.mu], "limits": limits, "marked": marked, "invariant": family.invariant or None}
    return Evidence("symbolic", "proved", "", partial=largest < whole_pool or claim.any_rays, details=details)


def _together(claim: Claim, proofs: Sequence[Evidence], complete: bool) -> Evidence:
    counts = {name: sum(e.details[name] for e in proofs) for name in ("paths", "repeated", "premise_met")}
    mus, limits = [e.details["mu"][0] for e in proofs], dict.fromkeys(x for e in proofs for x in e.details["limits"])
    ns = f"every {claim.ns.text('n')}" if claim.ns.high is None else claim.ns.text("n")
    scope = ", ".join([ns, Sizes(mus[0], mus[-1]).text("μ"), *limits])
    scope += f"; {counts['paths']:,} paths through the code, {counts['repeated']:,} of them repeated on numbers"
    scope += (
        f"; its premise was met {counts['premise_met']:,} times" if any(e.details["marked"] for e in proofs) else ""
    )
    details = counts | {"mu": mus, "invariant": proofs[0].details["invariant"]}
    partial = not complete or any(e.partial for e in proofs)
    return Evidence("symbolic", "proved" if claim.endless else "bounded", scope, partial=partial, details=details)


def examine(claim: Claim, effort: Effort) -> Iterator[Evidence]:
    if _largest_pool(claim, effort) == 0:
        return
    require_considered(claim.model, BREEDING | {"offspring", "crowding", "ties", "sense"}, "running on symbols")
    follows = claim.ns.low != claim.ns.high and (callable(claim.mus.low) or callable(claim.mus.high))
    if not claim.model.fixed_size or follows or claim.following_n:
        raise Unsuitable("it needs a population, and settings, whose sizes do not depend on n")
    first, last, proofs = claim.mus.first(n := claim.ns.first()), claim.mus.last(n), list[Evidence]()
    if last is None and not effort.full and effort.remaining > _PARTIAL_SECONDS:
        effort = effort.restarted(_PARTIAL_SECONDS)  # no verdict can come of it but a refutation
    more = int(effort.full and claim.model.brood == 1) if claim.thorough else 2
    try:
        for mu in range(first, (last or first + more) + 1):
            found = _for_one_mu(
                claim, without_formulas(claim.instance(n if n == claim.ns.high else claim.model.n, mu)), effort
            )
            if found.witness:
                yield found
                return
            proofs.append(found)
    except (Unsuitable, LimitReached) as reason:
        hint = isinstance(reason, LimitReached) and claim.model.rule.sees_order and "@" not in str(reason)
        advice = "; a plain rule is run on every order of each pool, which @sorted_pool would spare" if hint else ""
        if proofs:
            yield _together(claim, proofs, False)
        yield Evidence("symbolic", "unknown", f"at μ = {first + len(proofs)}: {reason}{advice}")
        return
    yield _together(claim, proofs, last is not None)
