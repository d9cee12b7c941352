"""Each kind of fault that has been shipped, seeded into spec: the harness must notice."""

import inspect
import sys
import textwrap

import pytest
from draws import spec_survivors
from references import check_functions, check_selections

from paretoproof import spec
from paretoproof.proofs_check import Claim, Model, check
from paretoproof.proofs_check.effort import Effort
from paretoproof.proofs_check.smt.engine import examine

# The function, the text to replace, its replacement, and whether the harness must see it on OneTrapZeroTrap too.
MUTANTS = {
    "term overwritten": ("crowding._add_objective", "total + term", "term", False),
    "storage order": (
        "crowding._add_objective",
        "    values = [",
        "    order.sort(key=lambda e: e[0].tag or 0)\n    values = [",
        False,
    ),
    "range of the pool": (
        "survival.select",
        "least_crowded(layer, count, choose)",
        "tuple(m for m in least_crowded(pool, count + 1, choose) if m in layer)[:count]",
        False,
    ),
    "boundary gets 0": (
        "crowding._add_objective",
        "inf if inf in (total, term) else",
        "total if term == inf else",
        True,
    ),
    "smallest kept": ("crowding._cut", "    cut = ", "    scored = [(m, -d) for m, d in scored]\n    cut = ", True),
    "constant objective": ("crowding.spans", " or 1", "", False),
    "layer of one": ("crowding._add_objective", "terms = [inf, ", "terms = [inf if values[1:] else 0, ", False),
    "infinity accepted": ("vectors.exact", "allow_infinite=allow_infinite", "allow_infinite=True", False),
    "rank counts dominators": (
        "dominance.ranks",
        "rank[vector] for",
        "1 + sum(dominates(x, vector) for x in vectors) for",
        False,
    ),
    "singular hyperplane": ("normalisation.nadir", "maximum if plane is None else ", "", True),
    "reference on the boundary": (
        "hypervolume.without_least_contributor",
        "tuple([int(scale * value) for value in h])",
        "tuple(map(min, zip(*points)))",
        True,
    ),
    "reference truncated": (
        "hypervolume._validated",
        "return points, reference",
        "return points, tuple(map(int, reference))",
        False,
    ),
    "copies vanish": (
        "dominance.layers",
        "for m in pool if m.vector in front]",
        "for m in {m.vector: m for m in pool}.values() if m.vector in front]",
        True,
    ),
    "NaN as a value": (
        "vectors.exact_vector",
        '            raise InputError(f"{name} holds NaN")',
        "            value = 0",
        False,
    ),
    "shift changes the choice": ("normalisation.translated", "abs(value - start)", "abs(value)", True),
    "reference not negated": (
        "hypervolume._contributions",
        "    boxes = ",
        "    h = tuple(-value for value in h)\n    boxes = ",
        True,
    ),
}


def forget():
    for name, module in list(sys.modules.items()):
        if name.startswith(("paretoproof.spec", "paretoproof.proofs_check.smt.links")):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


def fails(test):
    try:
        return test() is False
    except (Exception, pytest.fail.Exception):
        return True


def reported_inputs():
    check_functions(spec)
    check_selections(lambda *arguments: set(spec_survivors(*arguments)))


def lemmas():
    return all(check(Model(algorithm, 5)).status == 0 for algorithm in ("sms-emoa", "nsga3", "nsga2"))


def test_the_checks_pass_without_a_mutant():
    assert not fails(reported_inputs)
    assert not fails(lemmas)


@pytest.fixture
def mutate(monkeypatch):
    def apply(place, old, new):
        module, name = place.split(".")
        function = getattr(sys.modules[f"paretoproof.spec.{module}"], name)
        source, namespace = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
        assert old in source
        exec(source.replace(old, new, 1), namespace)
        monkeypatch.setattr(function, "__code__", namespace[name].__code__)
        forget()

    yield apply
    monkeypatch.undo()
    forget()


@pytest.mark.parametrize("name", MUTANTS)
def test_some_check_catches_the_mutant(name, mutate):
    *change, breaks_a_lemma = MUTANTS[name]
    mutate(*change)
    assert fails(reported_inputs)
    assert not breaks_a_lemma or fails(lemmas)


@pytest.mark.parametrize(("name", "algorithm"), [("smallest kept", "nsga2"), ("reference on the boundary", "sms-emoa")])
def test_a_proof_does_not_outlive_the_spec_that_it_is_about(name, algorithm, mutate):
    mutate(*MUTANTS[name][:3])
    first = check(Model(algorithm, 4), n="all", mu="4..", engine="explore").results[0]
    assert first.verdict == "refuted"
    evidence = next(examine(Claim("c", "", "monotone", Model(algorithm, 4), n="all", mu="4.."), Effort()))
    assert "is false of spec" in evidence.scope
