"""Survival rules as users write them."""

from fractions import Fraction
from math import inf

from paretoproof.spec import one_at_a_time, ranks


def distances(layer, divide=Fraction):
    found = [0] * len(layer)
    for k in (0, 1):
        order = sorted(range(len(layer)), key=lambda i: layer[i][k])
        span = layer[order[-1]][k] - layer[order[0]][k]
        found[order[0]] = found[order[-1]] = inf
        for before, i, after in zip(order, order[1:], order[2:]):
            if span:
                found[i] += divide(layer[after][k] - layer[before][k], span)
    return found


@one_at_a_time
def least_crowded(layer, choose):
    found = distances(layer)
    return choose([i for i, distance in enumerate(found) if distance == min(found)])


def plain_crowding(objectives, mu, choose):
    layer, kept = ranks(objectives), list(range(len(objectives)))
    while len(kept) > mu:
        last = [i for i in kept if layer[i] == max(layer[j] for j in kept)]
        found = distances([objectives[i] for i in last], lambda a, b: a / b)
        kept.remove(choose([i for i, distance in zip(last, found) if distance == min(found)]))
    return kept


def best_values_survive(t):
    return all(max(x.vector[k] for x in t.survivors) == max(x.vector[k] for x in t.pool) for k in (0, 1))
