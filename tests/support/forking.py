"""Running a function of symbols on each of its paths."""

import operator

from paretoproof.proofs_check.engines.symbolic.algebra import Domain, Ring
from paretoproof.proofs_check.engines.symbolic.paths import CURRENT_PATH, paths
from paretoproof.proofs_check.engines.symbolic.solving import Solver
from paretoproof.proofs_check.engines.symbolic.symbols import Symbol

DOMAINS = (Domain.COUNT, Domain.GAP, Domain.FREE)
RELATIONS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)


def every_path(function, domains=DOMAINS):
    found = []
    for path in paths(Solver(Ring(domains), lambda: None), ()):
        token = CURRENT_PATH.set(path)
        found.append((path, function(*(Symbol(x, path) for x in path.ring.variables))))
        CURRENT_PATH.reset(token)
    return found
