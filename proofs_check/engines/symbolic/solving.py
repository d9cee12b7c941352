"""Asking z3 whether some signs can hold together. Where it gives up they may, so a limit cannot cause a proof."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import z3

from ....spec.vectors import rational
from ...solvers.z3_calls import check_sat
from .algebra import COUNT, GAP, Factor, Point, Ring

_STEPS, _MILLISECONDS = 2_000_000, 500
_RELATIONS = {1: "<", 2: "=", 3: "<=", 4: ">", 5: "distinct", 6: ">="}
Conditions = frozenset[tuple[Factor, int]]


class Solver:
    def __init__(self, ring: Ring) -> None:
        self.ring, self._context = ring, z3.Context()
        self._known: dict[Conditions, Point | bool] = {}

    def ask(self, conditions: Iterable[tuple[Factor, int]], whole: str) -> Point | bool:
        """A point that meets them, or else whether there may be one. Variables of the kinds in `whole` are integers."""
        conditions, kinds = list(conditions), self.ring.kinds
        lines = [f"(declare-const x{i} {'Int' if kind in whole else 'Real'})" for i, kind in enumerate(kinds)]
        lines += [f"(assert ({'>' if k == GAP else '>='} x{i} 0))" for i, k in enumerate(kinds) if k in (COUNT, GAP)]
        lines += sorted(f"(assert ({_RELATIONS[signs]} {factor.smtlib} 0))" for factor, signs in conditions)
        linear = all(sum(powers) < 2 for factor, _ in conditions for powers, _ in factor.monomials)
        solver: Any = z3.SimpleSolver(self._context) if linear or whole else z3.SolverFor("QF_NRA", self._context)
        solver.set(rlimit=_STEPS if linear or not whole else _STEPS // 20, ctrl_c=False)
        if not linear:  # its algebraic numbers are not counted in steps
            solver.set(timeout=_MILLISECONDS)
        solver.from_string("\n".join(lines))
        if (answer := solver.check() if linear else check_sat(solver)) != z3.sat:
            return answer == z3.unknown
        model, point = solver.model(), [int(kind == GAP) for kind in kinds]
        for name in model.decls():
            if name.name()[0] == "x":
                if z3.is_algebraic_value(value := model[name]):
                    return True
                point[int(name.name()[1:])] = rational(Fraction(value.as_string()))  # pyright: ignore[reportCallIssue, reportArgumentType]
        return tuple(point)

    def point(self, conditions: Conditions) -> Point | bool:
        """As `ask`, for the variables as they are. Only a proof that there is no point gives False."""
        if conditions not in self._known:
            linear = all(sum(powers) < 2 for factor, _ in conditions for powers, _ in factor.monomials)
            # Real numbers admit more points, and are decidable.
            found = True if linear else self.ask(conditions, "")
            if linear or (found and COUNT in self.ring.kinds and not _is_whole(found, self.ring.kinds)):
                found = self.ask(conditions, COUNT)
            self._known[conditions] = found
        return self._known[conditions]


def _is_whole(point: Point | bool, kinds: str) -> bool:
    return isinstance(point, tuple) and all(x.denominator == 1 for x, kind in zip(point, kinds) if kind == COUNT)
