"""Survival rules and a property of one's own, for `--select` and `--property`."""

from fractions import Fraction
from math import inf

from paretoproof.proofs_check import one_at_a_time


@one_at_a_time
def least_crowded(layer, choose):
    """Drop the member whose neighbours are nearest. The layer comes sorted, so its ends are the extremes."""
    if len(layer) < 3:
        return choose(range(len(layer)))
    spans = [abs(layer[-1][k] - layer[0][k]) or 1 for k in (0, 1)]
    inner = range(1, len(layer) - 1)
    room = {i: sum(Fraction(abs(layer[i + 1][k] - layer[i - 1][k]), spans[k]) for k in (0, 1)) for i in inner}
    return choose([i for i in inner if room[i] == min(room.values())])


@one_at_a_time
def nearest_predecessor(layer, choose):
    """Drop the member that is nearest to those which come before it in each objective's order."""
    axes, scores = range(len(layer[0])), [0] * len(layer)
    spans = [max(values) - min(values) or 1 for values in zip(*layer)]
    for k in axes:
        order = sorted(range(len(layer)), key=lambda i: -layer[i][k])
        for place, i in enumerate(order):
            gaps = (sum(Fraction(abs(layer[i][a] - layer[j][a]), spans[a]) for a in axes) for j in order[:place])
            scores[i] += min(gaps, default=inf)
    return choose([i for i, score in enumerate(scores) if score == min(scores)])


def best_values_survive(t):
    """The best value of each objective survives."""
    return all(max(x.vector[k] for x in t.survivors) == max(x.vector[k] for x in t.pool) for k in (0, 1))
