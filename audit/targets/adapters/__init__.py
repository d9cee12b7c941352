"""The libraries that `audit` can call.

An adapter is `name(objectives, mu, rng, divisions)` and minimises; one that takes `maximise` can use the library's own
switch. Each imports what it needs itself, because its source is printed as the snippet that reproduces a finding.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module, metadata
from inspect import signature
from typing import Any

from ....proofs_check.output.files import FORMAT
from ....proofs_check.output.printing import Printable, Printout
from ....spec.errors import InputError
from . import deap, jmetalpy, optuna, platypus, pygmo, pymoo


@dataclass(frozen=True)
class Library:
    """One algorithm of one library."""

    name: str
    package: str
    module: str
    call: str
    """What is called, in the library's own terms."""
    adapter: Callable[..., Any]

    @property
    def algorithm(self) -> str:
        return self.name.partition(":")[2]

    @property
    def version(self) -> str | None:
        """None if it is not installed."""
        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError:
            return None

    @property
    def can_maximise(self) -> bool:
        return "maximise" in signature(self.adapter).parameters

    def settings(self, divisions: int) -> dict[str, int]:
        return {"divisions": divisions} if "divisions" in signature(self.adapter).parameters else {}

    def load(self, divisions: int) -> Callable[..., Any]:
        try:
            import_module(self.module)
        except Exception as error:  # a broken installation can raise anything
            raise InputError(f"cannot import {self.module} ({error}); try pip install {self.package}") from None
        return partial(self.adapter, **self.settings(divisions))

    def to_json(self) -> dict[str, str | None]:
        return {"name": self.name, "call": self.call, "version": self.version, "install": f"pip install {self.package}"}


LIBRARIES = {
    library.name: library
    for library in (
        Library("pymoo:nsga2", "pymoo", "pymoo.algorithms.moo.nsga2", "RankAndCrowding", pymoo.nsga2),
        Library("pymoo:nsga3", "pymoo", "pymoo.algorithms.moo.nsga3", "ReferenceDirectionSurvival", pymoo.nsga3),
        Library(
            "pymoo:sms-emoa",
            "pymoo",
            "pymoo.algorithms.moo.sms",
            "LeastHypervolumeContributionSurvival",
            pymoo.sms_emoa,
        ),
        Library("pymoo:spea2", "pymoo", "pymoo.algorithms.moo.spea2", "SPEA2Survival(normalize=False)", pymoo.spea2),
        Library("deap:nsga2", "deap", "deap.tools", "selNSGA2", deap.nsga2),
        Library("deap:nsga3", "deap", "deap.tools", "selNSGA3", deap.nsga3),
        Library("deap:spea2", "deap", "deap.tools", "selSPEA2", deap.spea2),
        Library("jmetalpy:nsga2", "jmetalpy", "jmetal.algorithm.multiobjective", "NSGAII.replacement", jmetalpy.nsga2),
        Library("jmetalpy:nsga3", "jmetalpy", "jmetal.algorithm.multiobjective", "NSGAIII.replacement", jmetalpy.nsga3),
        Library(
            "jmetalpy:sms-emoa", "jmetalpy", "jmetal.algorithm.multiobjective", "SMSEMOA.replacement", jmetalpy.sms_emoa
        ),
        Library("jmetalpy:spea2", "jmetalpy", "jmetal.algorithm.multiobjective", "SPEA2.replacement", jmetalpy.spea2),
        Library("platypus:nsga2", "platypus-opt", "platypus", "nondominated_truncate", platypus.nsga2),
        Library("platypus:nsga3", "platypus-opt", "platypus", "NSGAIII._reference_point_truncate", platypus.nsga3),
        Library("platypus:spea2", "platypus-opt", "platypus", "SPEA2._truncate", platypus.spea2),
        Library("optuna:nsga2", "optuna", "optuna", "NSGAIIElitePopulationSelectionStrategy", optuna.nsga2),
        Library("optuna:nsga3", "optuna", "optuna", "NSGAIIIElitePopulationSelectionStrategy", optuna.nsga3),
        Library("pygmo:nsga2", "pygmo", "pygmo", "select_best_N_mo", pygmo.nsga2),
    )
}


class Libraries(Printable):
    """The result of `audit --list`."""

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, "targets": [library.to_json() for library in LIBRARIES.values()]}

    def show(self, out: Printout) -> None:
        rows = (
            (each.name, each.version or f"missing: pip install {each.package}", each.call)
            for each in LIBRARIES.values()
        )
        out.table(("target", "version", "what is called"), rows)


def find_library(name: str) -> Library:
    if name not in LIBRARIES:
        raise InputError(f"unknown target {name!r}; give file.py:name, or one of {', '.join(LIBRARIES)}")
    if (library := LIBRARIES[name]).version is None:
        raise InputError(f"{name} needs its library: pip install {library.package}")
    return library
