"""Which settings a proof or a shortcut has thought of. One that it has not, it must not be used for.

So a setting that is added to `Model` switches each of them off, until it is listed there.
"""

from collections.abc import Collection
from dataclasses import fields
from inspect import signature

from ...spec.design import Design
from ...spec.model import Model
from ...spec.rules import ALGORITHMS
from .effort import Unsuitable

FIRST_SETTINGS = (
    *("algorithm", "n", "mu", "problem", "mutation", "dedup", "start", "crossover", "mask"),
    *("divisions", "niching", "rays_from", "reference_point", "select"),
)
"""Those of the first release, in the order of its files. Everything has a view on these, if only to refuse a value."""

BREEDING = frozenset({"parents", "recombine"})
"""They bear only on which offspring are created, so an argument about any offspring covers them."""

_DEFAULTS = {name: parameter.default for name, parameter in signature(Model).parameters.items()}


def later_settings(model: Design) -> list[str]:
    """Those beyond the first that are not at their defaults."""
    later = (field for field in fields(model) if field.name not in FIRST_SETTINGS)
    return [field.name for field in later if getattr(model, field.name) != _DEFAULTS.get(field.name, field.default)]


def unsupported_settings(model: Design, supported: Collection[str]) -> list[str]:
    idle = {name for known in ALGORITHMS.values() for name in known.rule.settings()} - set(model.settings)
    return [name for name in later_settings(model) if name not in supported and name not in idle]


def require_supported(model: Design, supported: Collection[str], by: str) -> None:
    if names := unsupported_settings(model, supported):
        raise Unsuitable(f"{by} does not consider this setting of {' and '.join(f'--{name}' for name in names)}")
