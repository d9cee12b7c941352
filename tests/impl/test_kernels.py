"""The parts of the loop that have no namesake in spec, each against the plainest way to do its job."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
from draws import frequencies_match

from paretoproof import spec
from paretoproof.impl.choice import below, seed_stream
from paretoproof.impl.dominance import is_one_layer
from paretoproof.impl.keys import BUCKETS, ROW, ROW_BITS, VALUE, key_of, sort_keys
from paretoproof.impl.lanes import LANES
from paretoproof.impl.truncation import keep_largest
from paretoproof.impl.variation import PREFIXES, UNDECIDED, flip_count, flip_thresholds, likely_flips

SIZES = [*range(1, 42), 63, 64, 65, 700]


def generator(seed=0):
    seed_stream(rng := np.zeros(1, np.uint64), seed, 0)
    return rng


def padded(values, rng):
    """What lies beyond the last entry must not matter."""
    return np.append(values, rng.integers(-(2**62), 2**62, 2 * LANES))


def keys_of(F):
    return np.array([key_of(F, row, (0, 0)) for row in range(len(F))])


@pytest.mark.parametrize("top", [1, 3, 100, 5000, VALUE + 1])
def test_every_way_of_sorting_keys(top):
    rng = np.random.default_rng(top)
    for size in SIZES:
        for settled in {0, size // 2, max(size - 4, 0), size - 1}:
            given = keys_of(rng.integers(0, top, (size, 2)))
            given[:settled].sort()
            sort_keys(keys := padded(given, rng), size, settled, *np.full((3, BUCKETS + LANES), -7))
            assert (keys[:size] >> ROW_BITS).tolist() == sorted(given >> ROW_BITS)
            assert sorted(keys[:size]) == sorted(given)
            assert sorted(keys[:size] & ROW) == list(range(size))


@pytest.mark.parametrize("top", [5, 60, VALUE - 1])
def test_one_dominated_row_is_seen_wherever_it_is(top):
    rng, answers = np.random.default_rng(top), set()
    for size in SIZES[:-1] * 6:
        first = rng.choice([0, top, *rng.integers(0, top, size)], size)
        F = np.column_stack([first, top - first])
        F[rng.integers(size), rng.integers(2)] += rng.integers(2)
        answers.add(answer := is_one_layer(padded(np.sort(keys_of(F)), rng), size))
        assert answer == (max(spec.ranks(F.tolist())) == 1)
    assert answers == {False, True}


@pytest.mark.parametrize("top", [1, 4, 2**61])
def test_the_cut_keeps_the_largest(top):
    rng, stream = np.random.default_rng(top), generator()
    for size in SIZES:
        for count in {1, (size + 1) // 2, size}:
            given = rng.integers(-top, top, size)
            cut = keep_largest(score := padded(given, rng), size, count, np.zeros(size + LANES, np.int64), stream)
            assert sorted(given[score[:size] >= cut]) == sorted(given)[-count:]


def test_integers_are_uniform_where_scaling_alone_would_be_biased():
    # Scaled to this bound, three words give each value that is 0 or 1 modulo 3, and two give the others.
    rng = generator()
    drawn = [below(rng, 3 * 2**61) % 3 for _ in range(6000)]
    assert frequencies_match(drawn, dict.fromkeys(range(3), Fraction(1, 3)))


@pytest.mark.parametrize("n", [2, 3, 10, 1000])
def test_the_table_of_flips_leaves_the_rare_counts_to_more_bits(n):
    likely, thresholds, rng = likely_flips(n, False), flip_thresholds(n), generator()
    left = {k: Fraction(comb(n, k) * (n - 1) ** (n - k), n**n) for k in range(min(n, 24) + 1)}
    for k in likely[likely != UNDECIDED].tolist():
        left[k] -= Fraction(1, PREFIXES)
    assert min(left.values()) > -1e-15
    open_prefixes = np.flatnonzero(likely == UNDECIDED).tolist()
    assert len(open_prefixes) < 10
    if open_prefixes:
        drawn = [flip_count(prefix, likely, thresholds, rng) for prefix in open_prefixes * 3000]
        assert frequencies_match(drawn, {k: p / sum(left.values()) for k, p in left.items()})
