"""Which runtime proofs suit a model, and what carries one over to a claim."""

from ....spec.model import Model
from ...claims.effort import Unsuitable
from ...claims.formulas import CROSSOVER, INFINITY, LAMBDA, MU, Formula, N, every, formula
from ...claims.runtime import RuntimeClaim
from ...claims.sizes import Sizes, linear_form
from . import climbs, traps
from .arithmetic import EULER, GAP, GROWTH, SIGN, SQUARE
from .statements import Argument, Statement
from .takeovers import TAKEOVERS


def _upper(model: Model) -> list[Argument]:
    if not model.fixed_size:
        raise Unsuitable("the upper bounds need a population of fixed size")
    if not isinstance(model.problem, str) or model.problem not in climbs.PROBLEMS:
        raise Unsuitable(f"levels are written only for {', '.join(climbs.PROBLEMS)}")
    if model.crossover == 1:
        raise Unsuitable("the upper bounds count on offspring that are not crossed, so the rate must be under 1")
    return [climbs.climb(model.problem, model.mutation, model.parts.steady_state, model.crossover > 0)]


def _lower(model: Model) -> list[Argument]:
    if model.problem != "otzt" or model.crossover:
        raise Unsuitable("the lower bounds are for otzt without crossover")
    if not model.fixed_size:
        return [traps.collapse(model.mutation)]
    if model.mutation == "local" and model.start == "uniform":
        return [traps.born_trapped()]
    if model.mutation != "bitwise" or model.dedup != "none":
        raise Unsuitable("the lower bounds need duplicates kept under bitwise mutation, or a uniform start under local")
    return [traps.taken_over(takeover, model.parts.steady_state) for takeover in TAKEOVERS[model.parts.steady_state]]


def arguments_for(model: Model, *, upper: bool) -> list[Argument]:
    """Those to try. The flags only choose among them: the readings of each are then tested under the same flags."""
    return (_upper if upper else _lower)(model)


def offspring(model: Model) -> Formula:
    """λ."""
    return formula(1) if model.parts.steady_state else MU


def bound_of(argument: Argument, model: Model) -> Formula:
    return argument.theorem.bound.given({"lam": offspring(model)})


def _within(name: Formula, sizes: Sizes) -> Formula:
    """A bound on μ that is not linear in n is left out, which only asks for more."""
    low, high = (None if end is None else linear_form(end) for end in (sizes.low, sizes.high))
    above = [name >= low[0] * N + low[1]] if low else []
    return every(name >= 1, *above, *([name <= high[0] * N + high[1]] if high else []))


def carried_over(argument: Argument, claim: RuntimeClaim) -> tuple[Statement, Statement]:
    """That the claim's range is within the argument's, and that its bound is no stronger."""
    model, stated, proved = claim.model, claim.bound, bound_of(argument, claim.model)
    rate = every(CROSSOVER >= 0, CROSSOVER < 1) if claim.any_crossover else CROSSOVER.equals(model.crossover)
    given = every(_within(N, claim.ns), _within(MU, claim.mus), LAMBDA.equals(offspring(model)), rate)
    inside = Statement("in-range", f"The proof covers {argument.given}.", argument.given, given)
    first, least = claim.ns.first(), claim.mus.first(claim.ns.first())
    if INFINITY in (stated, proved) or str(stated) == str(proved):
        weaker = (stated if claim.upper else proved) is INFINITY or str(stated) == str(proved)
        return inside, Statement("stated-bound", "It is the bound that was proved.", formula(int(weaker)).equals(1))
    known = [EULER(k=1), GROWTH(k=N), GROWTH(k=MU), GAP(j=first, k=N - first), SIGN(x=N, k=N), SQUARE]
    then = (proved <= stated if claim.upper else proved >= stated).given(
        {"mu": least} if claim.mus == Sizes(least, least) else {}
    )
    return inside, Statement("stated-bound", f"{proved} is {claim.side} {stated}.", then, given, known)
