"""A generation's offspring (Algorithm 2, lines 5-6), and which ones are possible."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from .choice import Chooser, counting_down, outcomes
from .model import Model
from .parents import Standings, standings, tournament, turns
from .problems import Bits
from .scope import remembered
from .variation import cross, mutate, pair_probability

_MOST_WAYS = 200_000
"""A user's operator is run on at most so many sequences of choices, to list what it can give."""


def birth(
    model: Model, population: Sequence[Bits], choose: Chooser, standing: Standings = (), row: int | None = None
) -> tuple[int, Bits]:
    """A parent's row and its offspring: perhaps crossed with a second parent, then mutated.

    A parent is any member; with a `standing`, a tournament's winner; and the first can be fixed as `row`.

    >>> from .choice import First
    >>> birth(Model("semo", n=3), [(0, 0, 1)], First())
    (0, (1, 0, 1))
    """

    def parent() -> int:
        return tournament(standing, choose) if standing else choose(range(len(population)))

    x = population[row := parent() if row is None else row]
    if choose.weighted((False, True), (1 - model.crossover, model.crossover)):
        x = cross(model, x, population[parent()], choose)
    return row, mutate(model, x, choose)


def births(model: Model, population: Sequence[Bits], choose: Chooser) -> tuple[tuple[int, Bits], ...]:
    """Those of one generation (Algorithms 1, 2 and 4).

    >>> from .choice import First
    >>> births(Model("nsga2", n=2, mu=2, parents="fair"), [(0, 1), (1, 1)], First())
    ((0, (0, 1)), (1, (1, 1)))
    """
    standing: Standings = ()
    if model.parents == "tournament":  # as a stage, so that an enumeration works it out only once
        standing = choose.chain(tuple(map(model.evaluate, population)), [standings])
    rows = turns(len(population), model.dedup, choose) if model.parents == "fair" else [None] * model.brood
    return tuple(birth(model, population, choose, standing, row) for row in rows)


@remembered(2**16)
def children(model: Model, x: Bits, y: Bits | None) -> dict[Bits, Fraction]:
    """The distribution of the offspring of x, crossed with y if that is given.

    >>> children(Model("semo", n=2), (0, 0), None)
    {(1, 0): Fraction(1, 2), (0, 1): Fraction(1, 2)}
    """
    if y is None:
        return outcomes(partial(mutate, model, x), counting_down(_MOST_WAYS))
    found: dict[Bits, Fraction] = {}
    for mixed, chance in outcomes(partial(cross, model, x, y), counting_down(_MOST_WAYS)).items():
        for child, share in children(model, mixed, None).items():
            found[child] = found.get(child, 0) + chance * share
    return found


def creates_anything(model: Model) -> bool:
    """Whether any string can be the offspring of any other.

    >>> creates_anything(Model("gsemo", n=2)), creates_anything(Model("semo", n=2))
    (True, False)
    """
    return model.mutation in ("bitwise", "heavy-tailed") and model.n > 1


def can_create(model: Model, population: Sequence[Bits], child: Bits, first: Sequence[Bits] = ()) -> bool:
    """Whether `birth` can give `child`, with a first parent from `first` if that is given. Anyone can win a tournament.

    >>> can_create(Model("semo", n=3), [(0, 0, 1)], (1, 1, 1))
    False
    """

    def possible(x: Bits, y: Bits | None) -> bool:
        if model.own_variation:
            return child in children(model, x, y)
        bits = list(zip(x, y or x, child))
        return pair_probability(model, sum(a != b for a, b, _ in bits), sum(a == b != c for a, b, c in bits)) > 0

    partners = [*([None] if model.crossover < 1 else []), *(dict.fromkeys(population) if model.crossover else [])]
    return creates_anything(model) or any(possible(x, y) for x in dict.fromkeys(first or population) for y in partners)


def can_pair(size: int, fits: Callable[[int, int], bool]) -> bool:
    """Whether the numbers below `size` can be matched one to one, each pair fitting.

    >>> can_pair(2, lambda i, j: i == 0 or j == 0), can_pair(2, lambda i, j: j == 0)
    (True, False)
    """
    partner: dict[int, int] = {}

    def place(i: int, tried: set[int]) -> bool:
        for j in sorted(range(size), key=partner.__contains__):
            if j not in tried and fits(i, j) and not tried.add(j) and (j not in partner or place(partner[j], tried)):
                partner[j] = i
                return True
        return False

    return all(place(i, set()) for i in range(size))


def can_take_turns(model: Model, population: Sequence[Bits], offspring: Sequence[Bits]) -> bool:
    """Whether offspring that are each possible are also possible together, which fair selection limits.

    >>> model = Model("nsga2", n=3, mu=2, parents="fair", mutation="local")
    >>> can_take_turns(model, [(0, 0, 1), (0, 1, 1)], [(0, 0, 0)] * 2)
    False
    """

    def fits(i: int, j: int) -> bool:
        in_turn = i == j or not model.rule.sees_order or model.dedup == "phenotype"
        return in_turn and can_create(model, population, offspring[j], [population[i]])

    return model.parents != "fair" or creates_anything(model) or can_pair(len(population), fits)
