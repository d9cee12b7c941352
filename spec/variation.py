"""How offspring come about: parent selection, crossover and mutation (Sections 3 and 4)."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from .choice import Chooser
from .model import Model
from .problems import Bits


def bitwise_mutation(x: Bits, choose: Chooser) -> Bits:
    """Flip each bit independently with probability 1/n (Section 3).

    >>> from .choice import outcomes
    >>> outcomes(lambda choose: bitwise_mutation((0, 0, 0), choose))[1, 1, 1]
    Fraction(1, 27)
    """
    return tuple(bit ^ choose.weighted((0, 1), (len(x) - 1, 1)) for bit in x)


def local_mutation(x: Bits, choose: Chooser) -> Bits:
    """Flip one bit, chosen uniformly (Section 3).

    >>> from .choice import support
    >>> support(lambda choose: local_mutation((0, 0), choose))
    [(1, 0), (0, 1)]
    """
    i = choose(range(len(x)))
    return (*x[:i], 1 - x[i], *x[i + 1 :])


def uniform_crossover(x: Bits, y: Bits, choose: Chooser) -> Bits:
    """Take each bit from either parent. Section 4 allows a crossover without fixing one.

    >>> from .choice import support
    >>> support(lambda choose: uniform_crossover((0, 1), (1, 1), choose))
    [(0, 1), (1, 1)]
    """
    return tuple(choose(pair) for pair in zip(x, y))


def mutate(model: Model, x: Bits, choose: Chooser) -> Bits:
    """The model's mutation (Section 3).

    >>> from .choice import First
    >>> mutate(Model("semo", n=2), (0, 0), First())
    (1, 0)
    """
    return local_mutation(x, choose) if model.mutation == "local" else bitwise_mutation(x, choose)


def birth(model: Model, population: Sequence[Bits], choose: Chooser) -> tuple[int, Bits]:
    """A parent's row and its offspring (Algorithm 2, lines 5-6): perhaps crossed with a second parent, then mutated.

    Each parent is any member, whatever its fitness.

    >>> from .choice import First
    >>> birth(Model("semo", n=3), [(0, 0, 1)], First())
    (0, (1, 0, 1))
    """
    x = population[row := choose(range(len(population)))]
    if choose.weighted((False, True), (1 - model.crossover, model.crossover)):
        x = uniform_crossover(x, choose(population), choose)
    return row, mutate(model, x, choose)


def births(model: Model, population: Sequence[Bits], choose: Chooser) -> tuple[tuple[int, Bits], ...]:
    """Those of one generation (Algorithms 1, 2 and 4).

    >>> from .choice import First
    >>> births(Model("nsga2", n=2, mu=2), [(0, 1), (1, 1)], First())
    ((0, (0, 1)), (0, (0, 1)))
    """
    return tuple(birth(model, population, choose) for _ in range(model.brood))


def create(model: Model, population: Sequence[Bits], choose: Chooser) -> Bits:
    """One offspring (Algorithm 2, lines 5-6).

    >>> from .choice import First
    >>> create(Model("semo", n=3), [(0, 0, 1)], First())
    (1, 0, 1)
    """
    return birth(model, population, choose)[1]


def pair_probability(model: Model, open_bits: int, wrong_bits: int) -> Fraction:
    """The probability that crossing two parents and mutating gives one particular child (Sections 3 and 4).

    The parents differ in `open_bits` places, and the child differs from both in `wrong_bits`. A single parent is a
    pair with no open bit.

    >>> pair_probability(Model("gsemo", n=3), open_bits=0, wrong_bits=3)
    Fraction(1, 27)
    """
    n = model.n
    if model.mutation == "local":
        return Fraction({0: open_bits, 1: 1}.get(wrong_bits, 0), n * 2**open_bits)
    return Fraction((n - 1) ** (n - open_bits - wrong_bits), n ** (n - open_bits) * 2**open_bits)


def creation_probability(model: Model, population: Sequence[Bits], child: Bits) -> Fraction:
    """The probability that `create` gives `child` (Algorithm 2, lines 5-6), without listing 2ⁿ mutations.

    >>> creation_probability(Model("semo", n=3), [(0, 0, 1)], (0, 1, 1))
    Fraction(1, 3)
    """

    def mean(pairs: list[tuple[Bits, Bits]]) -> Fraction:
        total = Fraction(0)
        for x, y in pairs:
            open_bits = sum(a != b for a, b in zip(x, y))
            total += pair_probability(model, open_bits, sum(a == b != c for a, b, c in zip(x, y, child)))
        return total / len(pairs)

    crossed = mean(list(product(population, population))) if model.crossover else 0
    return (1 - model.crossover) * mean([(x, x) for x in population]) + model.crossover * crossed


def can_create(model: Model, population: Sequence[Bits], child: Bits) -> bool:
    """Whether `create` can give `child` (Algorithm 2, lines 5-6). From n = 2 on, bitwise mutation can give anything.

    >>> can_create(Model("semo", n=3), [(0, 0, 1)], (1, 1, 1))
    False
    """
    return (model.mutation == "bitwise" and model.n > 1) or creation_probability(model, population, child) > 0
