"""Checking what a user declares about a problem."""

import random
from itertools import product

from ...spec.errors import InputError
from ...spec.model import Model
from ...spec.problems import MAX_LISTED_BITS, Problem, bit_string, with_ones
from ...spec.scope import remembered

_SAMPLES = 2000


@remembered(64)
def _check_ones_only(problem: Problem, n: int) -> None:
    generator = random.Random(0)

    def sample() -> tuple[int, ...]:
        return tuple(generator.sample(with_ones(n, generator.randint(0, n)), n))

    expected = remembered(None)(lambda ones: problem.evaluate(with_ones(n, ones)))
    for x in product((0, 1), repeat=n) if n <= MAX_LISTED_BITS else (sample() for _ in range(_SAMPLES)):
        if problem.evaluate(x) != expected(sum(x)):
            a, b = bit_string(x), bit_string(with_ones(n, sum(x)))
            raise InputError(f"{problem.name} is marked @ones_only, but its values at {a} and {b} differ")


def unchecked_declaration(model: Model) -> str | None:
    """Test a user's `@ones_only`. Returns a caveat if there were too many strings to test them all."""
    if model.definition.of_ones or not model.definition.ones_only:
        return None
    _check_ones_only(model.definition, model.n)
    if model.n <= MAX_LISTED_BITS:
        return None
    return f"assuming @ones_only, which was tested on {_SAMPLES:,} strings (seed 0) and not on all"
