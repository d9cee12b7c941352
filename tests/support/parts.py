"""Parts and selections as users write them, minimising: each correct, or with the fault that is named."""

import itertools
import random

import numpy as np


def fronts(points):
    def dominates(a, b):
        return a != b and all(x <= y for x, y in zip(a, b))

    points, left, found = list(map(tuple, points)), set(range(len(points))), []
    while left:
        found.append([i for i in sorted(left) if not any(dominates(points[j], points[i]) for j in left)])
        left -= set(found[-1])
    return found


def dominators(F):
    return ((F[:, None] >= F).all(axis=2) & (F[:, None] > F).any(axis=2)).sum(axis=1)


def front_mask(F):
    return dominators(F) == 0


def front_by_strict_comparison(F):
    return [i for i, row in enumerate(F) if not (row > F).all(axis=1).any()]


def crowding(layer, fault=None):
    """With ties in random order, a large number for infinity, and a factor."""
    distance = np.zeros(len(layer))
    for values in layer.T:
        order = sorted(random.sample(range(len(layer)), len(layer)), key=values.__getitem__)
        span = 1 if fault == "not-normalised" else np.ptp(values) or 1
        distance[order[1:-1]] += (values[order[2:]] - values[order[:-2]]) / span / 2
        distance[order[0]] = np.inf
        distance[order[-1]] += 0 if fault == "worst-end-gets-nothing" and len(layer) > 2 else np.inf
    return distance if fault else np.minimum(distance, 1e9)


def hypervolume(F, h):
    points = sorted(map(tuple, F))
    if len(h) == 1 or not points:
        return h[0] - points[0][0] if points else 0
    slabs = enumerate(itertools.pairwise([*(point[0] for point in points), h[0]]))
    return sum((b - a) * hypervolume([point[1:] for point in points[: i + 1]], h[1:]) for i, (a, b) in slabs if b > a)


def contributions(F, h):
    return [hypervolume(F, h) - hypervolume(np.delete(F, i, axis=0), h) for i in range(len(F))]


def _keys(F, fault=None):
    return {i: (k, -own) for k, rows in enumerate(fronts(F)) for i, own in zip(rows, crowding(F[rows], fault))}


def duel(F, count, rng, fault=None):
    key = _keys(F)
    if fault:
        return [
            b if key[b][0] < key[a][0] or key[b][1] < key[a][1] else a for a, b in rng.integers(len(F), size=(count, 2))
        ]
    return (min(random.sample(range(len(F)), 2), key=key.get) for _ in range(count))


def nsga2_of_2_mu(F, mu, rng):
    assert len(F) == 2 * mu
    return sorted(range(len(F)), key=_keys(F, "worst-end-gets-nothing").get)[:mu]


def constrained(F, mu, rng, cv, fault=None):
    cv = cv if fault == "nan-mishandled" else np.where(np.isfinite(F).all(axis=1), cv, np.inf)
    cv = np.where((np.inf == F).any(axis=1), np.inf, cv)
    good, bad = np.flatnonzero(cv == 0), np.flatnonzero(cv > 0)
    order = (
        sorted(range(len(bad)), key=_keys(F[bad]).get) if fault == "infeasible-by-objectives" else np.argsort(cv[bad])
    )
    return [*good[sorted(range(len(good)), key=_keys(np.nan_to_num(F[good])).get)], *bad[order]][:mu]


def deb_jain(F, mu, rng, memory=None, fault=None):
    """With two divisions, and the normalisation of Blank, Deb and Roy."""
    state, d, layers = {} if memory is None else memory, F.shape[1], fronts(F)
    rays = np.array([ray for ray in itertools.product(range(3), repeat=d) if sum(ray) == 2], float)
    rays /= np.linalg.norm(rays, axis=1)[:, None]
    ideal = np.minimum(state.get("ideal", np.inf), F.min(axis=0))
    ideal = state["ideal"] = state.get("ideal", ideal) if fault == "stale ideal point" else ideal
    worst = state["worst"] = np.maximum(state.get("worst", -np.inf), F.max(axis=0))
    known = np.vstack([state.get("extremes", F[:0]), F[layers[0]]])
    state["extremes"] = known[[((known - ideal) / weights).max(axis=1).argmin() for weights in np.eye(d).clip(1e-6)]]
    try:
        with np.errstate(divide="ignore"):
            intercepts = 1 / np.linalg.solve(state["extremes"] - ideal, np.ones(d))
    except np.linalg.LinAlgError:
        intercepts = np.zeros(d)
    usable = np.isfinite(intercepts).all() and (intercepts > 1e-6).all()
    nadir = np.minimum(ideal + intercepts, worst) if usable else F[layers[0]].max(axis=0)
    nadir = np.where(nadir - ideal <= 1e-6, F.max(axis=0), nadir)
    points = (F - ideal) / np.where(nadir > ideal, nadir - ideal, 1e-12)
    apart = np.linalg.norm(points[:, None] - (points @ rays.T)[:, :, None] * rays, axis=2)
    niche, kept = apart.argmin(axis=1), []
    while layers and len(kept) + len(layers[0]) <= mu:
        kept += layers.pop(0)
    while len(kept) < mu:
        count = {ray: list(niche[kept]).count(ray) for ray in rng.permutation(niche[layers[0]])}
        rows = [row for row in layers[0] if niche[row] == min(count, key=count.get)]
        kept.append(int(rng.choice(rows)) if min(count.values()) else min(rows, key=lambda row: apart[row].min()))
        layers[0].remove(kept[-1])
    return kept
