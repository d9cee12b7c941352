"""Who survives, decided from integer objective vectors alone."""

from ..spec.errors import InputError
from .compiler import inlined, kernel
from .crowding import score_any, score_pairs
from .dominance import is_one_layer, rank_any, rank_pairs, rank_two_layers, weakly_dominates
from .keys import BUCKETS, ROW, key_of, sort_keys
from .lanes import LANES, in_blocks, load, store
from .niching import SCRATCH_ROWS, by_niching
from .pruning import ROWS_AN_OBJECTIVE, keep_balanced, prune
from .rules import Niching, Pruning, Reference, Rule
from .sorting import insert_last, merge_sort, same_vector
from .strength import by_strength
from .truncation import LOST, keep_largest, move_last, partition, weakest
from .volumes import exclusive_integers, exclusive_pairs
from .words import U64, Array

_KEYS, _SCORE, _RANK, _LAYER, _POSITIONS, _LAYER_SCORE, _A, _B, _C, _OWN = range(10)
"""The rows of the work array. Only `_KEYS`, and SMS-EMOA's `_RANK`, are kept from one selection to the next."""


def workspace(rule: Rule, pool: int, objectives: int) -> Array:
    """The scratch space of `select`, for pools up to that size."""
    if rule.fixed_size and pool > ROW:
        raise InputError(f"compiled selection takes at most {ROW:,} rows, not {pool:,}")
    rays = len(rule.niching.rays) if rule.niching else 0
    own = ROWS_AN_OBJECTIVE * objectives if rule.pruning else SCRATCH_ROWS if rays or rule.strength else 0
    return in_blocks(_OWN + own, max(pool, rays, BUCKETS) + 5 * LANES)


@inlined
def semo_survivors(F: Array, pool: Array, size: int, lost: Array) -> int:
    """(G)SEMO's survivors, the last of the pool being the offspring. Returns their number."""
    child, count = pool[size - 1], 0
    for i in range(size - 1):
        row = pool[i]
        if weakly_dominates(F, child, row):
            lost[U64(i - count)] = row
        elif weakly_dominates(F, row, child):
            return size - 1  # members are incomparable, so the child has displaced none
        else:
            pool[U64(count)] = row
            count += 1
    pool[count] = child
    for i in range(size - 1 - count):
        pool[count + 1 + i] = lost[i]
    return count + 1


@inlined
def _critical_layer(rank: Array, pool: Array, size: int, mu: int, counts: Array) -> tuple[int, int]:
    """Its number, and the places left for it."""
    first = second = 0
    for i in range(size):
        first, second = first + (rank[U64(pool[i])] == 1), second + (rank[U64(pool[i])] == 2)
    if first + second >= mu:
        return (1, mu) if first >= mu else (2, mu - first)
    for i in range(size + 1):
        counts[i] = 0
    for i in range(size):
        counts[U64(rank[U64(pool[i])])] += 1
    critical, places = 1, mu
    while counts[critical] < places:
        critical, places = critical + 1, places - counts[critical]
    return critical, places


@inlined
def _write_rows(keys: Array, size: int, pool: Array) -> None:
    free = load(pool, size)  # the last block would overwrite these
    for i in range(0, size, LANES):
        store(pool, i, load(keys, i) & ROW)
    store(pool, size, free)


@kernel
def _rank_one_more(F: Array, pool: Array, size: int, rank: Array) -> bool:
    """Rank the last of the pool, given the others' ranks. It fails if that dominates any of them."""
    child, layer = U64(pool[size - 1]), 1
    for i in range(size - 1):
        row, better, worse = U64(pool[i]), False, False
        for k in range(F.shape[1]):
            better, worse = better | (F[child, k] > F[row, k]), worse | (F[child, k] < F[row, k])
        if not worse:
            rank[child] = rank[row]
            return not better
        layer = layer if better else max(layer, rank[row] + 1)
    rank[child] = layer
    return True


@kernel
def _mark_idle(F: Array, layer: Array, size: int, reference: Reference, score: Array) -> bool:
    """Score 0 for the members of a layer that contribute nothing and 1 for the others, if there are copies."""
    found = False
    for i in range(size):
        score[i] = 1
        for k in range(F.shape[1]):
            score[i] &= F[U64(layer[i]), k] * reference.unit > reference.point[k]
        if i and same_vector(F, U64(layer[i]), U64(layer[i - 1])):
            score[i - 1], score[i], found = 0, 0, True
    return found


@kernel
def _layers(
    F: Array, pool: Array, size: int, mu: int, work: Array, general: bool | None, ranked: bool
) -> tuple[int, int]:
    """Rank the sorted keys, and list the critical layer with its positions. Returns its size and the places it has.

    By position, its members score 0, those of earlier layers less, and those of later ones `LOST`.
    """
    keys, score, rank, layer, at = work[_KEYS], work[_SCORE], work[_RANK], work[_LAYER], work[_POSITIONS]
    _write_rows(keys, size, pool)
    if general is not None:
        if not ranked:
            rank_any(F, pool, size, rank, work[_A], work[_B])
    elif not rank_two_layers(keys, size, rank):
        rank_pairs(F, pool, size, rank, work[_A])
    (critical, left), members = _critical_layer(rank, pool, size, mu, work[_A]), 0
    for i in range(size):
        behind = rank[U64(pool[i])] - critical
        score[i], layer[U64(members)], at[U64(members)] = LOST if behind > 0 else behind, keys[i], i
        members += behind == 0
    return members, left


@inlined
def _by_niches(F: Array, pool: Array, size: int, count: int, work: Array, rng: Array, niching: Niching) -> bool:
    score, keep, rows, members = work[_SCORE], work[_RANK], work[_LAYER], 0
    for i in range(size):
        keep[U64(pool[i])], rows[U64(members)] = LOST < score[i] < 0, pool[i]
        members += score[i] != LOST
    rays, original, from_best, frame = niching
    exact = by_niching(F, pool[:size], rows, members, count, keep, rays, original, from_best, frame, work[_OWN:], rng)
    for i in range(size):
        score[i] = 0 if keep[U64(pool[i])] else LOST
    return exact


@inlined
def select(
    F: Array,
    pool: Array,
    size: int,
    settled: int,
    mu: int,
    work: Array,
    rng: Array,
    low: tuple[int, int],
    crowding: bool | None,
    niching: Niching | None,
    reference: Reference | None,
    general: bool | None,
    pruning: Pruning | None,
    strength: bool | None,
    variant: bool | None,
) -> int:
    """Reorder the rows of F that `pool[:size]` lists, so that the survivors come first.

    The first `settled` must be the survivors of the last call, as it left them. Returns their number, or −1 if inexact.
    """
    if crowding is None and niching is None and reference is None and pruning is None and strength is None:
        return semo_survivors(F, pool, size, work[_A])
    keys, a, b = work[_KEYS], work[_A], work[_B]
    layer, score, members, places, whole = keys, work[_SCORE], size, mu, False
    d, ranked = F.shape[1] if general is not None else 2, False
    if general is not None:
        for i in range(size):
            keys[i] = pool[i]  # vectors that do not fit are left out of the key
        if reference is not None and settled >= max(size - 1, 1):
            # Losing a member of the last layer changes no other rank.
            ranked = settled == size or _rank_one_more(F, pool, size, work[_RANK])
            insert_last(F, keys, size)
        else:
            merge_sort(F, keys[:size], a, 0, d)
    else:
        for i in range(settled, size):
            keys[U64(i)] = key_of(F, pool[U64(i)], low)
        sort_keys(keys, size, settled, a, b, work[_C])
        whole = niching is None and strength is None and size > mu and is_one_layer(keys, size)
    # A pool that is one layer is scored where it lies. Of any other, the critical layer is copied out.
    if strength is not None:
        members = places = 0
    elif not whole:
        members, places = _layers(F, pool, size, mu, work, general, ranked)
        layer, score = work[_LAYER], work[_LAYER_SCORE]
    cut, loser = LOST + 1, -1
    if strength is not None:
        cut = by_strength(F, d, keys, size, mu, score, work[_OWN:], rng) if size > mu else LOST
    if members > places:
        if crowding is not None or pruning is not None:
            reached = 0
            if pruning is not None:
                reached = prune(
                    F, d, layer, score, members, places, pruning.top, pruning.balanced, work[_OWN:], a, b, rng
                )
            if crowding is not None:
                if general is not None:
                    score_any(F, layer, members, score, a, b, work[_C], rng)
                else:
                    score_pairs(layer, members, score, a, b, rng)
                if variant is not None:
                    reached = keep_balanced(F, layer, score, members, places, a, rng)
                else:
                    reached = keep_largest(score, members, places, a, rng)
            if whole:
                cut = reached
            else:
                for i in range(members):
                    work[_SCORE, U64(work[_POSITIONS, i])] = 0 if score[i] >= reached else LOST
        if niching is not None and not _by_niches(F, pool, size, places, work, rng, niching):
            return -1
        if reference is not None:
            if general is not None:
                if not _mark_idle(F, layer, members, reference, score):
                    exclusive_integers(F, layer, members, reference.point, reference.unit, score)
            else:
                exclusive_pairs(layer, members, reference.point, reference.unit, score)
            loser = weakest(score, members, a, rng)
            loser = loser if whole else work[_POSITIONS, U64(loser)]
    if loser >= 0:
        move_last(keys, size, loser)
    else:
        partition(keys, work[_SCORE], size, cut, a)
    _write_rows(keys, size, pool)
    return mu
