"""Properties: predicates on one transition."""

from collections.abc import Callable, Iterable, Iterator

from .bits import masked
from .dominance import dominates, layers, pareto_front
from .hypervolume import hv_contributions
from .scope import current
from .transitions import Individual, Transition
from .vectors import Member, Rational

Property = Callable[[Transition], bool]


class PremiseNotMet(BaseException):
    """A property does not apply to this transition. `except Exception` does not catch it."""


def assume(premise: object) -> bool:
    """Mark a property's premise: where it is false the property stops, and the transition is not counted.

    >>> assume(2 > 1)
    True
    """
    current().memory[assume] = True  # so that the evidence can say how often it was met
    if not premise:
        raise PremiseNotMet
    return True


def _keeps_extremes(before: Iterable[Individual], after: Iterable[Individual]) -> bool:
    old = [x.ones for x in before]
    new = [x.ones for x in after]
    return max(new) >= max(old) and min(new) <= min(old)


def monotone(t: Transition) -> bool:
    """0/1-monotone: the population's largest numbers of ones and of zeros do not fall.

    This is Definition 3.

    >>> from .transitions import Model, from_bits
    >>> monotone(from_bits(Model("gsemo", n=3), [(0, 1, 1), (0, 0, 0)], 1, kept=[1]))
    False
    """
    return _keeps_extremes(t.population, t.survivors)


def extremes_survive(t: Transition) -> bool:
    """The pool's largest numbers of ones and of zeros survive.

    This is what the proofs of Lemmas 5, 8 and 12 show. It implies `monotone`, which an algorithm that rejects
    every offspring has too.

    >>> from .transitions import Model, from_bits
    >>> rejected = from_bits(Model("nsga2", n=3, mu=1), [(0, 0, 1), (0, 1, 1)], 1, kept=[0])
    >>> monotone(rejected), extremes_survive(rejected)
    (True, False)
    """
    return _keeps_extremes(t.pool, t.survivors)


def front_survives(t: Transition) -> bool:
    """No vector of the pool that is on the problem's Pareto front is lost.

    Definition 1 gives the front.

    >>> from .transitions import Model, from_bits
    >>> front_survives(from_bits(Model("nsga2", n=2, mu=1), [(0, 0), (1, 1)], 1, kept=[1]))
    False
    """
    lost = {x.vector for x in t.pool} - {x.vector for x in t.survivors}
    return not any(map(t.model.is_optimal, lost))


def first_layer_survives(t: Transition) -> bool:
    """No vector of the pool's first layer is lost.

    Section 4 gives the layers. It implies `front_survives`.

    >>> from .transitions import Model, from_bits
    >>> first_layer_survives(from_bits(Model("nsga2", n=3, mu=1), [(0, 0, 1), (0, 1, 1)], 1, kept=[0]))
    False
    """
    return pareto_front(x.vector for x in t.pool) <= {x.vector for x in t.survivors}


def halves_survive(t: Transition) -> bool:
    """No number of ones in the first half that the pool holds is lost: Property A of Li, Zhang, Zheng and Doerr.

    >>> from .transitions import Model, from_bits
    >>> halves_survive(from_bits(Model("nsga2", n=2, mu=1), [(0, 1), (1, 0)], 1, kept=[0]))
    False
    """

    def half(x: Individual) -> Rational:
        if t.model.problem == "largefront":  # its first objective tells, so a search need not know the bits
            return x.vector[0] // 2
        return sum(masked(x.bits, t.model.mask)[: t.model.n // 2])

    return set(map(half, t.pool)) == set(map(half, t.survivors))


def optima_dominate(t: Transition) -> bool:
    """In the pool, x dominates y exactly if x is 0ⁿ or 1ⁿ and y is neither.

    This is Lemma 2.

    >>> from .transitions import Model, from_bits
    >>> optima_dominate(from_bits(Model("gsemo", n=2), [(0, 1), (1, 1)], 1, kept=[1]))
    True
    """
    members = [(x.vector, x.ones in (0, t.model.n)) for x in t.pool]
    return all(dominates(x, y) == (x_best and not y_best) for x, x_best in members for y, y_best in members)


def _optima(t: Transition, members: Iterable[Individual]) -> int:
    return sum(x.ones == 0 or x.ones == t.model.n for x in members)


def optima_first(t: Transition) -> bool:
    """No copy of 0ⁿ or 1ⁿ is lost while another string survives.

    The proof of Theorem 7 rests on this.

    >>> from .transitions import Model, from_bits
    >>> optima_first(from_bits(Model("nsga2", n=2, mu=1), [(0, 1), (1, 1)], 1, kept=[0]))
    False
    """
    return _optima(t, t.survivors) in (_optima(t, t.pool), len(t.survivors))


def optima_alone(t: Transition) -> bool:
    """No other string survives beside 0ⁿ or 1ⁿ.

    The proof of Theorem 4 rests on this.

    >>> from .transitions import Model, from_bits
    >>> optima_alone(from_bits(Model("gsemo", n=2), [(0, 1), (1, 1)], 1, kept=[0, 1]))
    False
    """
    return _optima(t, t.survivors) in (0, len(t.survivors))


def extremes_contribute_most(t: Transition) -> bool:
    """In the pool, a layer's two extremes have a larger HV⁺ than a point between them.

    This is Lemma 11. The three points must be other than 0ⁿ and 1ⁿ, and their vectors unique in the layer.

    >>> from .transitions import Model, from_bits
    >>> strings = ((0, 0, 0, 1), (0, 0, 1, 1), (0, 1, 1, 1))
    >>> near = Model("sms-emoa", n=4, mu=2, reference_point=(0, 0))
    >>> extremes_contribute_most(from_bits(near, strings, 2, kept=[0, 1]))
    False
    """
    assume(pairs := list(contribution_pairs(t)))
    return all(extreme > between for extreme, between in pairs)


def contribution_pairs(t: Transition) -> Iterator[tuple[Rational, Rational]]:
    """For each layer to which Lemma 11 applies, the lesser HV⁺ of its extremes and the largest between them.

    >>> from .transitions import Model, from_bits
    >>> list(contribution_pairs(from_bits(Model("gsemo", n=2), [(0, 1), (1, 1)], 1, kept=[1])))
    []
    """
    for layer in layers([Member(x.vector, x.ones) for x in t.pool]):
        vectors = [m.vector for m in layer]
        counts = [m.tag for m in layer]
        values = hv_contributions(vectors, t.model.reference)
        unique = {m.tag: v for m, v in zip(layer, values) if vectors.count(m.vector) == 1 and 0 < m.tag < t.model.n}
        low, high = min(counts), max(counts)
        between = [value for ones, value in unique.items() if low < ones < high]
        if between and low in unique and high in unique:
            yield min(unique[low], unique[high]), max(between)


PROPERTIES: dict[str, Property] = {
    "monotone": monotone,
    "extremes-survive": extremes_survive,
    "front-survives": front_survives,
    "first-layer-survives": first_layer_survives,
    "halves-survive": halves_survive,
    "optima-dominate": optima_dominate,
    "optima-first": optima_first,
    "optima-alone": optima_alone,
    "extremes-contribute-most": extremes_contribute_most,
}
IMPLIED_BY: dict[Property, Property] = {monotone: extremes_survive, front_survives: first_layer_survives}
