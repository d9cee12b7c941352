"""The statements of Dang, Opris and Sudholt (GECCO 2024), restated, and what we can add to them."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any

from ...spec.model import Model
from ..claims.claims import Lemma, ReferenceBound
from ..claims.runtime import Models, Runtime, RuntimeClaim, explicit_bound

_PAPER = "Dang, Opris and Sudholt, GECCO 2024, doi:10.1145/3638529.3654177"
_NSGA2, _NSGA3, _SMS = Model("nsga2", 5), Model("nsga3", 5), Model("sms-emoa", 8)
_ALL_ENGINES = ("smt", "symbolic", "explore", "stateful")

_FAR = ReferenceBound("h ⪯ −(n/2)²", lambda n, t: [4 * t <= -n * n], lambda n: Fraction(-n * n, 4))
_BEYOND_A_GAP = ReferenceBound("h < 4 − n", lambda n, t: [t < 4 - n], lambda n: 3 - n, tight=True)
_BEYOND_A_BOX = ReferenceBound(
    "h < 1 − max(n − 3, (n − 3)²/4)",
    lambda n, t: [t < 4 - n, 4 * (1 - t) > (n - 3) * (n - 3)],
    lambda n: -max(n - 3, (n - 3) ** 2 // 4),
    tight=True,
)


def _lemma(number: int, statement: str, property: str, model: Model, **scope: Any) -> Lemma:
    source, scope = f"{_PAPER}, Lemma {number}", {"engines": _ALL_ENGINES, **scope}
    return Lemma(
        f"lemma-{number}",
        statement,
        property,
        model,
        expected="proved",
        source=source,
        **scope,
    )


def _grid(models: Sequence[Model], quick: Sequence[int], more: Sequence[int]) -> Models:
    return lambda full: [replace(model, n=n) for model in models for n in (*quick, *(more if full else ()))]


def _both(model: Model) -> list[Model]:
    return [model, replace(model, mutation="local")]


def _fast(
    name: str, statement: str, model: Model, small: Sequence[int], more: Sequence[int], **scope: Any
) -> RuntimeClaim:
    """A theorem of the form O(μ n log n), held to the bound that its proof adds up to."""
    bound = "2e·μ·n·Hₙ + μ" if model.parts.steady_state else "2μ(n + e·n·Hₙ) + μ"
    exact, sampled = _grid(_both(model), small, more), _grid(_both(model), (10, 100, 1000), (3000,))
    settings = {"n": f"{small[0]}..", "expected": "tested", "engines": ("markov", "sampling"), **scope}
    source = f"{_PAPER}, {' '.join(name.split('-')[:2]).capitalize()}"
    return RuntimeClaim(
        name,
        statement,
        Runtime(f"at most {bound}", exact, sampled, at_most=explicit_bound),
        model,
        source=source,
        **settings,
    )


def _slow(
    number: int, statement: str, models: Sequence[Model], small: Sequence[int], more: Sequence[int]
) -> RuntimeClaim:
    """A theorem of the form Ω(nⁿ). The paper gives no constant; 1/4 is ours."""
    models = [replace(model, dedup="none", start="uniform") for model in models]
    exact, sampled = _grid(models, small, more), _grid(models, (16, 64, 256), (1024, 4096))
    runtime = Runtime("at least nⁿ/4", exact, sampled, at_least=lambda model: Fraction(model.n**model.n, 4))
    source = f"{_PAPER}, Theorem {number}"
    return RuntimeClaim(
        f"theorem-{number}",
        statement,
        runtime,
        models[0],
        n="2..",
        expected="tested",
        source=source,
        engines=("smt", "markov", "sampling"),
    )


def _phenotype(lemma: Lemma) -> Lemma:
    statement = f"Lemma {lemma.id[6:]} also holds when equal vectors are avoided, from the same least μ."
    model = replace(lemma.model, dedup="phenotype")
    source = f"{_PAPER}, Section 1"
    return replace(lemma, id=f"{lemma.id}-phenotype", statement=statement, model=model, source=source, engines=())


def _tight(lemma: Lemma, formula: str, bound: ReferenceBound) -> Lemma:
    statement = f"Lemma {lemma.id[6:]} holds from the integer reference point {formula} on."
    engines = ("smt", "threshold")
    return replace(
        lemma, id=f"{lemma.id}-tight", statement=statement, source="paretoproof", reference=bound, engines=engines
    )


_LEMMA_5 = _lemma(
    5,
    "NSGA-II keeps the pool's most ones and most zeros.",
    "extremes-survive",
    _NSGA2,
    n="all",
    mu="4..",
    symbolic_pools=(5, None),
)
_LEMMA_8 = _lemma(
    8,
    "NSGA-III keeps the pool's most ones and most zeros, under any nadir that Equation 3 allows.",
    "extremes-survive",
    _NSGA3,
    n="all",
    mu="4..",
    any_rays=True,
    symbolic_pools=(0, 5),
)
_LEMMA_11 = _lemma(
    11,
    "A layer's two extremes contribute more hypervolume than any unique point between them.",
    "extremes-contribute-most",
    _SMS,
    n="4..",
    mu="3..",
    reference=_FAR,
)
_LEMMA_12 = _lemma(
    12,
    "SMS-EMOA keeps the pool's most ones and most zeros.",
    "extremes-survive",
    _SMS,
    n="4..",
    mu="3..",
    reference=_FAR,
)
_SEMOS = [Model("semo", 2, start="uniform"), Model("gsemo", 2, start="uniform")]

CLAIMS = [
    _lemma(
        2,
        "The two optima dominate every other point, and no other pair is in strict dominance.",
        "optima-dominate",
        Model("gsemo", 5, start="uniform"),
        n="all",
        engines=("smt", "explore", "stateful"),
    ),
    RuntimeClaim(
        "theorem-4",
        "SEMO never finishes, and GSEMO needs at least nⁿ evaluations in expectation.",
        Runtime(
            "infinite for SEMO and at least nⁿ for GSEMO",
            # Further on, GSEMO exceeds nⁿ by less than the rounding that is allowed for.
            _grid(_SEMOS, range(2, 9), (9, 10)),
            at_least=lambda model: inf if model.algorithm == "semo" else model.n**model.n,
            asymptotic=False,
        ),
        _SEMOS[1],
        n="2..",
        expected="bounded",
        source=f"{_PAPER}, Theorem 4",
        engines=("smt", "markov"),
    ),
    _LEMMA_5,
    _fast(
        "theorem-6",
        "As printed, from any P₀: NSGA-II needs O(μ n log n) evaluations under either mutation.",
        replace(_NSGA2, start="uniform"),
        (2, 3),
        (),
        expected="refuted",
        engines=("smt", "markov"),
    ),
    _fast(
        "theorem-6-repaired", "If P₀ holds no optimum, NSGA-II needs O(μ n log n) evaluations.", _NSGA2, (2, 3), (4,)
    ),
    _slow(
        7,
        "With duplicates kept and μ = o(√n), NSGA-II and NSGA-III need Ω(nⁿ) evaluations.",
        [_NSGA2, _NSGA3],
        (2, 3, 4),
        (5, 6),
    ),
    _LEMMA_8,
    _fast("theorem-9", "Under Lemma 8's premises, NSGA-III needs O(μ n log n) evaluations.", _NSGA3, (2, 3), (4,)),
    _fast(
        "corollary-10",
        "So does NSGA-III with Das-Dennis points; checked with three rays and μ = 6.",
        Model("nsga3", 5, divisions=2),
        (2,),
        (3,),
    ),
    _LEMMA_11,
    _LEMMA_12,
    _fast("theorem-13", "Under Lemma 12's premises, SMS-EMOA needs O(μ n log n) evaluations.", _SMS, (4, 5), (6, 7, 8)),
    _slow(
        14,
        "With duplicates kept and μ = o(n / log n), SMS-EMOA needs Ω(nⁿ) evaluations.",
        [_SMS],
        range(2, 8),
        range(8, 15),
    ),
    _tight(_LEMMA_11, "−max(n − 3, ⌊(n − 3)²/4⌋)", _BEYOND_A_BOX),
    _tight(_LEMMA_12, "−(n − 3)", _BEYOND_A_GAP),
    *map(_phenotype, (_LEMMA_5, _LEMMA_8, _LEMMA_12)),
]
