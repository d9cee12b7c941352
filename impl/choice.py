"""Random choices, from an inlined SplitMix64 generator whose state is the first word of an array."""

from typing import Any

from .compiler import inlined, kernel
from .words import GOLDEN, U64, Array, high_product, mix, rarely


@kernel
def seed_stream(rng: Array, seed: int, stream: int) -> None:
    """Start the generator of one run, so that its result does not depend on which thread makes it."""
    rng[0] = mix(mix(U64(seed) + GOLDEN) + GOLDEN * U64(stream))


@inlined
def random_word(rng: Array) -> Any:
    """64 random bits."""
    rng[0] += GOLDEN
    return mix(rng[0])


@inlined
def fair_word(rng: Array, cases: int) -> Any:
    """A word from which `take` gets exactly uniform, independent integers, whose bounds multiply to `cases`.

    This is Lemire's rejection test for one integer below `cases`; those taken are its digits in a mixed radix.
    """
    word = random_word(rng)
    if rarely(word * U64(cases) < U64(cases)):
        while word * U64(cases) < (U64(0) - U64(cases)) % U64(cases):
            word = random_word(rng)
    return word


@inlined
def take(word: Any, bound: int) -> tuple[Any, Any]:
    """An integer in [0, bound), and what is left of the word."""
    return high_product(word, U64(bound)), word * U64(bound)


@inlined
def below(rng: Array, bound: int) -> Any:
    """An exactly uniform integer in [0, bound)."""
    return take(fair_word(rng, bound), bound)[0]


@inlined
def uniform(rng: Array) -> float:
    """A uniform float strictly between 0 and 1."""
    return (float(random_word(rng) >> U64(12)) + 0.5) * 2.0**-52


@inlined
def bring_forward(items: Array, size: int, count: int, rng: Array) -> None:
    """Reorder `items[:size]` so that the first `count` are a uniform subset."""
    for i in range(count):
        j = i + below(rng, size - i)
        items[i], items[j] = items[j], items[i]
