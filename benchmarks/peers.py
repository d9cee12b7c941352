"""Our problems in other libraries, each driven as fast as we could make it.

Each function runs a number of generations and returns the offspring created, rejected duplicates included.
"""

import math
import random
from importlib import import_module

import numpy as np


def negated_otzt(X):
    n, ones = X.shape[1], X.sum(axis=1)
    return -np.column_stack([np.where(ones == 0, n + 1, ones), np.where(ones == n, n + 1, n - ones)]).astype(float)


def negated_blocks(X):
    """OneMinMax in two blocks."""
    ones = X.reshape(len(X), 2, -1).sum(axis=2)
    return -np.column_stack([ones, X.shape[1] // 2 - ones]).astype(float)


def deap(algorithm, n, mu, generations):
    """`bytearray` genotypes, geometric skips between flips, and the divide-and-conquer sort."""
    from deap import base, tools

    class Fitness(base.Fitness):
        weights = (1.0, 1.0)

    class Individual(bytearray):
        __slots__ = ("fitness",)

    def evaluated(x):
        ones = x.count(1)
        x.fitness = Fitness((ones or n + 1, n - ones or n + 1))
        return x

    stay = math.log(1 - 1 / n)
    population = [evaluated(Individual(random.getrandbits(1) for _ in range(n))) for _ in range(mu)]
    for _ in range(generations):
        pool, seen = list(population), set(map(bytes, population))
        for parent in random.choices(population, k=mu):
            child, i = Individual(parent), -1
            while (i := i + 1 + int(math.log(1 - random.random()) / stay)) < n:
                child[i] ^= 1
            if (key := bytes(child)) not in seen:
                seen.add(key)
                pool.append(evaluated(child))
        population = tools.selSPEA2(pool, mu) if algorithm == "spea2" else tools.selNSGA2(pool, mu, nd="log")
    return mu * generations


def pymoors(algorithm, n, mu, generations):
    """It breeds until it has μ new strings and reports no count, so it is credited with the expected rejects."""
    library = import_module("pymoors")
    getattr(library, algorithm.capitalize())(
        sampler=library.RandomSamplingBinary(),
        crossover=library.SinglePointBinaryCrossover(),
        mutation=library.BitFlipMutation(gene_mutation_rate=1 / n),
        fitness_fn=negated_otzt,
        duplicates_cleaner=library.ExactDuplicatesCleaner(),
        num_vars=n,
        population_size=mu,
        num_offsprings=mu,
        num_iterations=generations,
        mutation_rate=1.0,
        crossover_rate=0.0,
        verbose=False,
        seed=1,
    ).run()
    return mu * generations / (1 - (1 - 1 / n) ** n)


def pymoo(algorithm, n, mu, generations, objectives=negated_otzt):
    """Vectorised evaluation and mutation, and duplicates found by hashing bytes and not by distances."""
    from pymoo.algorithms.moo import nsga2, nsga3, sms, spea2
    from pymoo.core.duplicate import DuplicateElimination
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.operators.selection.rnd import RandomSelection

    created = 0

    class Trap(Problem):
        def _evaluate(self, X, out, *args, **kwargs):
            out["F"] = objectives(X)

    class Flips(Mutation):
        def _do(self, problem, X, random_state=None, **kwargs):
            nonlocal created
            created += len(X)
            X = X.copy()
            X.flat[random_state.integers(X.size, size=random_state.binomial(X.size, 1 / n))] ^= True
            return X

    class Hashed(DuplicateElimination):
        def _do(self, pop, other, is_duplicate):
            seen = set() if other is None else {member.X.tobytes() for member in other}
            for i, member in enumerate(pop):
                is_duplicate[i] |= (key := member.X.tobytes()) in seen
                seen.add(key)
            return is_duplicate

    make, own = {
        "nsga2": (nsga2.NSGA2, {}),
        "nsga3": (nsga3.NSGA3, {"ref_dirs": np.eye(2)}),
        "sms-emoa": (sms.SMSEMOA, {"n_offsprings": 1}),
        "spea2": (spea2.SPEA2, {"survival": spea2.SPEA2Survival()}),
    }[algorithm]
    operators = {"selection": RandomSelection(), "crossover": UniformCrossover(prob=0), "mutation": Flips()}
    duplicates = objectives is negated_otzt and Hashed()
    instance = make(pop_size=mu, sampling=BinaryRandomSampling(), eliminate_duplicates=duplicates, **operators, **own)
    problem = Trap(n_var=n, n_obj=objectives(np.zeros((1, n))).shape[1], xl=0, xu=1, vtype=bool)
    instance.setup(problem, termination=("n_gen", generations + 1), seed=1)
    instance.run()
    return created


def pygmo(algorithm, n, mu, generations):
    """Batched evaluation. Its mutation redraws a bit, so twice the rate flips as many."""
    library = import_module("pygmo")

    class Trap:
        def fitness(self, x):
            return negated_otzt(x[None])[0]

        def batch_fitness(self, flat):
            return negated_otzt(flat.reshape(-1, n)).ravel()

        def get_bounds(self):
            return [0] * n, [1] * n

        def get_nobj(self):
            return 2

        def get_nix(self):
            return n

    batch, nsga = library.bfe(library.member_bfe()), library.nsga2(gen=generations, cr=0.0, m=2 / n, seed=1)
    nsga.set_bfe(batch)
    library.algorithm(nsga).evolve(library.population(Trap(), mu, b=batch, seed=1))
    return mu * generations
