"""Whether a run can still finish: the check of a trap's witness, which shares nothing with the Markov chain's steps."""

from ...spec.algorithms import Population
from ...spec.choice import Tick
from ...spec.model import Model
from ..reductions.alphabets import Alphabet, Listed, coarsest
from ..reductions.space import Space


def _reaches_the_front(alphabet: Alphabet, population: Population, tick: Tick) -> bool:
    space, goal = Space(alphabet, tick), alphabet.model.front
    letters = list(map(alphabet.letter, population))
    pending = [tuple(letters if space.ordered else sorted(letters))]
    seen, pools = set(pending), set()
    while pending:
        state = pending.pop()
        if goal <= {space.vectors[letter] for letter in state}:
            return True
        for brood in space.broods(state):
            if (pool := space.pool(state, brood)) not in pools:
                pools.add(pool)
                fresh = space.survivors(state, brood).keys() - seen
                seen |= fresh
                pending += sorted(fresh)
    return False


def can_finish(model: Model, population: Population, tick: Tick) -> bool:
    """Whether some sequence of steps leads to a population that covers the Pareto front.

    Letters have a step for every real step, so if they cannot finish, no run can. Otherwise single strings decide.
    """
    if model.fixed_size and model.mu < model.definition.front_size(model.n):
        return False
    letters = coarsest(model)
    return _reaches_the_front(letters, population, tick) and _reaches_the_front(
        Listed(model, grouped=False), population, tick
    )
