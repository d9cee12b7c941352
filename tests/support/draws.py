"""Tie-rich inputs, and a test of frequencies."""

from collections import Counter

from hypothesis import strategies as st
from scipy.stats import chisquare

from paretoproof.spec import Selection, outcomes, survivors


@st.composite
def pools(draw, objectives=(1, 5), rows=(1, 7), top=4):
    d = draw(st.integers(*objectives))
    vector = st.tuples(*[st.integers(-1, top)] * d)
    if d > 1 and draw(st.booleans()):  # a constant sum makes one layer
        vector = vector.map(lambda v: (*v[:-1], -sum(v[:-1])))
    return draw(st.lists(vector, min_size=rows[0], max_size=rows[1]))


@st.composite
def selections(draw, objectives=(2, 3), rows=(3, 6)):
    """A selection, a pool and μ."""
    F = draw(pools(objectives, rows))
    algorithm = draw(st.sampled_from(["nsga2", "nsga2", "nsga3", "sms-emoa", "spea2"]))
    selection = Selection(
        algorithm,
        draw(st.integers(1, 4 if len(F[0]) == 2 else 2)),
        draw(st.sampled_from(["closest", "original"])),
        draw(st.sampled_from(["worst", "best"])),
        draw(st.tuples(*[st.sampled_from([-20, -2.5, -1, 0])] * len(F[0]))),
        draw(st.sampled_from(["initial", "current"])),
        draw(st.sampled_from(["uniform", "balanced"])),
    )
    return selection, F, len(F) - 1 if algorithm == "sms-emoa" else draw(st.integers(1, len(F) - 1))


def spec_survivors(selection, F, mu):
    return outcomes(lambda choose: survivors(selection, F, mu, choose))


def frequencies_match(samples, probabilities):
    """Pearson's test at an error rate of 10⁻⁶, with the rare outcomes taken together."""
    counts, total = Counter(samples), len(samples)
    if not counts.keys() <= probabilities.keys():
        return False
    common = [outcome for outcome, p in probabilities.items() if p * total >= 10]
    observed, expected = [counts[o] for o in common], [float(probabilities[o] * total) for o in common]
    if len(common) < len(probabilities):
        observed, expected = [*observed, total - sum(observed)], [*expected, total - sum(expected)]
    return len(observed) == 1 or chisquare(observed, expected).pvalue > 1e-6
