"""What is audited: a library, a function or a program, with the settings under which it is called."""

import inspect
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...impl.words import Array
from ...proofs_check.usercode.loading import is_reference, load_function
from ...proofs_check.usercode.processes import join_command, split_command
from ...spec.errors import InputError
from ...spec.usercode import label
from ..judge.definition import Case, senses, signs
from .adapters import Library, find_library
from .callers import Caller, FunctionCaller, LoadingCaller, ProgramCaller, request_line


@dataclass(frozen=True)
class Target:
    name: str
    caller: Caller
    algorithm: str
    sense: tuple[str, ...]
    divisions: int
    snippet: Callable[[Array, Case], str]
    """Code that makes one call, given the objectives in the target's units."""
    version: str | None = None
    can_maximise: bool = False

    def sense_of(self, case: Case) -> tuple[str, ...]:
        return ("max",) if case.flipped else self.sense

    def objectives(self, case: Case) -> Array:
        return case.F * signs(self.sense_of(case), case.F.shape[1]) + 0.0


def _python(prelude: str, name: str, settings: dict[str, Any], objectives: Array, case: Case) -> str:
    settings = settings | ({"maximise": True} if case.flipped else {})
    more = "".join(f", {key}={value}" for key, value in settings.items())
    return (
        f"import random\nimport numpy as np\n{prelude}\n"
        f"random.seed({case.seed}); np.random.seed({case.seed})\n"
        f"objectives = np.array({objectives.tolist()})\n"
        f"print(sorted(map(int, {name}(objectives, {case.mu}, np.random.default_rng({case.seed}){more}))))"
    )


def _of_library(library: Library, algorithm: str | None, sense: Any, divisions: int | None) -> Target:
    if algorithm not in (None, library.algorithm):
        raise InputError(f"{library.name} is {library.algorithm}, not {algorithm}")
    if sense and senses(sense) != ("min",):
        raise InputError(f"{library.name} is called as a minimiser, so leave --sense out")
    divisions = 2 if divisions is None else divisions  # three rays, which tell the two corners apart
    module = vars(sys.modules[library.adapter.__module__])
    functions = [*(module[name] for name in library.adapter.__code__.co_names if name in module), library.adapter]
    prelude = "from typing import Any\n\n" + "\n".join(inspect.getsource(f) for f in functions if inspect.isfunction(f))
    snippet = partial(_python, prelude, library.adapter.__name__, library.settings(divisions))
    caller = LoadingCaller(partial(library.load, divisions))
    return Target(
        library.name, caller, library.algorithm, ("min",), divisions, snippet, library.version, library.can_maximise
    )


def target_of(
    target: Any, command: str | None, algorithm: str | None, sense: str | Sequence[str] | None, divisions: int | None
) -> Target:
    if (target is None) == (command is None):
        raise InputError("give one target: LIBRARY:ALGORITHM, file.py:name, or --command PROGRAM")
    if isinstance(target, str) and not is_reference(target):
        return _of_library(find_library(target), algorithm, sense, divisions)
    if algorithm is None:
        raise InputError("give --algorithm: nsga2, nsga3, sms-emoa or spea2")
    settings = algorithm, senses(sense), 1 if divisions is None else divisions
    if command is not None:
        program = ProgramCaller(split_command(command))

        def snippet(objectives: Array, case: Case) -> str:
            return f"echo '{request_line(objectives, case.mu, case.seed)}' | {join_command(program.words)}"

        return Target(command, program, *settings, snippet)
    if isinstance(target, str):
        path, _, name = target.rpartition(":")
        prelude = f"from runpy import run_path\n\nselect = run_path({path!r})[{name!r}]"
        return Target(
            target, LoadingCaller(partial(load_function, target)), *settings, partial(_python, prelude, "select", {})
        )
    if not callable(target):
        raise InputError(f"the target must be a function or its name, not {target!r}")
    name = getattr(target, "__name__", "")
    call = partial(_python, "", name if name.isidentifier() else "select", {})
    return Target(label(target), FunctionCaller(target), *settings, call)
