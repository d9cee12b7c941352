"""A problem of the ones as a landscape: its own code is run on symbols, and each path gives one piece of it."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import product
from math import prod
from typing import NamedTuple, cast

from flint import fmpz_mpoly

from ....spec.choice import Chooser
from ....spec.model import Model
from ....spec.problems import EVERY_GAP, ojzj
from ....spec.scope import remembered
from ....spec.vectors import Rational, Vector
from ...claims.effort import Effort, Unsuitable
from ...claims.sizes import Sizes
from ...proofs.logic import Number, Truth, all_of, amount, any_of, floored
from ...proofs.runtimes.landscapes import Kind, Landscape, Size, by_ones
from .algebra import Domain, Point, Quotient, Terms, monomials
from .following import Ending, Followed, Follower
from .shapes import require
from .symbols import Symbol, UnknownRemainder, quotient_of

_REAL_RUNS = 300
_MODULI = (*((1, n) for n in (1, 2, 3, 4, 5, 6, 8, 10, 12)), (2, 2), (3, 3), (2, 4), (4, 4))
"""For the ones and for n. Within a residue class, dividing by such a number leaves a known remainder."""


class _ProblemValues:
    """A vector on symbols equals one on numbers if it has those values at that point."""

    def __init__(self, x: Sequence[Rational], vector: Vector) -> None:
        self.point, self.vector = tuple(x), [x[0] * 0 + value for value in vector]

    @property
    def quotients(self) -> list[Quotient]:
        return [quotient_of(cast(Symbol, value)) for value in self.vector]

    def __eq__(self, on_symbols: object) -> bool:
        return isinstance(on_symbols, _ProblemValues) and self.vector == [
            each.at(self.point) for each in on_symbols.quotients
        ]

    def __hash__(self) -> int:
        return 0


class _Evaluation(NamedTuple):
    """Of the problem, in one residue class. The variables are the two quotients, and the gap less 1."""

    model: Model
    ns: Sizes
    moduli: tuple[int, int]
    residues: tuple[int, int]
    domains = (Domain.COUNT,) * 3

    def _arguments(self, x: Sequence[Rational]) -> list[int]:
        return cast(list[int], [own * modulus + rest for own, modulus, rest in zip(x, self.moduli, self.residues)])

    def size(self, x: Sequence[Rational]) -> Rational:
        (ones, n), last = self._arguments(x), self.ns.last()
        fits = n >= 2 * (x[2] + 1) if self.model.problem == EVERY_GAP else self.model.definition.fits(n)
        require(ones <= n and n >= self.ns.first() and (last is None or n <= last) and fits)
        return n

    def run(self, x: Sequence[Rational], choose: Chooser) -> Ending:
        self.size(x)
        (ones, n), of_ones = self._arguments(x), self.model.definition.of_ones
        return Ending(True, _ProblemValues(x, of_ones(ones, n) if of_ones else ojzj(ones, n, cast(int, x[2]) + 1)))

    def describe(self, point: Point) -> str:
        return "{} ones of n = {}".format(*self._arguments(point))


def _at(terms: Terms, variables: Sequence[Number]) -> Number:
    products = (prod((v for v, power in zip(variables, powers) for _ in range(power)), start=c) for powers, c in terms)
    return cast(Number, sum(products))


def _has_sign(number: Number, signs: frozenset[int]) -> Truth:
    return any_of(*((number < 0, number == 0, number > 0)[sign + 1] for sign in sorted(signs)))


class _Piece(NamedTuple):
    residues: tuple[int, int]
    conditions: Sequence[tuple[Terms, frozenset[int]]]
    values: Sequence[Terms]
    """Each times its objective's scale."""
    scales: Sequence[Terms]


def _scale(denominators: Sequence[fmpz_mpoly], least_n: int) -> fmpz_mpoly:
    """Their least common multiple, which must be positive and the same for all strings of one length."""
    common = reduce(lambda a, b: a * b / a.gcd(b), denominators)
    terms = monomials(common)
    if any(powers[0] or factor < 0 for powers, factor in terms) or common(0, least_n, 0) <= 0:
        raise Unsuitable("the problem divides by something other than a positive multiple of n, so it is not linear")
    return common


def _pieces(paths: Sequence[tuple[tuple[int, int], Followed]], least: int) -> Iterator[_Piece]:
    """Of one residue class of n, in which the quotient is at `least` this."""
    vectors = [cast(_ProblemValues, cast(Ending, followed.ending).trace).quotients for _, followed in paths]
    if len(set(map(len, vectors))) > 1:
        raise Unsuitable("the problem's number of objectives changes")
    scales = [_scale([each.below for each in column], least) for column in zip(*vectors)]
    for (residues, followed), vector in zip(paths, vectors):
        conditions = sorted((factor.monomials, signs) for factor, signs in followed.path.conditions)
        values = [monomials(each.above * (scale / each.below)) for each, scale in zip(vector, scales)]
        yield _Piece(residues, conditions, values, list(map(monomials, scales)))


class Piecewise:
    """The paths cover every string at every n of the range, and no two overlap."""

    def __init__(self, model: Model, ns: Sizes, moduli: tuple[int, int], effort: Effort) -> None:
        self._moduli, self._pieces, self._rounds = moduli, list[_Piece](), False
        follower = Follower([model.problem], 0, effort)
        for of_n in range(moduli[1]):
            paths = []
            for residues in product(range(moduli[0]), [of_n]):
                found = follower.follow(_Evaluation(model, ns, moduli, residues), _REAL_RUNS)
                if found.doubt or any(each.path.unordered_at for each in found.followed):
                    raise Unsuitable(found.doubt or "the problem goes through a set; sort it or use a list")
                paths += [(residues, each) for each in found.followed]
                self._rounds |= found.counts.rounds
            self._pieces += _pieces(paths, max(-((of_n - ns.first()) // moduli[1]), 0))
        if len({len(piece.values) for piece in self._pieces}) != 1:
            raise Unsuitable("the problem's number of objectives changes")

    def _cases(self, x: Kind, at: Size) -> Iterator[tuple[Truth, _Piece, list[Number]]]:
        given = (x[0], at.n)
        variables = [*map(floored, given, self._moduli), at.gap - 1]
        for piece in self._pieces:
            parts = zip(given, variables, self._moduli, piece.residues)
            in_class = (own == by * quotient + rest for own, quotient, by, rest in parts if by > 1)
            signs = (_has_sign(_at(terms, variables), wanted) for terms, wanted in piece.conditions)
            yield all_of(*in_class, *signs), piece, variables

    def _select(self, x: Kind, at: Size, part: Callable[[_Piece], Sequence[Terms]]) -> list[Number]:
        (_, last, variables), *others = reversed(list(self._cases(x, at)))
        found = [at.n * 0 + _at(terms, variables) for terms in part(last)]
        for applies, piece, _ in others:
            found = [amount(applies, _at(terms, variables), rest) for terms, rest in zip(part(piece), found)]
        return found

    def scales(self, x: Kind, at: Size) -> list[Number]:
        """By these the landscape's values are the problem's multiplied."""
        return self._select(x, at, lambda piece: piece.scales)

    @property
    def landscape(self) -> Landscape:
        def fits(at: Size) -> Truth:
            """Some path takes 0ⁿ."""
            return any_of(*(applies for applies, _, _ in self._cases((at.n * 0,), at)))

        return by_ones(fits, lambda x, at: self._select(x, at, lambda piece: piece.values), rounds=self._rounds)


@remembered(16)
def piecewise(model: Model, ns: Sizes, effort: Effort) -> Piecewise:
    """For a model whose problem is a function of the ones. It raises `Unsuitable` where the engine cannot follow it."""
    reasons = list[UnknownRemainder]()
    for moduli in _MODULI:
        try:
            return Piecewise(model, ns, moduli, effort)
        except UnknownRemainder as reason:
            reasons.append(reason)
    raise reasons[0]
