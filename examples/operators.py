"""A mutation, a crossover and a problem of your own."""

from paretoproof.proofs_check import ones_in_blocks


def flip_a_run(bits, choose):
    """Flip one bit, or less often two neighbours."""
    length = choose([1, 2], weights=[3, 1])
    start = choose(range(len(bits) - length + 1))
    return [1 - bit if start <= i < start + length else bit for i, bit in enumerate(bits)]


def one_point(x, y, choose):
    cut = choose(range(1, len(x)))
    return x[:cut] + y[cut:]


@ones_in_blocks(2)
def errors(bits):
    """The distances to all ones, and to ones followed by zeros. Both are to be minimised."""
    half = len(bits) // 2
    return bits.count(0), bits[:half].count(0) + sum(bits[half:])
