"""Two-sided confidence intervals."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean, stdev


def mean_interval(values: Sequence[int], error_rate: float) -> tuple[float, float, float]:
    """The mean with Student's interval. Runtimes are not normal, so the error rate is nominal."""
    from scipy.special import stdtrit

    mean, count = fmean(values), len(values)
    if count < 2:
        return mean, mean, mean
    margin = float(stdtrit(count - 1, 1 - error_rate / 2)) * stdev(values) / sqrt(count)
    return mean, mean - margin, mean + margin


def share_interval(hits: int, trials: int, error_rate: float) -> tuple[float, float, float]:
    """The share with the exact interval of Clopper and Pearson."""
    from scipy.special import betaincinv

    low = float(betaincinv(hits, trials - hits + 1, error_rate / 2)) if hits else 0.0
    high = float(betaincinv(hits + 1, trials - hits, 1 - error_rate / 2)) if hits < trials else 1.0
    return hits / trials, low, high
