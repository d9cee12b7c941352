"""SMS-EMOA keeps every vector of the first layer once μ ≥ n + 1, in two objectives of which the first is 0, …, n.

If h is below every point, exactly the vectors without a copy contribute. A layer has at most n + 1 of those, so among
μ + 1 members some contribute nothing, and one of them goes.
"""

from typing import Any

from .counting import (
    PROBLEMS,
    crowd_named,
    first_layer_fills_all,
    first_layer_survives,
    heirs_named,
    values_from_0_to_n,
)
from .logic import Induction, Obligation, Proof, all_of, fact, implies, negated
from .otzt import critical, dominated_rank_later, layers_in_order
from .sms_emoa import (
    contribution_is_a_box,
    least_contributor_goes,
    lower_neighbours_named,
    sides_named,
    twins_contribute_nothing,
    twins_named,
)
from .vocabulary import LEVELS


@fact("pool")
def values_not_negative(s: Any, x: Any) -> Any:
    """Both objectives count bits."""
    return all_of(s.n >= 1, *(f(x) >= 0 for f in s.f))


@fact("selection")
def positive_contributes(s: Any, x: Any) -> Any:
    """`positive` marks the members of the critical layer whose HV+ is above 0."""
    return implies(critical(s, x), s.positive(x) == (s.contribution(x) > 0))


@fact("derived")
def unique_points_contribute(s: Any, x: Any) -> Any:
    """A vector without a copy has an HV+ above 0."""
    return implies(negated(s.has_twin(x)), s.contribution(x) > 0)


@fact("derived")
def one_a_level(s: Any) -> Any:
    """The members below a level include at most one that contributes for each level."""
    return s.tally <= s.level


_COUNT = Induction(
    one_a_level,
    LEVELS,
    {"uses": (values_from_0_to_n,)},
    {
        "uses": (crowd_named, dominated_rank_later, positive_contributes, twins_named, twins_contribute_nothing),
        "witnesses": lambda s: s.crowd[:2],
        "example": lambda s: s.tally_next == s.tally_now + 1,
    },
)

PIGEONHOLE = Proof(
    [
        Obligation(
            unique_points_contribute,
            (values_not_negative, lower_neighbours_named, sides_named, contribution_is_a_box),
            premises=("n", "reference"),
        ),
        _COUNT,
        Obligation(
            first_layer_survives,
            (
                _COUNT.gives,
                values_from_0_to_n,
                unique_points_contribute,
                positive_contributes,
                twins_named,
                layers_in_order,
                heirs_named,
                first_layer_fills_all,
                least_contributor_goes,
            ),
            lambda s, x: (s.twin(x), s.spare),
            premises=("n", "mu"),
            example=lambda s, x: all_of(s.rank(x) == 1, negated(s.kept(x))),
        ),
    ],
    problems=PROBLEMS,
)
