"""The parts of the symbolic engine, each held against what plain Python does."""

import operator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from itertools import permutations, product
from math import inf, nan
from random import Random

import numpy as np
import pytest

from paretoproof.proofs_check.claims.effort import Effort, Unsuitable
from paretoproof.proofs_check.engines.symbolic import solving
from paretoproof.proofs_check.engines.symbolic.algebra import Domain, Factor, Ring, sign_of
from paretoproof.proofs_check.engines.symbolic.following import Ending, Follower, PathCounts
from paretoproof.proofs_check.engines.symbolic.generation import handed
from paretoproof.proofs_check.engines.symbolic.paths import CURRENT_PATH, Stop, paths
from paretoproof.proofs_check.engines.symbolic.rewriting import Rewritten
from paretoproof.proofs_check.engines.symbolic.scanning import Scan
from paretoproof.proofs_check.engines.symbolic.sets import AnyOrderSet
from paretoproof.proofs_check.engines.symbolic.shapes import require
from paretoproof.proofs_check.engines.symbolic.solving import Solver
from paretoproof.proofs_check.engines.symbolic.stand_ins import loaded, returned
from paretoproof.proofs_check.engines.symbolic.symbols import Symbol, fractions_of_symbols
from paretoproof.proofs_check.usercode.purity import NotAFunction
from paretoproof.spec import pareto_front

DOMAINS = (Domain.COUNT, Domain.GAP, Domain.FREE)
GRID = list(product((0, 1, 2, 7000), (Fraction(1, 2), 1, 3, 7000), (-7000, -1, 0, Fraction(1, 3), 2, 7000)))
ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv)
RELATIONS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)


def every_path(function, domains=DOMAINS):
    found = []
    for path in paths(Solver(Ring(domains), lambda: None), ()):
        token = CURRENT_PATH.set(path)
        found.append((path, function(*(Symbol(x, path) for x in path.ring.variables))))
        CURRENT_PATH.reset(token)
    return found


def expression(generator, depth):
    if not depth:
        place, constant = generator.randrange(4), generator.choice((0, 1, -2, 7000, Fraction(1, 2)))
        return lambda x: (*x, constant)[place]
    a, b = expression(generator, depth - 1), expression(generator, generator.randrange(depth))
    unary = (abs, operator.neg, operator.pos, lambda value: value**2, lambda value: value**-1)
    one, two = generator.choice(unary), generator.choice(ARITHMETIC)
    return (lambda x: one(a(x) + 0 * x[0])) if generator.random() < 0.2 else (lambda x: two(a(x) + 0 * x[0], b(x)))


@pytest.mark.parametrize("gives_up", [False, True])
def test_each_point_takes_one_path_and_that_has_its_answer(gives_up, monkeypatch):
    if gives_up:
        monkeypatch.setattr(solving, "check_sat", lambda *_: solving.z3.unknown)
    for seed in range(10 if gives_up else 50):
        generator = Random(seed)
        tests = [(generator.choice(RELATIONS), *(expression(generator, d) for d in (2, 1))) for _ in range(2)]

        def function(*x, tests=tests):
            try:
                return [relation(a(x), b(x)) for relation, a, b in tests]
            except ZeroDivisionError:
                return None

        found = every_path(function)
        for point in GRID:
            taken = [answer for path, answer in found if all(f.sign_at(point) in s for f, s in path.conditions)]
            assert taken == [function(*map(Fraction, point))], (seed, point)
        for path, answer in found:
            assert path.point is None or function(*map(Fraction, path.point)) == answer


@pytest.mark.parametrize("other", [inf, -inf, nan])
def test_infinity_and_nan_behave_as_beside_a_number(other):
    def function(x):
        return str([(f(x, other), f(other, x) if x else None) for f in (*ARITHMETIC, *RELATIONS)]).replace(
            "-0.0", "0.0"
        )

    assert {answer for _, answer in every_path(function, (Domain.FREE,))} == {function(x) for x in (-3, 0, 3)}


@pytest.mark.parametrize("operation", ARITHMETIC)
@pytest.mark.parametrize("other", [3, True, Fraction(1, 3), 0.5])
@pytest.mark.parametrize("own", [operator.pos, Fraction, lambda x: Fraction(2, x), lambda x: x**0])
def test_a_path_rounds_exactly_if_python_gives_a_float(operation, other, own):
    for function in (lambda x: operation(own(x), other), lambda x: operation(other, own(x))):
        with fractions_of_symbols():
            ((path, symbol),) = every_path(function, (Domain.GAP,))
        assert path.rounds == isinstance(function(4), float)
        assert symbol._value.at((4,)) == pytest.approx(function(4))


SET_USES = [
    *(lambda a, b, f=f: f(a, b) for f in (*RELATIONS, operator.or_, operator.and_, operator.sub, operator.xor)),
    *(lambda a, b, f=f: (f(a, b), a) for f in (operator.ior, operator.iand, operator.isub, operator.ixor)),
    *(
        lambda a, b, name=name: (getattr(a, name)(list(b)), a)
        for name in dir(set)
        if name.startswith(("is", "un", "up", "inter", "diff", "symm"))
    ),
    *(lambda a, b, name=name: (getattr(a, name)(1), a) for name in ("add", "discard", "remove", "__contains__")),
    lambda a, b: (a.intersection(b, [2]), a.union(b, [7]), a.difference(b, [2])),
    lambda a, b: (a.copy().clear(), a, b.clear(), b),
    lambda a, b: (a.pop() not in a, len(a)),
    lambda a, b: (a == list(a), [a.add(9) for _ in a]),
]


def test_a_stand_in_does_what_a_set_does():
    def outcome(use, kind, a, b):
        try:
            found = use(kind(a), kind(b))
        except (KeyError, RuntimeError) as error:
            return type(error)
        return [sorted(x) if isinstance(x, kind) else x for x in (found if isinstance(found, tuple) else [found])]

    for use, a, b in product(SET_USES, *[([], [1], [1, 2, 1], [2, 3], [1, 2, 3])] * 2):
        assert outcome(use, AnyOrderSet, a, b) == outcome(use, set, a, b)


def test_a_set_has_every_order_and_keeps_it_until_it_changes():
    def orders(_):
        members = AnyOrderSet("abc")
        first, again = tuple(members), tuple(members)
        members.add("d")
        return first, again, tuple(members)

    found = [answer for _, answer in every_path(orders, (Domain.COUNT,))]
    assert sorted(found) == [(a, a, b) for a in permutations("abc") for b in permutations("abcd")]
    assert sorted(answer for _, answer in every_path(lambda _: AnyOrderSet("abc").pop(), (Domain.COUNT,))) == [*"abc"]


def in_many_styles(a, b, *more, last=(1, 2)):
    class Box:
        size = len({a, b})

    def inner():
        yield from {c % 3 for c in range(a) for _ in {*more, b}}

    try:
        with open("/no/such/file"):
            pass
    except OSError as error:
        caught = error is not None
    match last:
        case (first, _) if first in {1, 5}:
            b += first
    return Box.size, sorted(inner()), caught, b, f"{a:>3}", {c: {c} == {a} for c in more}, [*more][1:], divmod(a, b)


def test_rewritten_code_does_what_it_did():
    expected, original = in_many_styles(7, 2, 7, 8), in_many_styles.__code__
    with Rewritten([in_many_styles]).in_place():
        assert in_many_styles.__code__ is not original
        assert in_many_styles(7, 2, 7, 8) == expected
    assert in_many_styles.__code__ is original


class Holder:
    __slots__ = ("slot",)
    blind = property(lambda self: type(self))


class OwnSet(set):
    pass


class Child(Holder):
    pass


class Ordered:
    def __lt__(self, other):
        return id(self) < id(other)


def importing():
    import statistics

    return statistics


def holding(value):
    return lambda: value


def slotted():
    (holder := type("Slots", (), {"__slots__": ("slot",)})()).slot = id
    return lambda: holder


@pytest.mark.parametrize(
    "function",
    [
        lambda: Holder,
        lambda kind=Child: kind,
        lambda *, table={"a": [hash]}: table,
        lambda table=({1, 2},): table,
        lambda: OwnSet,
        lambda: operator.is_,
        holding(partial(map, type)),
        holding(cache(lambda x: id(x))),
        slotted(),
        holding(Holder()),
        lambda: Ordered,
        importing,
    ],
)
def test_the_scan_reaches_what_is_held_in_any_way(function):
    with pytest.raises(Unsuitable):
        Scan([function])


class Toy:
    domains = (Domain.COUNT,)

    def __init__(self, function):
        self.function = function

    def size(self, x):
        return x[0] + 1

    def run(self, x, choose):
        return Ending(*self.function(x[0], choose))

    def describe(self, point):
        return str(point)


def followed(function):
    """The code is not scanned, so it can tell a symbol from a number."""
    return Follower([], 2, Effort()).follow(Toy(function), 50)


@pytest.mark.parametrize(
    "function",
    [
        lambda x, choose: (True, type(x) is int and x > 500),
        lambda x, choose: (choose([1, 2, 3] if type(x) is int else [1, 2]) > 0,),
        lambda x, choose: (type(x) is int or choose([1, 2]) > 0,),
        lambda x, choose: (x / 2 >= 0, type(x) is Symbol),
    ],
)
def test_a_real_run_that_goes_otherwise_takes_the_proof_away(function):
    with pytest.raises(Unsuitable, match="otherwise on numbers"):
        followed(function)


def test_failures_doubts_and_errors_are_all_kept():
    assert not any(vars(followed(lambda x, choose: (x >= 0,)))[name] for name in ("failures", "doubt"))
    assert followed(lambda x, choose: (x != 10**8,)).failures == [(10**8,)]
    assert followed(lambda x, choose: (type(x) is int,)).doubt
    assert followed(lambda x, choose: (choose([True, True, type(x) is Symbol]) if x / 2 >= 0 else True,)).failures


def test_code_that_forks_otherwise_when_it_is_run_again_is_refused():
    limits = iter(range(5, 99))
    with pytest.raises(Unsuitable, match="took another way"):
        followed(lambda x, choose: (x > next(limits) or True,))


def test_a_real_run_may_not_leave_the_inputs_that_symbols_stay_in():
    with pytest.raises(Unsuitable, match="rules out on numbers"):
        followed(lambda x, choose: (require(type(x) is Symbol) is None,))


def test_a_path_ends_once_the_solver_has_ruled_out_each_way_on(monkeypatch):
    answers = iter([solving.z3.unknown])
    monkeypatch.setattr(solving, "check_sat", lambda *_: next(answers, solving.z3.unsat))
    findings = followed(lambda x, choose: (x * 2 != 1 or x * x * x > 5000,))
    assert (findings.counts.paths, findings.doubt) == (1, "")


def test_a_symbol_treats_what_is_no_number_as_a_number_does():
    def function(x):
        with pytest.raises(TypeError):
            Fraction("1", x)
        with pytest.raises(TypeError):
            x + "1"
        return x == "1", x != (1,)

    with fractions_of_symbols():
        assert [answer for _, answer in every_path(function, (Domain.GAP,))] == [function(1)]


@pytest.mark.parametrize(
    "use",
    [
        np.asarray,
        lambda x: x + np.float32(1),
        lambda x: x + Decimal(1),
        lambda x: isinstance(x, int),
        lambda x: x**0.5,
        lambda x: x**x,
        lambda x: x.real,
        lambda x: x.denominator,
        lambda x: x + np.zeros(2),
        lambda x: 2 * x % 2.0,
        lambda x: x + 2.0**21,
        lambda x: x * 2.0 // 2,
        lambda x: x % 2,
        lambda x: (x / 1 * 2) % 2,
    ],
)
def test_a_leak_is_noted_even_if_its_exception_is_swallowed(use):
    def function(x):
        with suppress(BaseException):
            use(x)

    assert all(path.leak for path, _ in every_path(function, (Domain.COUNT,)))


def test_a_remainder_is_known_only_if_it_is_the_same_at_every_point():
    ring = Ring(DOMAINS)
    path = next(paths(Solver(ring, lambda: None), ()))
    count, gap, _ = (Symbol(x, path) for x in ring.variables)
    known = [6 * count + 5, 3 * count * count - 1, count * 0 + 4]
    for symbol, divisor in product(known, (3, -3, 1)):
        assert [part._value.at((2, 1, 1)) for part in divmod(symbol, divisor)] == [
            *divmod(symbol._value.at((2, 1, 1)), divisor)
        ]
    unknown = [
        2 * count,
        3 * gap,
        3 * count / (count + 1),
        3 * count + Fraction(1, 2),
        3 * count * count + count,
        3 * count * gap,
    ]
    assert [ring.remainder(symbol._value, 3) for symbol in unknown] == [None] * 6


def test_sorting_a_set_needs_every_order_only_if_members_can_tie():
    def smallest(members, **options):
        found = every_path(lambda _: loaded(min)(AnyOrderSet(members), **options), (Domain.COUNT,))
        return sorted(str(answer) for _, answer in found)

    assert smallest([(1, 2), (1, 1)]) == ["(1, 1)"]
    assert smallest([1, -1], key=abs) == ["-1", "1"]
    assert smallest([nan, 1]) == ["1", "nan"]
    assert smallest([(0, nan), (0, 1)]) == ["(0, 1)", "(0, nan)"]
    assert len(smallest([frozenset("a"), frozenset("b")])) == 2


def test_a_set_that_outlives_its_path_is_refused():
    with pytest.raises(TypeError, match="remove the cache"):
        hash(AnyOrderSet[int]())


def test_the_scan_follows_an_import_inside_a_function():
    def harmless():
        from math import inf

        return inf

    assert Scan([harmless]).functions == [harmless]


def test_a_set_that_is_cached_has_every_order_on_every_path():
    cached = AnyOrderSet("abc")
    found = every_path(lambda x: (x > 9, tuple(cached), x > 5, x > 2), (Domain.COUNT,))
    signs = [(True, True, True), (False, True, True), (False, False, True), (False, False, False)]
    assert sorted(answer for _, answer in found) == sorted(
        (a, order, b, c) for a, b, c in signs for order in permutations("abc")
    )


def test_a_symbol_that_is_cached_leaks_whichever_side_it_is_on():
    for use in (operator.add, lambda old, new: new + old):
        kept = []

        def function(x, kept=kept, use=use):
            kept.append(x)
            with suppress(Stop):
                return x > 5, use(kept[0], x)

        assert every_path(function, (Domain.COUNT,))[-1][0].leak


@pytest.mark.parametrize("value", [-1, 0, Fraction(1, 2), 3])
def test_the_domains(value):
    assert [domain.holds(value) for domain in DOMAINS] == [value in (0, 3), value > 0, True]


@pytest.mark.parametrize(
    "term",
    [
        lambda c, g, f: c + g * c * c,
        lambda c, g, f: c + g,
        lambda c, g, f: g + f,
        lambda c, g, f: g - c,
        lambda c, g, f: c + c * f * g + f,
    ],
)
def test_a_sign_is_evident_only_if_no_point_has_another(term):
    ring = Ring(DOMAINS)
    path = next(paths(Solver(ring, lambda: None), ()))
    value = term(*(Symbol(x, path) for x in ring.variables))._value
    assert Factor(value.above, ring).signs == {sign_of(term(*point)) for point in GRID}


def test_the_counts_of_two_lots_add_up():
    counts = PathCounts(1, 2, 3, 40, 5, rounds=True)
    counts.add(PathCounts(10, 20, 30, 4, 50))
    assert counts == PathCounts(11, 22, 33, 40, 55, rounds=True)


def test_an_exception_that_only_a_symbol_causes_is_a_leak():
    def catching(x, choose):
        try:
            return (int.__add__(x, 1) > 0,)
        except TypeError:
            return (True,)

    with pytest.raises(Unsuitable, match="a TypeError arose"):
        Follower([catching], 2, Effort()).follow(Toy(catching), 50)


def test_the_scan_notes_a_try_and_the_tuples_that_it_reaches():
    def catching(table=((7, 8),)):
        try:
            return len([(5, 6)])
        except TypeError:
            return table

    assert [Scan([catching, holding(1)]).catches, Scan([holding(1)]).catches] == [True, False]
    assert {(5, 6), (7, 8)} <= set(Scan([catching]).tuples)


@pytest.mark.parametrize("make", [lambda: (5, 6), lambda: [("a", (5, 6))], {5: 6}.items, lambda: zip([5], [6])])
def test_a_plain_tuple_that_compiled_code_hands_over_is_noted(make):
    ((path, _),) = every_path(lambda _: list(returned(make())), (Domain.COUNT,))
    assert list(path.plain_tuples) == [(5, 6)]


def test_a_dict_finds_a_vector_that_equals_a_plain_key():
    def is_absent(x, choose):
        vector = handed((x, 6), x)
        found = vector in {(5000, 6): 0}
        pareto_front([vector])  # spec hashes it last
        return (not found,)

    assert Follower([is_absent], 2, Effort()).follow(Toy(is_absent), 50).failures == [(5000,)]


def test_an_even_power_has_no_say_in_a_sign():
    found = every_path(lambda x: (x - 5) ** 2 * (x - 9) < 0, (Domain.COUNT,))
    assert all(answer == (path.point[0] < 9 and path.point[0] != 5) for path, answer in found)


def test_a_function_that_changes_its_answer_in_a_real_run_is_bad_input_and_no_doubt():
    def changing(x, choose):
        if type(x) is int:
            raise NotAFunction("it changed")
        return (True,)

    with pytest.raises(NotAFunction):
        followed(changing)
