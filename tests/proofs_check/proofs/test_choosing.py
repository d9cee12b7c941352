"""A written proof is used only within what it covers."""

import pytest

from paretoproof.proofs_check import Model, check, of_ones

VANILLA = {"problem": "omm", "vanilla": True}


def halves(x):
    return sum(x[:2]), len(x) - sum(x[:2])


def by_proof(model, n="all", mu="9n..", property="first-layer-survives"):
    return check(model, property, n=n, mu=mu, engine="smt").results[0]


@pytest.mark.parametrize(
    ("model", "ranges", "reason"),
    [
        (Model("nsga3", 4, divisions="3n/2", **VANILLA), {}, "whole coefficients"),
        (Model("nsga3", 4, divisions="2n", rays_from="best", **VANILLA), {}, "from the worst corner"),
        (Model("nsga3", 4, divisions=4, blocks=2, **VANILLA), {}, "in two objectives"),
        (Model("gsemo", 4, **VANILLA), {}, "no encoding covers"),
        (Model("nsga2", 4, blocks=2, **VANILLA), {"mu": "9n^2.."}, "only in two objectives"),
        (Model("nsga2", 4, select=lambda F, mu, choose: range(mu), **VANILLA), {}, "has no encoding"),
        (Model("nsga2", 4), {"mu": "n//2+9..", "property": "monotone"}, "without //"),
        (Model("spea2", 4, problem=halves), {}, "known for every n"),
        (Model("spea2", 4, problem=halves), {"n": "4..90"}, "at most 50 sizes"),
        (Model("spea2", 4, problem=halves), {"n": 30}, "too many vectors"),
        (Model("sms-emoa", 4, problem=halves, reference_point=(-1, 2)), {"n": "4..5"}, "worse than every value"),
        (Model("sms-emoa", 4, problem=halves, reference_point=(-1, -1)), {"n": 30}, "worse than every value"),
        (
            Model("sms-emoa", 4, problem=of_ones(lambda k, n: (k, -k)), reference_point=(-1, -99)),
            {},
            "worse than every",
        ),
        (Model("sms-emoa", 4, problem=of_ones(lambda k, n: (k / n, n - k))), {}, "worse than every value"),
    ],
)
def test_it_is_refused(model, ranges, reason):
    assert reason in (result := by_proof(model, **ranges)).scope
    assert result.verdict == "unknown"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "point", "inside", "outside"),
    [(halves, (-1, 1), "4..5", "3..5"), (of_ones(lambda k, n: (k, -k)), (-1, -99), "4..98", "4..99")],
)
def test_the_reference_point_is_held_to_every_value_in_the_range(problem, point, inside, outside):
    model = Model("sms-emoa", 4, problem=problem, reference_point=point)
    assert [by_proof(model, n).verdict for n in (inside, outside)] == ["proved", "unknown"]
