"""Following a computation on every path, and then attacking each path with real runs.

A computation is shown to hold if it holds on every path that z3 cannot rule out, no value leaks on any, and no real run
contradicts one. The real runs are a second line of defence, except against rounding, for which they are the only one.
"""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from functools import partial
from random import Random
from typing import NamedTuple, Protocol, cast

from ....spec.choice import Chooser, counting_down, support
from ....spec.errors import InputError, LimitReached
from ....spec.scope import within
from ....spec.vectors import Rational
from ...claims.effort import Effort, Unsuitable
from ...usercode.purity import NotAFunction
from .algebra import Domains, Point, Quotient, Ring
from .paths import Path, Pick, PlainVector, Repeating, Stop, paths
from .points import smallest, spread
from .solving import Conditions, Solver
from .symbols import Symbol, fractions_of_symbols, quotient_of
from .watching import Watch

_POINTS_A_PATH = 7
"""One for each magnitude of n. A path on which a real run may go otherwise gets its share of a larger number."""
_MOST_REAL_CHOICES = 200
_ENOUGH_FAILURES = 20


class Ending(NamedTuple):
    """How one run of a computation ends."""

    holds: bool | None
    """None where its premise is not met."""
    trace: Hashable = None
    """Anything else on which a run on symbols and one on numbers must agree."""


class Computation(Protocol):
    """It is handed symbols or numbers alike, and raises `Stop` for values that it does not speak of."""

    @property
    def domains(self) -> Domains: ...

    def size(self, x: Sequence[Rational]) -> Rational:
        """n."""
        ...

    def run(self, x: Sequence[Rational], choose: Chooser) -> Ending: ...

    def describe(self, point: Point) -> str: ...


@dataclass
class PathCounts:
    """What some paths have shown."""

    paths: int = 0
    repeated: int = 0
    """The paths that were also run on numbers."""
    real_runs: int = 0
    largest_n: int = 0
    premise_met: int = 0
    """The paths on which a real run met the premise."""
    rounds: bool = False

    @property
    def text(self) -> str:
        repeated = f"{self.repeated:,} of them repeated on numbers"
        return (
            f"{self.paths:,} paths through the code, {repeated} in {self.real_runs:,} runs up to n = {self.largest_n:,}"
        )

    def to_json(self) -> dict[str, int]:
        return {name: count for name, count in asdict(self).items() if name != "rounds"}

    def add(self, other: "PathCounts") -> None:
        self.paths += other.paths
        self.repeated += other.repeated
        self.real_runs += other.real_runs
        self.largest_n = max(self.largest_n, other.largest_n)
        self.premise_met += other.premise_met
        self.rounds |= other.rounds


@dataclass
class Findings:
    """The computation holds if there is neither a failure nor a doubt."""

    counts: PathCounts = field(default_factory=PathCounts)
    failures: list[Point] = field(default_factory=list)
    """Where a real run fails."""
    doubt: str = ""
    """Why some path is not known to hold."""
    applications: list[Point] = field(default_factory=list)
    """Where a real run meets the premise."""
    followed: Sequence["Followed"] = ()


class Followed(NamedTuple):
    path: Path
    n: Quotient
    ending: Ending | InputError

    @property
    def fails(self) -> bool:
        return isinstance(self.ending, InputError) or self.ending.holds is False

    @property
    def is_exact(self) -> bool:
        """Whether a real run at a point of the path has to go just as the path did."""
        return not (self.path.rounds or self.path.unordered_at)

    @property
    def doubt(self) -> str:
        if isinstance(self.ending, InputError):
            return f"{self.ending}, on a path that was not ruled out"
        if self.path.unordered_at:
            advice = "a proof must hold for every order, so sort it or use a list"
            return f"{self.path.unordered_at}: the property fails if this set is gone through in some order; {advice}"
        return "the property fails on a path that was neither ruled out nor confirmed in whole numbers"


class Follower:
    """For computations that call these functions of a user's."""

    def __init__(self, code: Iterable[object], effort: Effort) -> None:
        self._watch, self._effort = Watch(code), effort
        self._solvers: dict[Domains, Solver] = {}

    def _on_symbols(self, computation: Computation, path: Path) -> Followed | None:
        """None if no input takes the path."""
        x = cast(list[Rational], [Symbol(variable, path) for variable in path.ring.variables])

        def work() -> Followed:
            n = quotient_of(cast(Symbol, computation.size(x)))
            try:
                return Followed(path, n, computation.run(x, path))
            except InputError as error:
                return Followed(path, n, error)

        found = None
        with suppress(Stop), within(None):  # no cache may carry one path's answers to the next
            found = self._watch.run(path, work)
        if path.leak:
            raise path.leak
        return found

    def _every_path(self, computation: Computation, lookalikes: Sequence[PlainVector] = ()) -> list[Followed]:
        found: list[Followed] = []
        lengths: set[int] = set()
        for path in paths(self._solvers[computation.domains], lookalikes):
            self._effort.tick()
            if followed := self._on_symbols(computation, path):
                found.append(followed)
            # A dict may have missed that a vector equals a plain tuple, so all paths are taken again, knowing those.
            lengths |= path.hashed_lengths
            plain = self._watch.plain_tuples if lengths else ()
            if new := [each for each in plain if len(each) in lengths and each not in lookalikes]:
                return self._every_path(computation, [*lookalikes, *new])
        return found

    def follow(self, computation: Computation, runs: int, below: int | None = None) -> Findings:
        """It raises `Unsuitable` at a leak.

        The paths on which a real run may go otherwise share about so many `runs`. With `below`, only failures at a
        smaller n are looked for.
        """
        if (domains := computation.domains) not in self._solvers:
            self._solvers[domains] = Solver(Ring(domains), self._effort.check_clock)
        with fractions_of_symbols(), self._watch.over_paths():
            followed = self._every_path(computation)
        open_ones = sum(each.fails or not each.is_exact for each in followed)
        attack = _Attack(computation, max(runs // max(open_ones, 1), _POINTS_A_PATH), below, self._effort)
        for each in followed:
            attack.on(each)
        return replace(attack.findings, followed=followed)


class _Attack:
    """Real runs of one computation, at points of each of its paths."""

    def __init__(self, computation: Computation, share: int, below: int | None, effort: Effort) -> None:
        self.computation, self.share, self.below, self.effort = computation, share, below, effort
        self.findings, self._generator = Findings(), Random(effort.seed)
        self._attacked: set[tuple[Conditions, tuple[Pick, ...], bool]] = set()
        self._spread: dict[tuple[Conditions, int], list[Point]] = {}

    def _points(self, followed: Followed) -> list[Point]:
        """Paths that differ only in their choices share them, so that each choice is tried at each point."""
        path, n, _ = followed
        count = self.share if followed.fails or not followed.is_exact else _POINTS_A_PATH
        if (key := (path.conditions, count)) not in self._spread or followed.fails:
            least = smallest(path, n, self.below) if followed.fails else None
            start = least or (None if followed.fails and self.below else path.point)
            self._spread[key] = list(spread(path, start, n, count, self._generator)) if start else []
        return [point for point in self._spread[key] if self.below is None or n.at(point) < self.below]

    def _agrees(self, followed: Followed, point: Point) -> tuple[Ending, bool]:
        choose = Repeating(followed.path.picks)
        ending = self.computation.run(point, choose)
        return ending, choose.agrees and ending == followed.ending

    def _fails_somehow(self, point: Point) -> bool:
        """Off the path its choices mean nothing, so all are tried."""
        with suppress(LimitReached):
            endings = support(partial(self.computation.run, point), counting_down(_MOST_REAL_CHOICES))
            return any(ending.holds is False for ending in endings)
        self.effort.tick()
        return False

    def _has_to_agree(self, followed: Followed, point: Point, *, first: bool) -> bool:
        """After a disagreement. Rounding is no excuse if fractions, which do not round, disagree too."""
        if followed.fails or followed.path.unordered_at:
            return False
        return followed.is_exact or (first and not self._agrees(followed, tuple(map(Fraction, point)))[1])

    def _at(self, followed: Followed, point: Point, *, first: bool) -> None:
        findings = self.findings
        ending, agrees = self._agrees(followed, point)
        if ending.holds is False or (not agrees and self._fails_somehow(point)):
            findings.failures.append(point)
        elif not agrees and self._has_to_agree(followed, point, first=first):
            where = self.computation.describe(point)
            raise Unsuitable(f"the code behaves otherwise on numbers than on symbols, for {where}")
        elif ending.holds and first:
            findings.counts.premise_met += 1
            findings.applications.append(point)

    def _is_new(self, followed: Followed) -> bool:
        """Paths that differ only in the order of a set have the same real runs."""
        key = followed.path.conditions, tuple(followed.path.picks), followed.fails
        is_new = key not in self._attacked or not followed.path.unordered_at
        self._attacked.add(key)
        return is_new

    def on(self, followed: Followed) -> None:
        findings = self.findings
        before = len(self.findings.failures)
        path = followed.path
        points = self._points(followed) if self._is_new(followed) else []
        largest = max((int(followed.n.at(point)) for point in points), default=0)
        findings.counts.add(PathCounts(1, path.point is not None, len(points), largest, 0, path.rounds))
        if followed.fails:
            findings.doubt = followed.doubt
        for number, point in enumerate(points):
            self.effort.tick()
            try:
                # At the first point the boundary also sees to it that each question has one answer.
                with within(None) if number else nullcontext():
                    self._at(followed, point, first=not number)
            except NotAFunction:
                raise
            except InputError as error:
                findings.doubt = f"{error}, for {self.computation.describe(point)}"
            except Stop:
                raise Unsuitable("the code rules out on numbers what it allows on symbols") from None
            if len(findings.failures) >= before + _ENOUGH_FAILURES:
                break
