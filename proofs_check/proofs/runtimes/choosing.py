"""Which runtime proofs suit a model, and what carries one over to a claim."""

from ....spec.formulas import Sized
from ....spec.model import Model
from ...claims.considered import require_considered
from ...claims.effort import Unsuitable
from ...claims.formulas import CROSSOVER, INFINITY, LAMBDA, MU, Formula, N, every, formula
from ...claims.runtime import RuntimeClaim
from ...claims.sizes import Sizes, at, polynomial, whole_polynomial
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
    return [climbs.climb(model.problem, str(model.mutation), _single(model), model.crossover > 0)]


def _lower(model: Model) -> list[Argument]:
    if model.problem != "otzt" or model.crossover:
        raise Unsuitable("the lower bounds are for otzt without crossover")
    if not model.fixed_size:
        return [traps.collapse(str(model.mutation))]
    if model.mutation == "local" and model.start == "uniform":
        return [traps.born_trapped()]
    if model.mutation != "bitwise" or model.dedup != "none":
        raise Unsuitable("the lower bounds need duplicates kept under bitwise mutation, or a uniform start under local")
    return [traps.taken_over(takeover, _single(model)) for takeover in TAKEOVERS[_single(model)]]


def arguments_for(model: Model, *, upper: bool) -> list[Argument]:
    """Those to try. The flags only choose among them: the readings of each are then tested under the same flags."""
    require_considered(model, ("offspring", "crowding", "ties"), "the runtime proof")
    if model.mutation not in ("bitwise", "local"):
        raise Unsuitable("the runtime proof considers only bitwise and local mutation")
    return (_upper if upper else _lower)(model)


def offspring(model: Model) -> Formula:
    """λ, which stays a variable if it follows n."""
    if model.offspring:
        return LAMBDA if isinstance(model.offspring, Sized) else formula(model.offspring)
    return formula(1) if model.parts.steady_state else MU


def _single(model: Model) -> bool:
    return offspring(model).leaf == 1


def bound_of(argument: Argument, model: Model) -> Formula:
    return argument.theorem.bound.given({"lam": offspring(model)})


def _within(name: Formula, sizes: Sizes) -> Formula:
    """An end that is no polynomial in n is left out, which only asks for more."""
    low, high = polynomial(sizes.low), whole_polynomial(sizes.high)
    return every(name >= 1, *([name >= at(low, N)] if low else []), *([name <= at(high, N)] if high else []))


def carried_over(argument: Argument, claim: RuntimeClaim) -> tuple[Statement, Statement]:
    """That the claim's range is within the argument's, and that its bound is no stronger."""
    model, stated, proved = claim.model, claim.bound, bound_of(argument, claim.model)
    rate = every(CROSSOVER >= 0, CROSSOVER < 1) if claim.any_crossover else CROSSOVER.equals(model.crossover)
    given = every(_within(N, claim.ns), _within(MU, claim.mus), LAMBDA.equals(offspring(model)), LAMBDA >= 1, rate)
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
