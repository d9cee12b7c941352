"""Whether a definition permits a set of survivors, and who must, may and cannot survive."""

from collections.abc import Sequence
from types import ModuleType

import numpy as np

from ...impl.words import Array
from . import crowding, exactly, niching, strength, volume
from .definition import Decision, Definition, layer_numbers, split

_JUDGES = {"nsga2": crowding, "nsga3": niching, "sms-emoa": volume, "spea2": strength}


def _judge(definition: Definition) -> ModuleType:
    return exactly if definition.judged_by_spec else _JUDGES[definition.algorithm]


def _mask(size: int, rows: Sequence[int]) -> Array:
    kept = np.zeros(size, bool)
    kept[list(rows)] = True
    return kept


def layers_first(definition: Definition, F: Array, rows: Sequence[int]) -> bool:
    """Whether no survivor is in a later layer than someone who is lost."""
    rank, kept = layer_numbers(definition, F), _mask(len(F), rows)
    return bool(kept.all() or rank[kept].max() <= rank[~kept].min())


def permitted(definition: Definition, F: Array, rows: Sequence[int], past: Sequence[Array] = ()) -> Decision:
    """Whether some tie-break keeps exactly these rows, allowing for rounding. NSGA-III may remember `past` pools."""
    F = -F if "opposite-sense" in definition.quirks else F
    kept = _mask(len(F), rows)
    rank = layer_numbers(definition, F)
    certain, layer = split(rank, len(rows))
    if (certain & ~kept).any() or (kept & ~certain & ~layer).any():
        return False
    if np.isinf(rank[layer]).any():  # a faulty dominance with cycles leaves these rows without any order
        return True
    memory = [past] if definition.traits.remembers else []
    return bool(kept[layer].all()) or _judge(definition).permits(definition, F, certain, layer, kept, *memory)


def fates(definition: Definition, F: Array, mu: int) -> list[str]:
    """`must`, `may` or `cannot` for each row, or `unknown` where the solver's limit was reached."""
    certain, layer = split(layer_numbers(definition, F), mu)
    found = np.where(certain | layer, "must", "cannot").astype(object)
    if (places := mu - int(certain.sum())) < layer.sum():
        (losable, keepable), open_cases = _judge(definition).fates(definition, F, certain, layer, places)
        found[layer] = np.select(
            [open_cases.any(axis=0), losable & keepable, keepable], ["unknown", "may", "must"], "cannot"
        )
    return found.tolist()
