"""Reading users' code for the leaks that a symbol cannot notice by itself.

`type(x)`, `id(x)` and `x is y` never call the symbol. Nor does a set that holds symbols when it is asked for a plain
tuple, so we collect the plain tuples that the code has, and note where it builds others.
"""

import builtins
import dis
import operator
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from inspect import CO_VARARGS
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product, zip_longest
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ....spec.dominance import pareto_front
from ...usercode.places import is_generated, is_installed

_BLIND = (type, id, hash, eval, exec, dir, vars, globals, locals, __import__, operator.is_, operator.is_not)
_LIBRARIES = {"builtins", "math", "fractions", "numbers", "operator", "itertools", "functools", "collections"}
_LIBRARIES |= {"heapq", "bisect", "typing", "dataclasses", "enum", "abc", "copy", "contextlib", "paretoproof"}
_MAKE_TUPLES = (zip, divmod, product, permutations, combinations, combinations_with_replacement, pairwise, zip_longest)
_MOST_OBJECTS = 100_000


def _library(value: Any) -> str | None:
    """The top package of something installed; None for a user's own."""
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    name = name if isinstance(name, str) else type(value).__module__
    file = getattr(sys.modules.get(name), "__file__", None)
    if name == "__main__" or name not in sys.modules or (file and not is_installed(file)):
        return None
    return name.partition(".")[0].lstrip("_")


class Scan:
    """All that some functions can reach."""

    def __init__(self) -> None:
        self.leak = ""
        self.tuples: list[tuple[Any, ...]] = []
        self.builds_tuples = ""
        """A place at which the code could build a vector of plain numbers."""
        self.hashes = ""
        """The place at which it has spec put its vectors in a set."""
        self.catches = False
        self._seen: dict[int, Any] = {}

    def add(self, function: Callable[..., Any], *, identities: bool) -> None:
        """`identities` allows `is`, with which a property compares individuals."""
        pending = deque([(function, "the code")])
        while pending and not self.leak:
            value, place = pending.popleft()
            if id(value) not in self._seen:
                self._seen[id(value)] = value
                pending += self._parts(value, place, identities)
            if len(self._seen) > _MOST_OBJECTS:
                self.leak = f"{place}: it can reach over {_MOST_OBJECTS:,} objects; keep large tables out of its way"

    def _parts(self, value: Any, place: str, identities: bool) -> Iterator[tuple[Any, str]]:
        if any(value is maker for maker in _MAKE_TUPLES) or (isinstance(value, type) and issubclass(value, tuple)):
            self.builds_tuples = self.builds_tuples or place
        if isinstance(value, int | float | Fraction):
            return
        if any(value is blind for blind in _BLIND):
            self.leak = f"{place}: {value.__name__}() would see a symbol and not a number; treat all numbers alike"
        elif isinstance(value, tuple | list | set | frozenset | deque | Mapping):
            if isinstance(value, tuple) and value and all(isinstance(x, int | float | Fraction) for x in value):
                self.tuples.append(value)
            yield from ((part, place) for part in (*value, *(value.values() if isinstance(value, Mapping) else ())))
        elif isinstance(value, FunctionType) and not is_installed(value.__code__.co_filename):
            yield from self._function(value, identities)
        elif (library := _library(value)) and library not in _LIBRARIES:
            if callable(value):
                name = "NumPy" if library == "numpy" else library
                self.leak = f"{place}: it uses {name}, which we cannot see into; use Python's own numbers and lists"
        else:
            self.hashes = self.hashes or (place if value is pareto_front else "")
            yield from ((part, place) for part in _attributes(value, own=library is None))

    def _function(self, function: FunctionType, identities: bool) -> Iterator[tuple[Any, str]]:
        file, codes = function.__code__.co_filename, [function.__code__]
        cells = [cell.cell_contents for cell in function.__closure__ or () if _is_filled(cell)]
        own = [*cells, function.__defaults__, function.__kwdefaults__, vars(function)]
        yield from ((part, f"{file}, line {codes[0].co_firstlineno}") for part in own)
        if is_generated(codes[0]):  # it tests only the type of its own class
            return
        modules, attributes = [part for part in cells if isinstance(part, ModuleType)], {}
        for code in codes:
            codes += [part for part in code.co_consts if isinstance(part, CodeType)]
            steps = list(dis.get_instructions(code))
            for before, step, after in zip([steps[0], *steps], steps, [*steps[1:], steps[-1]]):
                place = f"{file}, line {step.positions and step.positions.lineno}"
                self.catches |= step.opname == "PUSH_EXC_INFO"
                if _builds_a_tuple(step, after) or code.co_flags & CO_VARARGS:
                    yield tuple, place
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                    value = function.__globals__.get(step.argval, vars(builtins).get(step.argval))
                    modules += [value] if isinstance(value, ModuleType) else []
                    yield value, place
                elif step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM"):
                    attributes.setdefault(step.argval, place)
                elif step.opcode in dis.hasconst:
                    yield step.argval, place
                elif step.opname == "IMPORT_NAME":
                    if step.argval.partition(".")[0] not in _LIBRARIES or step.argval not in sys.modules:
                        self.leak = f"{place}: it imports {step.argval} as it runs; import it at the top of the file"
                    modules += filter(None, [sys.modules.get(step.argval)])
                elif step.opname == "IS_OP" and not identities and not _is_a_keyword(before):
                    self.leak = f"{place}: `is` depends on how large a number is; use == and !="
        for module in modules:
            for name, place in attributes.items():
                if (value := getattr(module, name, None)) is not None:
                    modules += [value] if isinstance(value, ModuleType) and value not in modules else []
                    yield value, place


def _builds_a_tuple(step: dis.Instruction, after: dis.Instruction) -> bool:
    """A tuple that comes just before a nested function's code holds its variables."""
    named = step.opname in ("BUILD_TUPLE", "LIST_TO_TUPLE") or step.argrepr == "INTRINSIC_LIST_TO_TUPLE"
    return named and not isinstance(after.argval, CodeType)


def _is_a_keyword(step: dis.Instruction) -> bool:
    return step.opname == "LOAD_CONST" and (step.argval is None or isinstance(step.argval, bool))


def _is_filled(cell: Any) -> bool:
    try:
        return cell.cell_contents is not cell
    except ValueError:
        return False


def _attributes(value: Any, *, own: bool) -> list[Any]:
    """What an object holds. Of an installed one only the user's functions and data matter."""
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, property):
        return [value.fget]
    parts = [getattr(value, name, None) for name in ("__wrapped__", "__func__", "__self__")]
    if isinstance(value, type):
        inherited = [base for base in value.__mro__[1:] if _library(base) is None]
        return (
            [*inherited, *(part for name, part in vars(value).items() if callable(part) or name[:2] != "__")]
            if own
            else []
        )
    if isinstance(value, ModuleType):
        return [part for name, part in vars(value).items() if name[:2] != "__"] if own else []
    if isinstance(value, FunctionType | MethodType):
        return parts
    slots = [getattr(value, name, None) for kind in type(value).__mro__ for name in vars(kind).get("__slots__", ())]
    return [*parts, type(value) if own else None, getattr(value, "__dict__", None), *slots]
