from fractions import Fraction
from math import e, inf, log

import pytest
from flint import arb, fmpq

from paretoproof.proofs_check import InputError
from paretoproof.proofs_check.claims.evaluating import rounded, value
from paretoproof.proofs_check.claims.parsing import parse_formula

AT = {"n": 3, "mu": 5, "lam": 2, "pc": Fraction(1, 2)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4(n + 1)", 16),
        ("mu - (n - lambda) - 1", 3),
        ("10μn²", 450),
        ("40 n H(n)", 220),
        ("mu/(n*lambda)/(1 - p_c)", 5 / 3),
        ("2^(n*lambda)", 64),
        ("(2^n)**lambda", 64),
        ("-n^2", -9),
        ("(-1)^n", -1),
        ("1e3 e n log(n)", 3000 * e * log(3)),
        ("2*(4*mu + mu)", 50),
        ("(n+1)(n+2)/2", 10),
        (0.25, 0.25),
        ("inf", inf),
    ],
)
def test_a_formula_and_its_printed_form_have_the_same_value(text, expected):
    parsed = parse_formula(text, "it")
    assert float(value(parsed, AT)) == float(value(parse_formula(str(parsed), "it"), AT)) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    ["__import__('os')", "n.real", "m", "n +", "", "n^0.5", "H(n/2)", "n if n else 1", "1" * 300, True, len, "n\0"],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="the bound"):
        parse_formula(text, "the bound")


def test_rounding_keeps_to_the_safe_side():
    third, huge = fmpq(1, 3), arb(1000) ** 1000
    assert Fraction(rounded(third, up=False)) < Fraction(1, 3) < Fraction(rounded(third, up=True))
    assert 1e308 < rounded(huge, up=False) < rounded(huge, up=True) == inf
