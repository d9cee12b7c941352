"""Many objectives: a problem of two, applied to each of M blocks (Wietheger and Doerr, Section 3.2)."""

from collections.abc import Iterator
from itertools import product

from .bits import Bits, pieces
from .errors import InputError
from .problem import Problem, Width
from .problems import BY_CHAINS, BY_ONES, EVERY_GAP, named_problem, shared_half
from .scope import remembered
from .vectors import Vector

FAMILIES = ("omm", "lotz", "ojzj", "cocz")
MAX_BLOCKS = 16


@remembered(64)
def in_blocks(name: str, count: int) -> Problem:
    """The built-in problem of that name with 2 · `count` objectives. A string is optimal if each block is.

    >>> in_blocks("omm", 2).evaluate((1, 1, 0, 1)), in_blocks("lotz", 2).front_size(6)
    ((0, 2, 1, 1), 16)
    """
    if name.partition(":")[0] not in FAMILIES or name == EVERY_GAP:
        raise InputError(f"blocks are for {', '.join(FAMILIES)}; for your own problem see @ones_in_blocks")
    if name == "cocz":
        return shared_half(count)
    base = named_problem(name)

    def sizes(n: int) -> tuple[int, ...]:
        return (n // count,) * count

    def evaluate(x: Bits) -> Vector:
        return sum(map(base.evaluate, pieces(x, sizes(len(x)))), ())

    def optima(n: int) -> Iterator[Bits]:
        strings = base.optima(n // count) if base.optima else base.examples(n // count) or ()
        best = [x for x in strings if base.is_optimal(base.evaluate(x), n // count)]
        return (sum(blocks, ()) for blocks in product(best, repeat=count))

    width = Width(lambda n, _: (n / count + 1) ** count, BY_ONES)
    if base.by_runs:
        width = Width(lambda n, _: (n / count + 1) ** (2 * count - 1), BY_CHAINS)
    return Problem(
        name,
        evaluate,
        optima=optima,
        fits=lambda n: n % count == 0 and base.fits(n // count),
        needs=f"n to be a multiple of {count}" + (f", and in each block {base.needs}" if base.needs else ""),
        blocks=lambda n: sizes(n) if base.ones_only else None,
        optimal=lambda vector, n: all(base.is_optimal(vector[k : k + 2], n // count) for k in range(0, 2 * count, 2)),
        size=lambda n: base.front_size(n // count) ** count,
        objectives=2 * count,
        title=f"{base.title} in {count} blocks",
        width=width,
        non_negative=base.non_negative,
        by_runs=base.by_runs,
    )


def built_in_problem(name: str, blocks: int) -> Problem:
    """That of a model's two flags.

    >>> built_in_problem("ojzj:3", 1).needs
    'n ≥ 6'
    """
    return in_blocks(name, blocks) if blocks > 1 else named_problem(name)
