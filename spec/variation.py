"""Crossover and mutation (Sections 3 and 4)."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import isqrt
from typing import Any

from .choice import Chooser
from .errors import InputError, LimitReached
from .model import Model
from .problems import Bits, bit_string
from .scope import current, remembered
from .usercode import call, label
from .vectors import exact_vector


def bitwise_mutation(x: Bits, choose: Chooser) -> Bits:
    """Flip each bit independently with probability 1/n (Section 3).

    >>> from .choice import outcomes
    >>> outcomes(lambda choose: bitwise_mutation((0, 0, 0), choose))[1, 1, 1]
    Fraction(1, 27)
    """
    return tuple(bit ^ choose.weighted((0, 1), (len(x) - 1, 1)) for bit in x)


@remembered(16)
def heavy_tail(n: int) -> dict[int, int]:
    """The weight α^−1.5 of each α from 1 to n/2. It is irrational, so it is given times 2¹⁰⁰ and rounded down.

    >>> heavy_tail(8)[1] // heavy_tail(8)[4]
    8
    """
    return {alpha: isqrt(2**200 // alpha**3) for alpha in range(1, n // 2 + 1)}


def heavy_tailed_mutation(x: Bits, choose: Chooser) -> Bits:
    """Draw α from a power law, and flip each bit independently with probability α/n.

    >>> from .choice import outcomes
    >>> outcomes(lambda choose: heavy_tailed_mutation((0, 0), choose))[1, 1]
    Fraction(1, 4)
    """
    alpha = choose.weighted(list(weights := heavy_tail(len(x))), list(weights.values()))
    return tuple(bit ^ choose.weighted((0, 1), (len(x) - alpha, alpha)) for bit in x)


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


def _own(operator: Callable[..., Any], parents: tuple[Bits, ...], choose: Chooser) -> Bits:
    """A user's `operator(*parents, choose)`. Asked again, it gets the same choices."""
    picks, n, answered = list[int](), len(parents[0]), [False]

    def ask() -> tuple[Any, ...]:
        offered = []

        def choose_any(options: Iterable[Any], weights: Iterable[Any] | None = None) -> Any:
            listed = options if isinstance(options, range) else list(options)
            shares = None if weights is None else exact_vector(weights, "the list of weights")
            if not listed or (shares and (len(shares) != len(listed) or min(shares) < 0 or not any(shares))):
                raise InputError("choose() needs options, and a weight for each or for none, some of them positive")
            if (turn := len(offered)) > 1000 + 100 * n:
                raise LimitReached(f"the operator may go on choosing for ever: it called choose() {turn:,} times")
            offered.append(shares or len(listed))
            if not answered[0]:
                picks.append(choose.weighted(range(len(listed)), shares) if shares else choose(range(len(listed))))
            return listed[picks[turn] % len(listed) if turn < len(picks) else 0]

        child, answered[0] = call(operator, *parents, choose_any), True
        bits = call(list, child) if isinstance(child, Iterable) else []
        if len(bits) != n or not all(not isinstance(bit, Iterable) and bit in (0, 1) for bit in bits):
            raise InputError(f"{label(operator)} returned {str(child)[:200]}; expected one sequence of {n} bits")
        return tuple(map(int, bits)), *offered

    return current().answer(operator, ask, lambda: " and ".join(map(bit_string, parents)))[0]


_MUTATIONS = {"bitwise": bitwise_mutation, "local": local_mutation, "heavy-tailed": heavy_tailed_mutation}


def mutate(model: Model, x: Bits, choose: Chooser) -> Bits:
    """The model's mutation (Section 3).

    >>> from .choice import First
    >>> mutate(Model("semo", n=2), (0, 0), First())
    (1, 0)
    """
    return (
        _MUTATIONS[model.mutation](x, choose) if isinstance(model.mutation, str) else _own(model.mutation, (x,), choose)
    )


def cross(model: Model, x: Bits, y: Bits, choose: Chooser) -> Bits:
    """The model's crossover (Section 4).

    >>> from .choice import First
    >>> cross(Model("gsemo", n=2, crossover=lambda x, y, choose: x[:1] + y[1:]), (0, 0), (1, 1), First())
    (0, 1)
    """
    return _own(model.recombine, (x, y), choose) if model.recombine else uniform_crossover(x, y, choose)


def pair_probability(model: Model, open_bits: int, wrong_bits: int) -> Fraction:
    """The probability that the built-in crossover and mutation give one particular child (Sections 3 and 4).

    The parents differ in `open_bits` places, and the child differs from both in `wrong_bits`. A single parent is a
    pair with no open bit.

    >>> pair_probability(Model("gsemo", n=3), open_bits=0, wrong_bits=3)
    Fraction(1, 27)
    """
    n = model.n
    if model.mutation == "local":
        return Fraction({0: open_bits, 1: 1}.get(wrong_bits, 0), n * 2**open_bits)
    rates = heavy_tail(n) if model.mutation == "heavy-tailed" else {1: 1}
    ways = sum(weight * a**wrong_bits * (n - a) ** (n - open_bits - wrong_bits) for a, weight in rates.items())
    return Fraction(ways, sum(rates.values()) * n ** (n - open_bits) * 2**open_bits)
