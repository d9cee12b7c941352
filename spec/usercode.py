"""Users' functions as spec sees them: their answers are validated, and their errors point at their own lines."""

import inspect
import traceback
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from numbers import Integral
from pathlib import Path
from typing import Any

from .choice import Chooser
from .errors import InputError, LimitReached, Overdue
from .problems import Bits, Problem, bit_string
from .rule import Rule, Scores
from .scope import current, remembered
from .vectors import Vector, exact_vector

_LONGEST_ANSWER = 10**6


def label(function: Callable[..., Any]) -> str:
    """`file.py:name`, as a user would pass the function.

    >>> label(label)
    'usercode.py:label'
    """
    code = getattr(function, "__code__", None)
    name = getattr(function, "__name__", type(function).__name__)
    return f"{Path(code.co_filename).name}:{name}" if code else name


def source_file(function: Any) -> str | None:
    """The file that a function was written in, looking through decorators and `partial`.

    >>> Path(source_file(partial(label))).name
    'usercode.py'
    """
    function = inspect.unwrap(function.func if isinstance(function, partial) else function)
    return getattr(getattr(function, "__code__", None), "co_filename", None)


def _place(error: BaseException, filename: str | None) -> str:
    """The last line of the user's file that an exception passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename == filename] or frames[1:2]
    return f"{own[-1].filename}, line {own[-1].lineno}" if own else ""


def located(error: BaseException, filename: str | None) -> str:
    """An error as one line, led by its place in the user's file.

    >>> located(SyntaxError("bad", ("rule.py", 3, 1, "")), "rule.py")
    'rule.py, line 3: SyntaxError: bad'
    """
    if isinstance(error, SyntaxError):
        return f"{error.filename}, line {error.lineno}: {type(error).__name__}: {error.msg}"
    kind = "" if isinstance(error, InputError) else type(error).__name__
    return ": ".join(filter(None, [_place(error, filename), kind, str(error)]))


def call(
    function: Callable[..., Any], *arguments: Any, passing: tuple[type[BaseException], ...] = (), file: str = ""
) -> Any:
    """Call a user's function. Whatever goes wrong in it is bad input, except for the exceptions in `passing`.

    A generator is run here too, as its body is the user's code. With `file`, the function only loads that file.

    >>> call(abs, -1), call(reversed, "ab")
    (1, ['b', 'a'])
    """
    try:
        answer = function(*arguments)
        return list(islice(answer, _LONGEST_ANSWER)) if isinstance(answer, Iterator) else answer
    except (KeyboardInterrupt, MemoryError, *passing):
        raise
    except BaseException as error:
        filename, name = (file, "") if file else (source_file(function), f" (in {label(function)})")
        if isinstance(error, Overdue | LimitReached):
            raise LimitReached(f"{str(error) or 'time ran out'} at {_place(error, filename)}{name}") from None
        raise InputError(located(error, filename) + name) from error


def own_problem(function: Callable[[Bits], Any]) -> Problem:
    """The problem that a user's function of bit strings defines.

    >>> own_problem(lambda x: [sum(x), 0.5]).evaluate((1, 1))
    (2, Fraction(1, 2))
    """
    # By identity, because a callable object need not be hashable.
    memory, key = current().memory, (own_problem, id(function))
    if key not in memory:
        memory[key] = Problem(label(function), _evaluator(function), getattr(function, "ones_only", False) is True)
    return memory[key]


def _evaluator(function: Callable[[Bits], Any]) -> Callable[[Bits], Vector]:
    lengths: dict[int, int] = {}

    @remembered(256)
    def evaluate(x: Bits) -> Vector:
        where = f"the value of {label(function)} at {bit_string(x)}"
        vector = current().answer(function, lambda: exact_vector(call(function, x), where), lambda: bit_string(x))
        if lengths.setdefault(len(x), len(vector)) != len(vector):
            raise InputError(f"{where} has {len(vector)} objectives where earlier values have {lengths[len(x)]}")
        return vector

    return evaluate


def own_survivors(rule: Callable[..., Any], vectors: Sequence[Vector], mu: int, choose: Chooser) -> tuple[int, ...]:
    """The rows that a user's `rule(objectives, mu, choose)` keeps, ascending. Asked again, it gets the same choices.

    >>> from .choice import First
    >>> own_survivors(lambda objectives, mu, choose: [choose([2, 1]), 0], [(1,), (2,), (3,)], 2, First())
    (0, 2)
    """
    picks: list[int] = []
    sizes: list[tuple[int, ...]] = []
    most_choices = 1000 + 100 * len(vectors) ** 2

    def ask() -> tuple[tuple[int, ...], tuple[int, ...]]:
        offered: list[int] = []

        def choose_any(options: Iterable[Any]) -> Any:
            # By position, because a user's options need be neither hashable nor comparable.
            if not (listed := list(options)):
                raise InputError("choose() was given no options")
            if (turn := len(offered)) >= most_choices:
                raise LimitReached(f"the rule may go on choosing for ever: it called choose() {turn:,} times")
            offered.append(len(listed))
            if not sizes:
                picks.append(choose(range(len(listed))))
            return listed[picks[turn] % len(listed) if turn < len(picks) else 0]

        answer = call(rule, list(vectors), mu, choose_any)
        sizes.append(tuple(offered))
        return _rows(rule, answer, vectors, mu), sizes[-1]

    return current().answer(rule, ask, lambda: f"the pool {list(vectors)}")[0]


def _rows(rule: Callable[..., Any], answer: Any, vectors: Sequence[Vector], mu: int) -> tuple[int, ...]:
    rows = call(list, answer) if isinstance(answer, Iterable) else [answer]
    valid = all(
        isinstance(row, Integral) and not isinstance(row, bool) and 0 <= int(row) < len(vectors) for row in rows
    )
    if not valid or len(rows) != mu or len(set(rows)) != mu:
        raise InputError(
            f"{label(rule)} returned {rows[: 2 * len(vectors)]} for the pool {list(vectors)}; "
            f"expected {mu} distinct row numbers"
        )
    return tuple(sorted(map(int, rows)))


@dataclass(frozen=True, eq=False)
class OwnRule(Rule):
    """A user's `rule(objectives, mu, choose)`."""

    function: Callable[..., Any]
    sees_order = True

    def rows(self, vectors: Sequence[Vector], mu: int, choose: Chooser) -> tuple[int, ...]:
        return own_survivors(self.function, vectors, mu, choose)

    def explain(self, vectors: Sequence[Vector], mu: int, kept: Collection[int]) -> Scores:
        return Scores("The rule's own choice.")
