"""Inputs with known answers: from public bug reports, and from two independent brute-force Markov chains."""

import sys
from math import inf
from pathlib import Path

import pytest

from paretoproof.spec import InputError, Model

ROOT = Path(__file__).parents[2]
COMMAND = str(Path(sys.executable).with_name("paretoproof"))
A = [(0, 100), (2, 90), (3, 40), (8, 30), (10, 0)]
CONSTANT = [(0, 10, 0), (1, 9, 0), (3, 7, 0), (4, 6, 0), (5, 5, 0)]
SINGULAR = [(5, 5), (1, 3), (2, 2), (3, 1)]
SHIFTABLE = [(0, -8), (-1, -7), (-4, -4), (-5, -3), (-8, 0)]

EXPECTATIONS = [
    (Model(algorithm, n, start=start, **settings), value)
    for algorithm, n, settings, values in [
        ("gsemo", 2, {}, (6, 7)),
        ("gsemo", 3, {}, (31.375, 32.5)),
        ("sms-emoa", 4, {}, (35.88948303, 38.47435680)),
        ("sms-emoa", 4, {"dedup": "none"}, (205.01455569, 210.85038633)),
        ("nsga2", 3, {}, (16.38848030, 20.57110528)),
        ("nsga2", 3, {"mutation": "local"}, (inf, 17.00172613)),
    ]
    for start, value in zip(("uniform", "no-optimum"), values)
]


def _close(found, expected):
    assert [float(value) for value in found] == pytest.approx(expected, rel=1e-12)


def check_functions(side):
    """The four public functions of `spec` or `impl` on each reported input."""
    import numpy as np

    _close(side.crowding_distances(A), [inf, 0.9, 1.2, 1.1, inf])
    _close(side.crowding_distances([A[i] for i in (3, 0, 4, 2, 1)]), [1.1, inf, inf, 1.2, 0.9])
    _close(side.crowding_distances(CONSTANT), [inf, 1.2, 1.2, 0.8, inf])
    _close(side.crowding_distances([(1, 1)]), [inf])
    _close(side.ranks([(3, 1), (1, 3), (2, 0), (1, 1)]), [1, 1, 2, 2])
    _close(side.ranks([(1, 5), (5, 1), (0, 0), (1, 5), (5, 1)]), [1, 1, 2, 1, 1])
    _close(side.ranks([(inf, 0), (1, 1), (-inf, 1), (inf, -inf)]), [1, 1, 2, 2])
    _close(side.hv_contributions([(1, 3), (2, 2), (3, 1)], (1, 1)), [0, 1, 0])
    _close(side.hv_contributions([(1, 3), (2, 2), (3, 1)], (-4, -4)), [5, 1, 5])
    _close([side.hypervolume(-np.array([(1, 3, 2), (2, 1, 3), (3, 2, 1)]), (-4.5,) * 3)], [25.875])
    _close([side.hypervolume([(-1, -3), (-3, -1)], (-4, -4))], [5])
    for function in (side.crowding_distances, lambda F: side.hypervolume(F, (0, 0))):
        with pytest.raises(InputError, match="row 1 holds an infinite"):
            function([(1, 1), (inf, 0)])
    with pytest.raises(InputError, match="row 2 holds NaN"):
        side.ranks([(1, 1), (2, 0), (float("nan"), 0)])


def check_selections(survivors):
    """`survivors(selection, F, mu)` gives the sets of rows that one side can keep."""
    from paretoproof.spec import Selection

    nsga2, nsga3 = Selection("nsga2"), Selection("nsga3", divisions=2)
    assert survivors(nsga2, A, 3) == {(0, 2, 4)}
    assert survivors(nsga2, [*A, (-90, 0)], 3) == {(0, 2, 4)}
    assert all({0, 4} <= set(rows) for rows in survivors(nsga2, CONSTANT, 4))
    assert survivors(nsga3, SINGULAR, 3) == {(0, 1, 3)}
    assert survivors(Selection("nsga3"), CONSTANT, 2) == {(0, 4)}
    assert survivors(nsga3, [(5, 5), (4, 4), (4, 4), (0, 0)], 2) == {(0, 1), (0, 2)}
    assert survivors(nsga3, SHIFTABLE, 3) == survivors(nsga3, [(a - 6, b) for a, b in SHIFTABLE], 3) == {(0, 2, 4)}
    assert survivors(Selection("sms-emoa", reference_point=(-4, -4)), [(1, 3), (2, 2), (3, 1)], 2) == {(0, 2)}
