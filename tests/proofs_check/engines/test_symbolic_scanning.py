"""Finding and rewriting a user's code."""

import operator
from functools import cache, partial
from math import inf

import pytest
from forking import every_path

from paretoproof.proofs_check.claims.effort import Unsuitable
from paretoproof.proofs_check.engines.symbolic.algebra import Domain
from paretoproof.proofs_check.engines.symbolic.rewriting import Rewritten
from paretoproof.proofs_check.engines.symbolic.scanning import Scan
from paretoproof.proofs_check.engines.symbolic.stand_ins import returned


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


def test_the_scan_follows_an_import_inside_a_function():
    def harmless():

        return inf

    assert Scan([harmless]).functions == [harmless]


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
