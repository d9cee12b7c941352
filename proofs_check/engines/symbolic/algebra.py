"""Quotients of polynomials, each kept once, so that every operation on them is worked out once."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any

from flint import fmpz_mpoly_ctx

from ....spec.vectors import Rational

NEGATIVE, ZERO, POSITIVE = 1, 2, 4
"""A set of signs is a sum of these."""
COUNT, GAP, FREE = "cgf"
"""The kinds of variable: a whole number from 0 on, a positive real number, and any real number."""
Point = tuple[Rational, ...]
_SAMPLES = 400


def sign_of(value: Any) -> int:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else ZERO


class Factor:
    """An irreducible polynomial, with what is known of its sign without a solver."""

    def __init__(self, polynomial: Any, ring: "Ring") -> None:
        self.polynomial = polynomial
        self.monomials = [(tuple(map(int, powers)), int(c)) for powers, c in polynomial.terms()]
        self.signs = NEGATIVE | ZERO | POSITIVE
        used = [{kind for kind, power in zip(ring.kinds, powers) if power} for powers, _ in self.monomials]
        if all(c > 0 for _, c in self.monomials) and not any(FREE in kinds for kinds in used):
            self.signs = POSITIVE if any(COUNT not in kinds for kinds in used) else ZERO | POSITIVE
        self.samples = [0] * 8
        """For each set of signs, the ring's sample points at which it has one of them, as the bits of a number."""
        for i, point in enumerate(ring.samples if self.signs != POSITIVE else ()):
            self.samples[sign_of(polynomial(*point))] |= 1 << i
        for signs in range(8):
            self.samples[signs] = self.samples[signs & 1] | self.samples[signs & 2] | self.samples[signs & 4]
        products = (
            f"(* 1 {c if c > 0 else f'(- {-c})'} {' '.join(f'x{i}' for i, k in enumerate(powers) for _ in range(k))})"
            for powers, c in self.monomials
        )
        self.smtlib = f"(+ 0 {' '.join(products)})"

    def at(self, point: Point) -> Rational:
        return _value(self.monomials, point)


def _value(monomials: Sequence[tuple[Sequence[Any], Any]], point: Point) -> Rational:
    total: Rational = 0
    for powers, coefficient in monomials:
        product: Rational = int(coefficient)
        for x, power in zip(point, powers):
            if power:
                product *= x ** int(power)
        total += product
    return total


class Term:
    """A quotient in lowest terms."""

    def __init__(self, above: Any, below: Any) -> None:
        self.above, self.below, self.constant = above, below, None
        self.results: dict[tuple[Any, Term], Term] = {}
        self.factors: tuple[int, list[tuple[Factor, bool]]] | None = None
        if above.is_constant() and below.is_constant():
            self.constant = Fraction(int(above.leading_coefficient()), int(below.leading_coefficient()))

    def at(self, point: Point) -> Rational:
        value = Fraction(_value(list(self.above.terms()), point), _value(list(self.below.terms()), point))
        return value.numerator if value.denominator == 1 else value


class Ring:
    """The terms in one list of variables. Its sample points, the smallest first, show most signs to be possible."""

    def __init__(self, kinds: str) -> None:
        self.kinds, self._context = kinds, fmpz_mpoly_ctx.get([f"x{i}" for i in range(len(kinds))], "lex")
        self._terms: dict[tuple[str, str], Term] = {}
        self._factors: dict[str, Factor] = {}
        self._constants: dict[Rational, Term] = {}
        self.variables = [self._term(x, self._context.constant(1)) for x in self._context.gens()]
        self.zero, generator = self.constant(0), Random(0)

        def draw(kind: str, size: int) -> int:
            if kind == FREE:
                return generator.randint(-size, size) * generator.choice((1, 1, 30))
            return generator.randint(0, size) + (kind == GAP)

        sizes = [0, *(generator.choice((1, 1, 2, 2, 3, 5, 12)) for _ in range(_SAMPLES))]
        points = {tuple(draw(kind, size) for kind in kinds) for size in sizes}
        self.samples = sorted(points, key=lambda point: (sum(map(abs, point)), point))

    def _term(self, above: Any, below: Any) -> Term:
        common = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
        above, below = above / common, below / common
        if (key := (str(above), str(below))) not in self._terms:
            self._terms[key] = Term(above, below)
        return self._terms[key]

    def constant(self, value: Rational) -> Term:
        if value not in self._constants:
            self._constants[value] = self._term(*map(self._context.constant, (value.numerator, value.denominator)))
        return self._constants[value]

    def apply(self, operation: Callable[[Any, Any], Any], a: Term, b: Term) -> Term:
        """a + b, a − b, a · b or a / b."""
        if (found := a.results.get((operation, b))) is None:
            if operation is operator.mul:
                found = self._term(a.above * b.above, a.below * b.below)
            elif operation is operator.truediv:
                found = self._term(a.above * b.below, a.below * b.above)
            else:
                found = self._term(operation(a.above * b.below, b.above * a.below), a.below * b.below)
            a.results[operation, b] = found
        return found

    def factored(self, term: Term) -> tuple[int, list[tuple[Factor, bool]]]:
        """The sign of its constant, and the factors that can be 0 or less, each with whether its power is odd."""
        if term.factors is None:
            content, parts = (term.above * term.below).factor()
            for polynomial, _ in parts:
                if str(polynomial) not in self._factors:
                    self._factors[str(polynomial)] = Factor(polynomial, self)
            found = [(self._factors[str(polynomial)], power % 2 == 1) for polynomial, power in parts]
            term.factors = sign_of(content), [entry for entry in found if entry[0].signs != POSITIVE]
        return term.factors
