"""A model as text and JSON, in both directions."""

from collections.abc import Mapping
from dataclasses import fields
from fractions import Fraction
from typing import Any

from ...spec.errors import InputError
from ...spec.model import Model
from ...spec.problems import ANY
from ...spec.usercode import label
from ...spec.vectors import Rational, Vector, number_json, rational
from ..usercode.loading import is_reference, load_function

DEDUP_NAMES = {"none": "duplicates kept", "genotype": "duplicates avoided", "phenotype": "equal vectors avoided"}
FIELDS = tuple(field.name for field in fields(Model))


def parse_number(value: Any, name: str) -> Rational:
    """A decimal or `p/q`, exactly."""
    text = str(value).strip().replace("−", "-")
    try:
        if len(text.lower().partition("e")[2]) > 4:  # Fraction would build the power of ten, however long it takes
            raise ValueError
        return rational(Fraction(text))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name}: {value!r} is not a finite number") from None


def parse_whole(value: Any, name: str) -> int:
    """A whole number, which may be written like 1e9."""
    if not isinstance(number := parse_number(value, name), int):
        raise InputError(f"{name} must be a whole number, not {value}")
    return number


def parse_point(value: Any) -> Vector:
    """A reference point from `A,B` or a list."""
    parts = value if isinstance(value, list | tuple) else str(value).split(",")
    return tuple(parse_number(part, "the reference point") for part in parts)


def model_from(flags: Mapping[str, Any]) -> Model:
    """A model from flags; None means the default. `file.py:name` is loaded, so the flags must be the user's own."""
    given = {name: value for name, value in flags.items() if value is not None}
    for name in given.keys() - {*FIELDS, "vanilla"}:
        raise InputError(f"a model has no setting {name!r}")
    for name in ("algorithm", "n"):
        if name not in given:
            raise InputError(f"a model needs --{name}")
    if isinstance(given.get("problem"), str) and is_reference(given["problem"]):
        given["problem"] = load_function(given["problem"])
    if isinstance(given.get("select"), str):
        given["select"] = load_function(given["select"])
    if "crossover" in given:
        given["crossover"] = parse_number(given["crossover"], "crossover")
    if "reference_point" in given:
        given["reference_point"] = parse_point(given["reference_point"])
    return Model(**given)


def model_json(model: Model) -> dict[str, Any]:
    """Every setting, with users' functions by name."""
    return {name: getattr(model, name) for name in FIELDS} | {
        "problem": model.definition.name,
        "crossover": number_json(model.crossover),
        "reference_point": model.reference_point and [number_json(value) for value in model.reference_point],
        "select": model.select and label(model.select),
    }


def algorithm_name(model: Model) -> str:
    """The algorithm, or the user's rule with its scheme."""
    if model.select is None:
        return model.parts.title
    return f"{label(model.select)} as {'(μ+1)' if model.parts.steady_state else '(μ+μ)'}"


def settings_text(model: Model, instead: str = "") -> list[str]:
    """The settings other than n and μ that bear on the algorithm. `instead` replaces the rule's first."""
    parts = [DEDUP_NAMES[model.dedup]] if model.fixed_size or model.dedup == "phenotype" else []
    parts += ["uniform start"] if model.start == "uniform" else []
    parts += ["local mutation"] if model.mutation != model.parts.mutations[0] else []
    parts += [f"crossover {number_json(model.crossover)}"] if model.crossover else []
    parts += [f"mask {model.mask}"] if model.mask else []
    own = model.parts.rule.described(model) if model.select is None else []
    return [*parts, instead, *own[1:]] if instead else [*parts, *own]


def problem_name(model: Model) -> str:
    """The problem as people write it."""
    if model.problem == ANY:
        return "any problem with two objectives"
    name = model.definition.name
    return name.upper() if isinstance(model.problem, str) and not name.startswith("table:") else name


def model_text(model: Model, *, without: str = "") -> str:
    """A model in one line, perhaps `without` its μ or its h."""
    sizes = [f"n = {model.n}", f"μ = {model.mu}"] if model.fixed_size else [f"n = {model.n}"]
    parts = [part for part in (*sizes, *settings_text(model)) if not part.startswith(f"{without} = ")]
    return ", ".join([f"{algorithm_name(model)} on {problem_name(model)}", *parts])
