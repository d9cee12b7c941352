"""The symbols that facts are written in. A name that ends in a digit is one of a tuple: `f0` is `s.f[0]`.

A function or constant that names a member always names one of the pool. Where the member that it describes does not
exist, it is any member, and the facts about it are guarded. Lengths are real numbers, which only admits more cases.
"""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import z3

from .logic import Moment, Timeline, all_of

MEMBER = z3.DeclareSort("Member")
_SORTS = {"real": z3.RealSort(), "int": z3.IntSort(), "bool": z3.BoolSort(), "member": MEMBER}
_MOMENTS = {"start": "before the first round", "now": "before a round", "next": "after it", "end": "after the last"}

# name(takes a member?)[tuple length]: sort, meaning
_TABLE: dict[str, tuple[str, str]] = {
    "n": ("real", "the length of a bit string"),
    "mu": ("int", "the population size"),
    "ones()": ("real", "the number of ones, after masking"),
    "f()2": ("real", "an objective value"),
    "genotype()": ("int", "a number that is equal exactly for equal bit strings"),
    "old()": ("bool", "in the population, and not an offspring"),
    "initial": ("bool", "the population is P0"),
    "kept()": ("bool", "survives"),
    "rank()": ("int", "the layer"),
    "dominator()": ("member", "a member of the previous layer that dominates it"),
    "critical": ("int", "the critical layer"),
    "survivor4": ("member", "different survivors"),
    "most2": ("member", "a member with the most ones, or zeros"),
    "best2": ("member", "a survivor with the most ones, or zeros"),
    "heir()": ("member", "a survivor with the same vector"),
    "child": ("member", "(G)SEMO's offspring"),
    "beater": ("member", "a member of the population that dominates the offspring"),
    "place()2": ("int", "the position in the critical layer, sorted by one objective"),
    "first2": ("member", "the first in that order"),
    "last2": ("member", "the last in that order"),
    "before()2": ("member", "the previous one in that order"),
    "after()2": ("member", "the next one in that order"),
    "head()": ("member", "the first with its value of the first objective, in that order"),
    "infinite()": ("bool", "its crowding distance is infinite"),
    "positive()": ("bool", "its crowding distance, or HV+, is above 0"),
    "positives": ("int", "how many of the critical layer are positive"),
    "spare": ("member", "a survivor from that layer that is not"),
    "level_of()": ("real", "a whole number from 0 on, by which members are counted"),
    "levels": ("real", "how many of those there are"),
    "level": ("real", "any of them"),
    "tally_start": ("int", "how many positive members have a level below 0"),
    "tally_now": ("int", "... below level"),
    "tally_next": ("int", "... below level + 1"),
    "tally_end": ("int", "... below levels"),
    "crowd5": ("member", "different positive members at that level"),
    "previous": ("member", "one whose level is the one before"),
    "mate()": ("member", "another with its level, if there is one, and else itself"),
    "total": ("real", "the sum of a member's two objectives"),
    "score()": ("real", "the number of which the least loses"),
    "least": ("real", "the least of those"),
    "nearest()": ("member", "another at the least distance"),
    "walker2": ("member", "any but the ends, in one objective's order"),
    **{f"met_{t}": ("bool", f"someone has the level before, {_MOMENTS[t]}") for t in _MOMENTS},
    **{f"walked_{t}2": ("real", f"the gaps of the members passed, added up, {_MOMENTS[t]}") for t in _MOMENTS},
    **{
        f"lead_{t}2": ("real", f"the values of the last member passed and the next, added, {_MOMENTS[t]}")
        for t in _MOMENTS
    },
    "h_below": ("bool", "the reference point is negative in every objective"),
    "h2": ("real", "the reference point"),
    "contribution()": ("real", "HV+ within its layer"),
    "side()2": ("real", "the width, or height, of the box between it and its lower neighbours"),
    "has_twin()": ("bool", "another member has its vector"),
    "twin()": ("member", "such a member"),
    "has_lower()2": ("bool", "its layer has a member that is worse in that objective"),
    "lower()2": ("member", "the best such member"),
    "rays": ("int", "the number of reference rays"),
    "contested": ("bool", "the critical layer has more members than places"),
    "lowest2": ("member", "a member with the least value of that objective"),
    "span2": ("real", "the nadir less the minimum"),
    "scaled()2": ("real", "a normalised objective"),
    "niche()": ("int", "the ray it is associated with"),
    "ray()2": ("real", "a coordinate of that ray's reference point"),
    "cross()": ("real", "the cross product of its normalised vector with that reference point"),
    "distance()": ("real", "its squared distance from that ray"),
    "certain": ("int", "how many members the layers before the critical one have"),
    "safe2": ("member", "different members of those layers"),
    "occupants()": ("int", "how many of those are in its niche"),
    "pick()": ("member", "the first member chosen from its niche"),
    "drawn": ("int", "the count of the niche that a round draws, before that round"),
    **{f"picks_{t}": ("int", f"how many niching has chosen, {text}") for t, text in _MOMENTS.items()},
    **{f"served_{t}()": ("bool", f"someone was chosen from its niche, {text}") for t, text in _MOMENTS.items()},
    **{f"census_{t}()3": ("int", f"other niches that hold 0, 1, or more, {text}") for t, text in _MOMENTS.items()},
}


GENERATIONS = Timeline(
    ("n", "ones"),
    ("start", lambda s: {"present": lambda x: all_of(s.initial, s.old(x))}),
    ("population", lambda s: {"present": s.old}),
    ("survivors", lambda s: {"present": s.kept}),
    ("population", lambda s: {"present": s.old}),
)
"""From P0 to any population. `present` says who is in it."""


def _round(moment: str) -> Moment:
    return moment, lambda s: {name: getattr(s, f"{name}_{moment}") for name in ("picks", "served", "census")}


ROUNDS = Timeline(("contested", "rank", "critical", "occupants"), *map(_round, _MOMENTS))
"""The rounds of NSGA-III's niching."""
LEVELS = Timeline(
    (),
    ("start", lambda s: {"tally": s.tally_start, "level": 0}),
    ("now", lambda s: {"tally": s.tally_now, "level": s.level}),
    ("next", lambda s: {"tally": s.tally_next, "level": s.level + 1}),
    ("end", lambda s: {"tally": s.tally_end, "level": s.levels}),
)
"""The levels, from 0 to their number."""


def _entries() -> Iterator[tuple[str, int, bool, str, str]]:
    for key, (sort, meaning) in _TABLE.items():
        stem = key.rstrip("0123456789")
        yield stem.removesuffix("()"), int(key[len(stem) :] or 0), stem.endswith("()"), sort, meaning


def _declare() -> tuple[Any, dict[str, str]]:
    symbols, meanings = SimpleNamespace(), {}
    for name, length, applied, sort, meaning in _entries():
        names = [f"{name}{i}" for i in range(length)] or [name]
        made = [z3.Function(x, MEMBER, _SORTS[sort]) if applied else z3.Const(x, _SORTS[sort]) for x in names]
        setattr(symbols, name, tuple(made) if length else made[0])
        meanings |= dict.fromkeys(names, meaning)
    return symbols, meanings


SYMBOLS, MEANINGS = _declare()
