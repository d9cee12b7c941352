"""The generated proof of a bound, from the lemma `kept`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..claims.effort import Effort, Unsuitable
from ..claims.evaluating import fraction
from ..claims.formulas import LAMBDA, Formula
from ..notation.tidying import tidy
from ..proofs.arguments import Timed
from ..proofs.runtimes.ladders import Rung
from ..proofs.runtimes.upper import Climb, rounded_up
from .comparisons import comparison
from .plan_proofs import kinds_of, plan_proof
from .subjects import Subject
from .survival_proofs import Kept
from .terms import term_of

_LARGEST_LADDER = 100


class Timing(NamedTuple):
    lemmas: list[str]
    steps: str
    """They prove the bound from `range` and `keeping`."""


def _rung(rung: Rung) -> str:
    flips = max((abs(y - x) for x, exits in rung.exits.items() for y in exits), default=0)
    rarity = Fraction(rung.rarity)
    return (
        f"  {{| source := {rung.source:#x}; target := {rung.target:#x}; flips := {flips};\n"
        f"     one_of := {rarity.numerator} # {rarity.denominator} |}}"
    )


def _by_ladder(subject: Subject, rungs: Sequence[Rung], kept: Kept, spare: str) -> tuple[list[str], str]:
    if (n := subject.only_n or 0) > _LARGEST_LADDER:
        raise Unsuitable(
            f"the levels at one n are certified up to n = {_LARGEST_LADDER}; a range of n has no such limit"
        )
    table = "Definition rungs : list rung := [\n{}\n]%Z.".format(";\n".join(map(_rung, rungs)))
    total = fraction(rounded_up(sum(rung.rarity for rung in rungs)), {})
    orders, kept_orders = (
        "[covers (values n)]",
        "intros ? ? ? ? [<-|[]]; now apply first_layer_keeps_its_order with (divisors := divisors n); "
        "[positive_divisors|]",
    )
    if subject.is_about_extremes:
        orders, kept_orders = (
            "[has_more true; has_more false]",
            "intros ? ? ? ? [<-|[<-|[]]]; now apply extremes_keep_their_order",
        )
    steps = (
        f"eapply (runtime_by_ladder n (values n) {orders} (divisors n)) with (rungs := rungs) (spare := {spare}) "
        f"(total := {total}%Z);\n"
        f"      [positive_divisors|lia|exact keeping|reflexivity|simpl; lia|unfold a; enough_spare|{kept_orders}|].\n"
        f"    replace n with {n} by lia. vm_compute. reflexivity"
    )
    return [table], steps


def _by_plan(subject: Subject, climb: Climb, spare: str, effort: Effort) -> tuple[list[str], str]:
    assert climb.plan
    if subject.is_about_extremes:
        return (
            [],
            f"apply (runtime_on_traps n (values n)) with (spare := {spare}) (1 := trap n ltac:(lia)) (3 := "
            "keeping);\n      [lia|reflexivity|simpl; lia|unfold a; enough_spare]",
        )
    return plan_proof(subject, climb.plan, effort), (
        f"apply (runtime_by_plan n _ _) with (kinds := {kinds_of(climb.plan)}) (spare := {spare}) (2 := keeping);\n"
        f"      [positive_divisors|reflexivity|lia|simpl; lia|unfold a; enough_spare|exact (plan {subject.variables} "
        "whole_range)]"
    )


def stated_bound(subject: Subject, bound: Formula) -> Formula:
    """As it is printed. GSEMO has neither μ nor λ, and a certificate has no crossover."""
    fixed = {"pc": 0} | ({"mu": 1, "lam": 1} if subject.is_gsemo else {})
    return tidy(bound.given(fixed if subject.claim.every_gap else fixed | {"gap": 1}))


def runtime_proof(subject: Subject, timed: Timed, climb: Climb, kept: Kept, effort: Effort) -> Timing:
    spare = "INR lambda" if climb.population.odds.spare is LAMBDA else "0%R"
    if climb.plan:
        lemmas, steps = _by_plan(subject, climb, spare, effort)
    else:
        lemmas, steps = _by_ladder(subject, climb.rungs, kept, spare)
    proved = timed.proof.theorem.bound
    sizes = (
        [f"replace (INR {kept.most}) with ({term_of(kept.most_value)} : R)%R by by_sizes"] if subject.is_gsemo else []
    )
    if not climb.plan:
        sizes.append(f"replace (INR (length rungs)) with {len(climb.rungs)}%R by (rewrite INR_IZR_INZ; reflexivity)")
    sums = "; ".join(
        [
            *sizes,
            "cbn [total_cost cost first_size a gsemo mu_plus_lambda]",
            "change (INR 1) with 1%R",
            "lra || (right; field)",
        ]
    )
    return Timing(
        [*lemmas, comparison(subject, proved, stated_bound(subject, timed.claim.bound))],
        f"eapply larger_bound.\n  - {steps}.\n  - eapply Rle_trans; [|exact (enough {subject.variables} "
        f"whole_range)].\n    {sums}",
    )
