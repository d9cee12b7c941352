"""The traps behind Theorems 4, 6, 7 and 14: a population of copies of one optimum changes only for the other."""

from typing import Any

from .logic import Induction, Obligation, Proof, all_of, any_of, either, fact, implies, negated
from .otzt import DOMINANCE, OBJECTIVES, covers, dominates, inner, lemma_2, optimum
from .vocabulary import GENERATIONS


@fact("step")
def semo_starts_alone(s: Any, x: Any, y: Any) -> Any:
    """Algorithm 1, line 1: P0 has one member."""
    return implies(all_of(s.initial, s.old(x), s.old(y)), x == y)


@fact("step")
def semo_admits(s: Any, x: Any, y: Any) -> Any:
    """Algorithm 1, line 5: the one offspring stays exactly if no member dominates it."""
    beaten = all_of(s.old(s.beater), dominates(s, s.beater, x))
    stays = either(s.kept(x), implies(s.old(y), negated(dominates(s, y, x))), beaten)
    return implies(negated(s.old(x)), all_of(x == s.child, stays))


@fact("step")
def semo_removes(s: Any, x: Any) -> Any:
    """Algorithm 1, line 7: a member goes exactly if an offspring stays that weakly dominates it."""
    removed = all_of(negated(s.old(s.child)), s.kept(s.child), covers(s, s.child, x))
    return implies(s.old(x), s.kept(x) == negated(removed))


@fact("step")
def one_in_one_out(s: Any, x: Any) -> Any:
    """The population's size is fixed, so an offspring that stays has displaced a member."""
    return implies(all_of(s.kept(x), negated(s.old(x))), all_of(s.old(s.displaced), negated(s.kept(s.displaced))))


@fact("step")
def dominators_first(s: Any, x: Any, y: Any) -> Any:
    """Algorithms 2 and 4: layers survive in order, so no one outlives a member that dominates it."""
    return implies(all_of(dominates(s, x, y), s.kept(y)), s.kept(x))


@fact("derived")
def collapsed(s: Any, x: Any, y: Any) -> Any:
    """Beside an optimum, only the other can be present."""
    other = all_of(optimum(s, y), any_of(x == y, s.ones(x) != s.ones(y)))
    return implies(all_of(s.present(x), s.present(y), optimum(s, x)), other)


@fact("derived")
def inner_offspring_lost(s: Any, x: Any, y: Any) -> Any:
    """A population that holds an optimum admits nothing but optima."""
    return implies(all_of(s.old(x), optimum(s, x), negated(s.old(y)), inner(s, y)), negated(s.kept(y)))


@fact("derived")
def takeover_is_final(s: Any, x: Any) -> Any:
    """An inner offspring can only displace an inner member, so a population of optima admits none."""
    return implies(all_of(s.kept(x), negated(s.old(x)), inner(s, x)), all_of(s.old(s.displaced), inner(s, s.displaced)))


SEMO_COLLAPSE = Proof(
    [
        DOMINANCE,
        Induction(
            collapsed,
            GENERATIONS,
            {"uses": (semo_starts_alone,)},
            {
                "uses": (*OBJECTIVES, semo_admits, semo_removes),
                "example": lambda s, x, y: all_of(optimum(s, x), negated(s.old(x)), s.old(y), inner(s, y)),
            },
        ),
        Obligation(inner_offspring_lost, (lemma_2, semo_admits), example=lambda s, x, y: negated(s.old(y))),
    ],
    can_fail=False,
)
TAKEOVER = Proof(
    [
        DOMINANCE,
        Obligation(
            takeover_is_final,
            (lemma_2, one_in_one_out, dominators_first),
            lambda s, x: (s.displaced,),
            example=lambda s, x: all_of(s.kept(x), negated(s.old(x))),
        ),
    ],
    can_fail=False,
)
