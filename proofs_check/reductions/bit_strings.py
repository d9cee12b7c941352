"""Turning a trace over letters into real bit strings that the model's variation can produce."""

from collections.abc import Callable, Sequence
from random import Random

from ...spec.algorithms import Population, Step, pool_of, survive
from ...spec.choice import Sampler, support
from ...spec.rule import MultisetRule
from ...spec.variation import can_create, create
from .alphabets import Alphabet, Letters

_ATTEMPTS = 30
Move = tuple[Letters, Letters]
"""The offspring that enter the pool, and the survivors."""


def _offspring(alphabet: Alphabet, population: Population, wanted: Letters, generator: Random) -> Population | None:
    model, offspring = alphabet.model, []

    def admitted(child: tuple[int, ...]) -> bool:
        return len(pool_of(model, population, [*offspring, child])) > len(population) + len(offspring)

    for letter in wanted:
        parents = sorted(population, key=lambda x: abs(model.ones(x) - model.ones(alphabet.example(letter))))
        tries = (alphabet.near(generator.choice(parents[: 1 + i // 4]), letter, generator) for i in range(40))
        child = next((x for x in tries if admitted(x) and can_create(model, population, x)), None)
        if child is None:
            return None
        offspring.append(child)
    if len(offspring) == model.brood:
        return tuple(offspring)
    # The rest of the generation is duplicates.
    drawn = (create(model, population, Sampler(generator.getrandbits(32))) for _ in range(40))
    for source in ([*population, *offspring], drawn):
        for child in source:
            if not admitted(child) and can_create(model, population, child):
                return (*offspring, *[child] * (model.brood - len(offspring)))
    return None


def _survivors(
    alphabet: Alphabet, population: Population, offspring: Population, wanted: Letters, generator: Random
) -> Population | None:
    model = alphabet.model
    if not isinstance(model.rule, MultisetRule):
        order = tuple if model.rule.sees_order else sorted
        possible = support(lambda choose: survive(model, population, offspring, choose))
        matching = [kept for kept in possible if order(map(alphabet.letter, kept)) == order(wanted)]
        return generator.choice(matching) if matching else None
    pool = pool_of(model, population, offspring)
    letters, rows = [alphabet.letter(x) for x in pool], []
    for letter in sorted(set(wanted)):
        rows += generator.sample([row for row, own in enumerate(letters) if own == letter], wanted.count(letter))
    return tuple(pool[row] for row in sorted(rows))


def on_bit_strings(
    alphabet: Alphabet, start: Letters, moves: Sequence[Move], accept: Callable[[Step], bool] = lambda last: True
) -> tuple[Step, ...] | None:
    """Steps on bit strings that spell the trace and end as `accept` wants, or None if a seeded search finds none."""
    generator = Random(0)
    for attempt in range(_ATTEMPTS):
        # Copies leave the most strings free for offspring, so they are tried first.
        population = tuple(alphabet.example(letter) for letter in start)
        if attempt % 3:
            population = tuple(alphabet.near(population[0], letter, generator) for letter in start)
        steps: list[Step] = []
        for entering, staying in moves:
            offspring = _offspring(alphabet, population, entering, generator)
            kept = offspring and _survivors(alphabet, population, offspring, staying, generator)
            if not offspring or not kept:
                break
            steps.append(Step(population, offspring, kept))
            population = kept
        else:
            if accept(steps[-1]):
                return tuple(steps)
    return None
