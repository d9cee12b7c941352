"""Calling a Python target and checking the form of its answer; and the loop of the process in which that happens."""

import base64
import json
import pickle
import random
import traceback
import warnings
from collections.abc import Callable, Iterable
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...impl.words import Array
from ...proofs_check.usercode.processes import take_over_pipes
from ...spec.errors import InputError
from ...spec.usercode import located, source_file

_ADAPTERS = Path(__file__).with_name("adapters")


class Answer(NamedTuple):
    """The surviving rows, ascending, or None. `failure` says what was wrong with the call, if anything."""

    rows: tuple[int, ...] | None
    failure: str = ""
    timed_out: bool = False
    suspect: str = ""
    """Who but the target may be to blame for an exception: our `adapter`, or the `move` to another process."""


def brief(value: object) -> str:
    text = " ".join(str(value).split())
    return text if len(text) <= 200 else f"{text[:200]}…"


def well_formed(value: Any, size: int, mu: int) -> Answer:
    """An answer from what a target returned."""
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | dict) or getattr(value, "ndim", 1) != 1:
        return Answer(None, f"it returned {brief(repr(value))}, which is not a list of row numbers")
    rows = [row for row, _ in zip(value, range(10 * size + 1))]
    for row in rows:
        if isinstance(row, bool) or not isinstance(row, Integral) or not 0 <= int(row) < size:
            return Answer(None, f"it returned {brief(repr(row))}, which is not a row number from 0 to {size - 1}")
    if len(rows) != mu or len(set(rows)) != mu:
        return Answer(None, f"it returned {brief(list(map(int, rows)))}, which is not {mu} different rows")
    return Answer(tuple(sorted(map(int, rows))))


def _suspect(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    if ours := [i for i, frame in enumerate(frames) if Path(frame.filename).parent == _ADAPTERS]:
        # It counts against the library only if it came from inside a call that the adapter had finished setting up.
        below = frames[ours[-1] + 1 :]
        return "adapter" if not below or below[0].name == "__init__" or isinstance(error, ImportError) else ""
    return "move" if isinstance(error, NameError | AttributeError | ImportError | KeyError) else ""


def answer_of(function: Callable[..., Any], objectives: Array, mu: int, seed: int, flipped: bool) -> Answer:
    """One call, with every generator seeded."""
    given = objectives.copy()
    random.seed(seed)
    np.random.seed(seed)
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate():
            value = function(given, mu, np.random.default_rng(seed), **({"maximise": True} if flipped else {}))
            answer = well_formed(value, len(objectives), mu)
    except (Exception, SystemExit) as error:
        return Answer(None, f"it raised: {brief(located(error, source_file(function)))}", suspect=_suspect(error))
    if not answer.failure and not np.array_equal(given, objectives):
        return Answer(answer.rows, "it changed the array of objectives that it was given")
    return answer


def serve() -> None:
    """Read a pickled function that loads the target, then answer each line of JSON with one."""
    requests, send = take_over_pipes(quiet=True)

    def reply(value: Any) -> None:
        send(json.dumps(value).encode())

    try:
        function = pickle.loads(base64.b64decode(requests.readline()))()
    except Exception as error:
        return reply(str(error) if isinstance(error, InputError) else repr(error))
    reply(None)
    for line in requests:
        request = json.loads(line)
        objectives = np.array(request["objectives"], float)
        reply(answer_of(function, objectives, request["mu"], request["seed"], request.get("flipped", False)))
