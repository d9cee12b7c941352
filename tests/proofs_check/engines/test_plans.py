"""How a claim's time is spent: no engine starves a later one, and an `unknown` says what to try."""

from itertools import combinations, count

import pytest

from paretoproof.proofs_check import Model, RuntimeClaim, assume, by_score, check, one_at_a_time, sorted_pool, verify
from paretoproof.proofs_check.engines.drift import engine as drift
from paretoproof.proofs_check.engines.markov import engine as markov
from paretoproof.proofs_check.engines.symbolic import engine as symbolic


def endless(claim, effort):
    for _ in count():
        effort.tick()
    yield


@one_at_a_time
def any_inner(layer, choose):
    return choose(range(1, len(layer) - 1) or range(len(layer)))


@pytest.mark.slow
def test_engines_that_never_end_leave_time_for_the_last(monkeypatch):
    claim = RuntimeClaim("c", "", Model("sms-emoa", 30), at_most=10**5)
    assert verify(RuntimeClaim("warm", "", claim.model, at_most=10**5, engines=["sampling"]))
    monkeypatch.setattr(drift, "examine", endless)
    monkeypatch.setattr(markov, "examine", endless)
    (result,) = verify(claim, timeout=12, jobs=1).results
    assert (result.verdict, result.advice) == ("tested", "")


def test_a_proof_that_never_ends_leaves_the_sizes_that_were_searched(monkeypatch):
    monkeypatch.setattr(symbolic, "examine", endless)
    (result,) = check(Model("sms-emoa", 4, select=any_inner), n="all", timeout=6).results
    assert result.verdict == "unknown"
    assert [e.engine for e in result.evidence if e.verdict == "bounded" and e.partial] == ["explore"]
    assert result.advice == "more time, as with --timeout 60"


def test_a_hopeless_search_says_so_and_gives_way_to_samples(caplog):
    @sorted_pool
    def any_half(objectives, mu, choose):
        return choose(combinations(range(len(objectives)), mu))

    model = Model("nsga2", 8, 6, problem="ojzj", vanilla=True, select=any_half)
    (result,) = check(model, lambda t: len(t.survivors) == 6, timeout=50).results
    assert (result.verdict, result.evidence[-1].engine) == ("tested", "stateful")
    assert "would not end in 50 s" in caplog.text


@pytest.mark.slow
def test_a_slow_rule_is_tested_in_the_time_of_a_hopeless_search():
    @one_at_a_time
    def slow(layer, choose):
        sum(range(30_000))
        return next(i for i in range(1, len(layer)) if layer[i] == layer[i - 1])

    model = Model("nsga2", 12, 30, problem="omm", vanilla=True, select=slow)
    (result,) = check(model, "front-survives", timeout=20).results
    assert (result.verdict, result.scope.startswith("n = 12, μ = 30")) == ("tested", True)


def test_runs_test_only_a_range_with_an_end_and_a_premise_that_they_meet():
    def verdict(predicate="monotone", **ranges):
        return check(Model("sms-emoa", 4), predicate, engine="runs", **ranges).results[0].verdict

    assert [verdict(), verdict(n="all"), verdict(n="2..60")] == ["tested", "unknown", "unknown"]
    assert verdict(lambda t: assume(t.model.n > 4)) == "unknown"


def test_a_hopeless_search_still_finds_a_counterexample_in_the_first_steps():
    (result,) = check(Model("nsga2", 100, 3), timeout=100).results
    assert (result.verdict, result.evidence[-1].engine, len(result.witness.steps)) == ("refuted", "explore", 1)


@pytest.mark.parametrize(
    ("select", "scope", "advice"),
    [
        (by_score(lambda x: (x.previous != x.vector) * float(x.vector[0] + 1)), {"mu": "n+1.."}, "change your code"),
        (by_score(lambda x: x.previous != x.vector), {"mu": "n+1..", "engine": "smt"}, "`threshold --n all`"),
        (any_inner, {"mu": "n+1..", "engine": "symbolic"}, "write the rule with @by_score"),
        (lambda objectives, mu, choose: range(mu), {"mu": 12, "engine": "symbolic"}, "mark the rule with @sorted_pool"),
    ],
)
def test_an_unknown_ends_with_the_thing_to_try_next(select, scope, advice):
    report = check(Model("sms-emoa", 2, problem="omm", vanilla=True, select=select), "front-survives", n="all", **scope)
    assert str(report).splitlines()[-1].startswith(f"  Try next: {advice}")


def test_nsga3_is_searched_with_many_rays_in_as_few_steps_as_with_few():
    def transitions(divisions):
        model = Model("nsga3", 3, 4, problem="omm", vanilla=True, divisions=divisions)
        (result,) = check(model, "front-survives", engine="explore", timeout=60).results
        return result.verdict, result.evidence[0].details["transitions"]

    assert transitions(630) == transitions(6)
