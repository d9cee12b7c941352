"""Deciding claims on several cores. This process is one of the workers, and the others are started afresh."""

import base64
import io
import logging
import pickle
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from .claims.claims import AnyClaim
from .claims.effort import Effort
from .claims.results import Result
from .usercode.boundary import boundary
from .usercode.processes import Process, python_running, take_over_pipes

Decide = Callable[[AnyClaim, Effort], Result]


class Task(NamedTuple):
    claim: AnyClaim
    find: Callable[[], AnyClaim] | None
    """How another process gets the same claim. None if its code may read the state of this one."""


def _packed(value: Any, code: Sequence[Any] = ()) -> bytes:
    """Both sides have the claim's own functions, so those travel as their places in `code`."""
    pickler: Any = type("Pickler", (pickle.Pickler,), {})(file := io.BytesIO())
    places = {id(function): str(place) for place, function in enumerate(code)}
    pickler.persistent_id = lambda part: places.get(id(part))
    pickler.dump(value)
    return base64.b64encode(file.getvalue())


def _unpacked(line: bytes, code: Sequence[Any] = ()) -> Any:
    unpickler: Any = type("Unpickler", (pickle.Unpickler,), {})(io.BytesIO(base64.b64decode(line)))
    unpickler.persistent_load = lambda place: code[int(place)]
    return unpickler.load()


def serve() -> None:
    """A worker's loop. After any error it ends, and the claim goes back to the caller, who meets the error itself."""
    requests, reply = take_over_pipes(quiet=False)
    logging.getLogger("paretoproof").disabled = True
    requests.readline()
    reply(b"ready")
    with suppress(Exception), boundary():
        for line in requests:
            decide, find, effort = _unpacked(line)
            reply(_packed(decide(claim := find(), effort.restarted()), claim.code))


class _Queue:
    def __init__(self, tasks: Sequence[Task], decided: Callable[[Result], None]) -> None:
        self.tasks, self.decided, self.changed = list(tasks), decided, threading.Condition()
        self.waiting, self.results, self.told = list(range(len(tasks))), dict[int, Result](), 0
        self._owners: dict[str, int] = {}

    def take(self, *, here: bool) -> int | None:
        """Claims about one algorithm share much of their work, so they stay with one worker while others have some."""
        with self.changed:
            me, possible = threading.get_ident(), [i for i in self.waiting if here or self.tasks[i].find]
            own = (i for i in possible if self._owners.get(self.tasks[i].claim.model.algorithm, me) == me)
            if (number := next(own, possible[0] if possible else None)) is not None:
                self.waiting.remove(number)
                self._owners.setdefault(self.tasks[number].claim.model.algorithm, me)
            return number

    def finish(self, number: int, result: Result | None) -> None:
        with self.changed:
            self.changed.notify_all()
            if result is None:
                self.tasks[number] = self.tasks[number]._replace(find=None)
                self.waiting.insert(0, number)
                return
            self.results[number] = result
            while self.told in self.results:
                self.decided(self.results[self.told])
                self.told += 1


def _feed(process: Process, queue: _Queue, decide: Decide, effort: Effort) -> None:
    alive = bool(process.exchange(b"", inf))
    while alive and (number := queue.take(here=False)) is not None:
        (claim, find), result = queue.tasks[number], None
        with suppress(Exception):
            result = _unpacked(process.exchange(_packed((decide, find, effort)), inf) or b"", claim.code)
        with suppress(Exception):  # a closed output is met again by the main thread
            queue.finish(number, result)
        alive = result is not None


def decide_all(
    tasks: Sequence[Task], decide: Decide, effort: Effort, jobs: int, decided: Callable[[Result], None]
) -> list[Result]:
    """The results in the order of the tasks. `decided` gets each as soon as it and all before it are known."""
    queue, helpers = _Queue(tasks, decided), min(jobs - 1, len(tasks) - 1, sum(task.find is not None for task in tasks))
    processes: list[Process] = []
    try:
        for _ in range(helpers):
            processes.append(Process(python_running(serve), quiet=False))
            arguments = processes[-1], queue, decide, replace(effort, progress=None)
            threading.Thread(target=_feed, args=arguments, daemon=True).start()
        while len(queue.results) < len(tasks):
            if (number := queue.take(here=True)) is not None:
                queue.finish(number, decide(tasks[number].claim, effort.restarted()))
            else:
                with queue.changed:
                    queue.changed.wait(0.05)
    finally:
        for process in processes:
            process.stop()
    with queue.changed:
        return [queue.results[number] for number in range(len(tasks))]
