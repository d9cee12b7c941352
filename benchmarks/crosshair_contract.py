"""For CrossHair: `least_crowded` as (μ+1) with μ = 4 keeps the extremes of OneTrapZeroTrap, at every n.

It gets a head start: the pool is sorted and holds no optimum, so it is one layer and needs no ranking.
"""

import runpy
from pathlib import Path

loser = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "rules.py"))["least_crowded"].__wrapped__


def extremes_survive(n: int, a: int, b: int, c: int, d: int, e: int) -> bool:
    """
    pre: 0 < a <= b <= c <= d <= e < n
    post: __return__
    """
    counts = [a, b, c, d, e]
    left = [counts[:i] + counts[i + 1 :] for i in loser([(ones, n - ones) for ones in counts], list)]
    return all(kept[0] == a and kept[-1] == e for kept in left)
