"""The `stateful` engine: Hypothesis plays the adversary who picks the offspring and the ties, against spec and impl."""

import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

from hypothesis import HealthCheck, Phase, Verbosity, configuration, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from ..impl.compiler import cache_folder
from ..impl.rules import InexactError
from ..impl.simulator import Simulator
from ..spec.algorithms import Population, Step, can_start, objection, pool_of, survive
from ..spec.choice import Chooser, Sampler
from ..spec.dominance import layers, pareto_front
from ..spec.errors import LimitReached
from ..spec.model import Model
from ..spec.problems import Bits, masked, with_ones
from ..spec.properties import APPLIES, Property, Transition, transition
from ..spec.variation import can_create, create
from ..spec.vectors import Member, Rational
from .claims import Claim, covered_text, satisfied
from .distrust import RuleWatch
from .effort import Effort, Unsuitable
from .flags import model_text
from .results import Evidence
from .simulation import landscape
from .witness import Witness, bit_string, confirmed

T = TypeVar("T")
HARD_CASES = ("one optimum present", "tied extremes", "an all-equal layer")
MAX_MU = 12
"""Deciding whether survivors are permitted enumerates spec's tie-breaks, which beyond this takes too long."""


class _Stop(Exception):
    """Ends an example with a witness, or with a disagreement between a side and spec."""

    def __init__(self, finding: Witness | str) -> None:
        self.finding = finding


class _Violation(_Stop):
    """Its own type keeps Hypothesis from shrinking one kind of finding into the other."""


class _Adversary(Chooser):
    """Lets Hypothesis make, and shrink, spec's choices."""

    def __init__(self, data: st.DataObject) -> None:
        self.data = data

    def weighted(self, options: Sequence[T], weights: Sequence[Rational]) -> T:
        possible = [option for option, weight in zip(options, weights) if weight]
        return possible[self.data.draw(st.integers(0, len(possible) - 1))]


def hypothesis_settings(**chosen: Any) -> settings:
    """Seeded runs that print nothing and leave nothing in the user's folder."""
    if vars(configuration).get("__hypothesis_home_directory") is None:
        configuration.set_hypothesis_home_dir((cache_folder() or Path(tempfile.mkdtemp())) / "hypothesis")
    quiet = {"database": None, "deadline": None, "verbosity": Verbosity.quiet, "report_multiple_bugs": False}
    return settings(**quiet, derandomize=False, suppress_health_check=cast(Any, list(HealthCheck)), **chosen)


def _cases(t: Transition) -> Iterator[str]:
    ones = [x.ones for x in t.pool]
    inner = [count for count in ones if 0 < count < t.model.n]
    if len(t.pool) > len(t.survivors):
        yield "someone lost"
        if (0 in ones) != (t.model.n in ones):
            yield HARD_CASES[0]
        if len(set(inner)) > 1 and (inner.count(min(inner)) > 1 or inner.count(max(inner)) > 1):
            yield HARD_CASES[1]
        if any(len(layer) > 1 == len(set(layer)) for layer in layers([Member(x.vector) for x in t.pool])):
            yield HARD_CASES[2]


def _broken_invariant(model: Model, t: Transition) -> str | None:
    vectors = [x.vector for x in t.survivors]
    if model.fixed_size and len(vectors) != model.mu:
        return f"{len(vectors)} survivors instead of {model.mu}"
    if not model.fixed_size and len(pareto_front(vectors)) != len(vectors):
        return "one member weakly dominates another"
    if model.dedup != "none":
        before = Counter(x.bits for x in t.population)
        if any(copies > max(before[x], 1) for x, copies in Counter(x.bits for x in t.survivors).items()):
            return "a duplicate entered the population"
    return None


def machine(
    model: Model, predicate: Property, side: str, met: Counter[str], effort: Effort
) -> type[RuleBasedStateMachine]:
    """A state machine that steps `side` (spec or impl) and counts in `met` the hard cases that it reaches."""
    n, watch = model.n, RuleWatch(model)
    simulator = Simulator(model, problem=landscape(model)) if side == "impl" else None
    low, high = (0, n) if model.start == "uniform" else (1, n - 1)

    def string(ones: int, turn: int) -> Bits:
        bits = with_ones(n, ones)
        return masked(bits[turn:] + bits[:turn], model.mask)

    def counts(first: int, last: int) -> st.SearchStrategy[int]:
        return st.sampled_from([first, last, min(first + 1, last), max(last - 1, first)]) | st.integers(first, last)

    turns, seeds = st.integers(0, n - 1), st.integers(0, 2**32)
    starters = st.builds(string, counts(low, high), turns)
    proposals = st.tuples(st.sampled_from(["twin", "any", "flip", "copy"]), st.integers(0, 63), counts(0, n), turns)

    class Machine(RuleBasedStateMachine):
        population: Population
        steps: list[Step]

        @initialize(strings=st.lists(starters, min_size=1, max_size=model.mu))
        def start(self, strings: list[Bits]) -> None:
            self.population, self.steps = tuple((strings * model.mu)[: model.mu]), []
            assert can_start(model, self.population)

        def _child(self, kind: str, index: int, ones: int, turn: int) -> Bits:
            x = self.population[index % len(self.population)]
            # A flip goes towards the wanted number of ones, or local mutation would seldom reach an optimum.
            helpful = [i for i, bit in enumerate(masked(x, model.mask)) if bit == (ones < model.ones(x))] or [turn]
            i = turn if kind == "flip" else helpful[turn % len(helpful)]
            flipped = (*x[:i], 1 - x[i], *x[i + 1 :])
            child = {"copy": x, "twin": string(model.ones(x), turn), "any": string(ones, turn), "flip": flipped}[kind]
            return child if can_create(model, self.population, child) else flipped

        @rule(wishes=st.lists(proposals, min_size=1, max_size=model.brood), data=st.data())
        def adversarial_offspring(self, wishes: list[tuple[str, int, int, int]], data: st.DataObject) -> None:
            offspring = tuple(self._child(*wish) for wish in (wishes * model.brood)[: model.brood])
            if all(can_create(model, self.population, child) for child in offspring):
                self._take(offspring, data)

        @rule(data=st.data())
        def own_offspring(self, data: st.DataObject) -> None:
            self._take(None, data)

        def _take(self, offspring: Population | None, data: st.DataObject) -> None:
            if effort.remaining < 0:
                return
            if simulator:
                simulator.reseed(data.draw(seeds))
                offspring, kept = simulator.step(self.population, offspring)
            else:
                if offspring is None:
                    sampler = Sampler(data.draw(seeds))
                    offspring = tuple(create(model, self.population, sampler) for _ in range(model.brood))
                if model.select:
                    watch.inspect([model.evaluate(x) for x in pool_of(model, self.population, offspring)])
                kept = survive(model, self.population, offspring, _Adversary(data))
            step = Step(self.population, offspring, kept)
            self.population, t = kept, transition(model, step)
            self.steps.append(step)
            met.update(["transitions", *_cases(t), *["hypothesis met"] * APPLIES.get(predicate, bool)(t)])
            if reason := _broken_invariant(model, t) or (simulator and objection(model, step, effort.tick)):
                shown = (f"{key} {' '.join(map(bit_string, strings))}" for key, strings in step._asdict().items())
                raise _Stop(f"{side} disagrees with the definition: {reason} ({'; '.join(shown)})")
            if not satisfied(predicate, t):
                raise _Violation(Witness(model, tuple(self.steps), predicate))

    return Machine


def _needed(model: Model) -> tuple[str, ...]:
    """The cases without which a pass would mean little, as far as this model can reach them at all."""
    if model.problem != "otzt" or model.n < 4:
        return ("someone lost", "hypothesis met")
    return (*HARD_CASES[: 3 if model.fixed_size and model.mu > 2 else 1], "hypothesis met")


def _side(claim: Claim, models: list[Model], side: str, effort: Effort) -> Evidence:
    met: Counter[str] = Counter()
    examples = max((200 if effort.full else 30 if claim.endless else 100) // len(models), 10)
    options = hypothesis_settings(max_examples=examples, stateful_step_count=10, phases=[Phase.generate, Phase.shrink])
    details: dict[str, Any] = {"side": side, "seed": effort.seed}
    missed: list[str] = []
    try:
        # A short run can miss a hard case by chance, so it is extended before giving up.
        for extension in range(5):
            for model in models:
                built = machine(model, claim.predicate, side, met, effort)
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", module="hypothesis")
                    run_state_machine_as_test(seed(effort.seed + (extension << 64))(built), settings=options)
                effort.tick()
            if not (missed := [case for case in _needed(models[-1]) if not met[case]]):
                break
    except _Stop as stop:
        if isinstance(stop.finding, str):
            return Evidence("stateful", "unknown", stop.finding, blocking=True, details=details)
        witness = confirmed(stop.finding)
        return Evidence(
            "stateful", "refuted", f"{model_text(witness.model)}; on {side}", witness=witness, details=details
        )
    except InexactError as error:
        return Evidence("stateful", "unknown", f"impl cannot take part: {error}", details=details)
    except Exception:
        effort.tick()  # steps that stop at the time limit look flaky to Hypothesis
        raise
    details |= {case: met[case] for case in ("transitions", *HARD_CASES)}
    scope = f"{side}, {covered_text(models)}: {met['transitions']:,} transitions, seed {effort.seed}"
    if missed:
        return Evidence("stateful", "unknown", f"{scope}; never met: {', '.join(missed)}", details=details)
    scope += "; " + ", ".join(f"{case} {met[case]}×" for case in HARD_CASES)
    return Evidence("stateful", "tested", scope, partial=claim.endless, details=details)


def examine(claim: Claim, effort: Effort) -> Iterator[Evidence]:
    models = list(claim.instances(more_n=3))
    models = models[-1:] if claim.endless else models
    compiled = claim.model.select is None and all(model.mu <= MAX_MU for model in models)
    if len(models) > 200:
        raise Unsuitable("it takes at most 200 combinations of n and μ")
    for side in ("spec", "impl") if compiled else ("spec",):
        try:
            yield (evidence := _side(claim, models, side, effort))
        except LimitReached as limit:
            yield (evidence := Evidence("stateful", "unknown", f"{side}: {limit}"))
        if evidence.verdict == "refuted":
            return
