"""Crossover and mutation on bit-packed genotypes, keeping each one's hash and number of ones up to date."""

from typing import Any

import numpy as np

from .choice import below, random_word
from .compiler import inlined, kernel
from .lanes import LANES, load, store
from .words import U64, Array, bit, popcount, rarely

MAX_FLIPS = 24
"""More flips than this have a probability under 2⁻⁶⁴."""
UNDECIDED = 255
_PREFIX_BITS = 11
PREFIXES, _SUFFIX = 1 << _PREFIX_BITS, (1 << 64 - _PREFIX_BITS) - 1


def flip_thresholds(n: int) -> Array:
    """Entry k is 2⁶⁴ times the probability of flipping more than k bits."""
    mass = [np.exp(n * np.log1p(-1 / n)) if n > 1 else 0.0]
    for k in range(1, MAX_FLIPS + 1):
        mass.append(mass[-1] * max(n - k + 1, 0) / (k * (n - 1)) if n > 1 else 0.0)
    return np.array([int(sum(mass[:k:-1]) * 2.0**64) for k in range(MAX_FLIPS + 1)], np.uint64)


def likely_flips(n: int, local: bool) -> Array:
    """The number of flips for each value of a random word's first bits, or `UNDECIDED` if the others matter."""
    if local:
        return np.ones(PREFIXES, np.uint8)
    thresholds, starts = flip_thresholds(n), np.arange(PREFIXES, dtype=np.uint64) << U64(64 - _PREFIX_BITS)
    most, fewest = ((words[:, None] < thresholds).sum(axis=1) for words in (starts, starts + U64(_SUFFIX)))
    return np.where(most == fewest, most, UNDECIDED).astype(np.uint8)


@inlined
def flip_count(prefix: int, likely: Array, thresholds: Array, rng: Array) -> Any:
    """The number of flips, given a uniform integer below `PREFIXES`. Only rarely does it need more random bits."""
    count = np.int64(likely[U64(prefix)])
    if rarely(count == UNDECIDED):
        word, count = U64(prefix) << U64(64 - _PREFIX_BITS) | random_word(rng) & U64(_SUFFIX), 0
        while word < thresholds[U64(count)]:
            count += 1
    return count


def hash_weights(n: int) -> Array:
    """A genotype's hash is the sum of its 32-bit parts times these, so one flip changes it by one shifted weight.

    No result depends on them, only the time spent on collisions.
    """
    return np.random.default_rng(0).integers(2**64, size=2 * ((n + 63) // 64), dtype=np.uint64) | U64(1)


@kernel
def summary(genes: Array, slot: int, weights: Array) -> tuple[int, Any]:
    """A genotype's number of ones, and its hash."""
    ones, digest = 0, U64(0)
    for index in range(len(weights) >> 1):
        word = genes[U64(slot), index]
        ones += popcount(word)
        digest += (word & U64(0xFFFFFFFF)) * weights[2 * index] + (word >> U64(32)) * weights[2 * index + 1]
    return ones, digest


@inlined
def uniform_crossover(genes: Array, n: int, x: int, y: int, child: int, rng: Array) -> None:
    """Take each bit from either parent."""
    for index in range((n + 63) >> 6):
        genes[child, index] = genes[x, index] ^ ((genes[x, index] ^ genes[y, index]) & random_word(rng))


@inlined
def copy(genes: Array, parent: int, child: int) -> None:
    """Copy a genotype."""
    width = genes.shape[1]
    for index in range(0, width, LANES):
        store(genes, child * width + index, load(genes, parent * width + index))


@inlined
def differ_at(genes: Array, x: int, y: int, position: int) -> bool:
    """Whether two genotypes differ in one given bit."""
    return (genes[U64(x), U64(position >> 6)] ^ genes[U64(y), U64(position >> 6)]) & bit(position) != 0


@inlined
def flip_bit(genes: Array, source: int, slot: int, position: int, times: int, weights: Array) -> tuple[Any, Any]:
    """Write one word of `source` to `slot`, a bit of it flipped 0 or 1 `times`. Returns the changes to the summary."""
    before = genes[U64(source), U64(position >> 6)]
    genes[U64(slot), U64(position >> 6)] = before ^ U64(times) << U64(position & 63)
    change = times - 2 * (np.int64(before >> U64(position & 63)) & times)
    return change, (weights[U64(position >> 5)] << U64(position & 31)) * U64(change)


@inlined
def flip(genes: Array, slot: int, n: int, count: int, flipped: Array, weights: Array, rng: Array) -> tuple[int, Any]:
    """Flip `count` distinct uniform bits. Returns the changes to the summary."""
    ones, digest, done = 0, U64(0), 0
    while done < count:
        flipped[done], fresh = below(rng, n), True
        for i in range(done):
            fresh &= flipped[i] != flipped[done]
        if fresh:
            more, change = flip_bit(genes, slot, slot, flipped[done], 1, weights)
            ones, digest, done = ones + more, digest + change, done + 1
    return ones, digest
