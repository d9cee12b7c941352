"""Settings under which a result is easy to misread, each said in one line."""

from collections.abc import Iterable
from itertools import product
from operator import gt

from ...spec.model import Model
from ...spec.problems import ANY, Bits, with_ones
from ...spec.vectors import point_text

_LISTED_N = 10


def _defaults(model: Model) -> str | None:
    used = ["avoids duplicates"] if model.fixed_size and model.dedup == "genotype" else []
    used += ["starts without 0ⁿ and 1ⁿ"] if model.start == "no-optimum" else []
    if model.problem == "otzt" or not used:
        return None
    return f"This {' and '.join(used)}, as in the paper on OneTrapZeroTrap; --vanilla gives the usual algorithm."


def _some_strings(n: int) -> Iterable[Bits]:
    if n <= _LISTED_N:
        return product((0, 1), repeat=n)
    return (with_ones(n, ones)[::step] for ones in (0, 1, 2, n // 2, n - 2, n - 1, n) for step in (1, -1))


def _no_volume(model: Model) -> str | None:
    if "reference_point" not in model.settings:
        return None
    h = model.reference
    for vector in map(model.definition.evaluate, _some_strings(model.n)):
        if not all(map(gt, vector, h)):
            return (
                f"Some points, such as {point_text(vector)} at n = {model.n}, do not exceed the reference point "
                f"{point_text(h)} in every objective, so they have no volume; see --reference-point."
            )
    return None


def cautions(*models: Model) -> tuple[str, ...]:
    """Each kind of caution, for the first of the models that calls for it."""
    found = (
        next(filter(None, (caution(model) for model in models if model.problem != ANY)), None)
        for caution in (_defaults, _no_volume)
    )
    return tuple(filter(None, found))
