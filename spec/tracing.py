"""Watching spec's selection from inside, to learn the distances and niches behind an outcome."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from .choice import Chooser, Stage, Tick, support
from .vectors import Multiset, Rational

T = TypeVar("T")


class Tracing(Chooser):
    """Passes choices on, and keeps the last states of spec's own chain, which hold the distances and niches."""

    def __init__(self, inner: Chooser, length: int) -> None:
        self.inner, self.length, self.states = inner, length, ()

    def weighted(self, options: Sequence[T], weights: Sequence[Rational]) -> T:
        return self.inner.weighted(options, weights)

    def chain(self, state: Any, stages: Iterable[Stage]) -> Any:
        stages = list(stages)

        def recording(i: int) -> Stage:
            keep = i > len(stages) - self.length
            return lambda states, choose: (*(states if keep else ()), stages[i](states[-1], choose))

        self.states = self.inner.chain((state,), [recording(i) for i in range(len(stages))])
        return self.states[-1]


def traced(
    definition: Callable[[Chooser], Multiset], length: int, tick: Tick = None
) -> list[tuple[Multiset, tuple[Any, ...]]]:
    """Every outcome, with each way in which the last `length` stages can have gone.

    >>> traced(lambda choose: choose.chain((), [lambda state, choose: (choose("a"),)]), 2)
    [(('a',), ((), ('a',)))]
    """

    def run(choose: Chooser) -> tuple[Multiset, tuple[Any, ...]]:
        tracing = Tracing(choose, length)
        return definition(tracing), tracing.states

    return support(run, tick)
