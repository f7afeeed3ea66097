"""What the constraints outside a code wish for, and how they complete one of its words."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from circuitsat.engines.parity.code import Code
from circuitsat.engines.polish.landscape import Landscape
from circuitsat.engines.polish.layout import Layout
from circuitsat.engines.polish.polisher import SECONDS_PER_VISIT
from circuitsat.engines.polish.walk import HybridWalk
from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.terms import SIMD_WIDTH, build_objective
from circuitsat.model.arrays import Array, Assignment, FloatArray, IntArray, ints
from circuitsat.model.hybrid import Hybrid
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.lowerings.discrete import as_cnf
from circuitsat.transform.source import Source

# Metropolis passes that let a walk forget its start, and those that its marginals then average.
_SETTLING_PASSES, _SAMPLED_PASSES = 10, 30
# In mean weights. Each wish draws its own temperature; without a start, the walk is melted first.
_COLDEST, _HOTTEST, _MELTED = 0.1, 0.3, 0.6

# The entropy beyond the XORs' rank that the mean field's points aim at, spread over a batch.
_FEWEST_SPARE_BITS, _MOST_SPARE_BITS = 12, 40
# At full entropy a point wishes for nothing, so it takes at most this share of the free bits.
_MOST_SPARE_SHARE = 0.75
# A batch of points is shaken by fields of this size, and then settles in damped iterations.
_ITERATIONS, _DAMPING, _SHAKE = 50, 0.45, 3.5
_FIRST_COLDNESS, _COLDNESS_RANGE = 3, (0.1, 100)
# Keeps every chance off 0 and 1 in float32, so that its logarithm is finite.
_STRONGEST_FIELD = 12
_SECONDS_PER_ITERATION, _SECONDS_PER_COORDINATE = 4e-5, 1e-8

# A sample that is not found quickly is not worth having.
_SAMPLES_PER_WISH, _CONFLICTS = 12, 300
# The assumptions grow by a step after a model and shrink to a share after a failure.
_ASSUMPTION_STEP, _ASSUMPTION_SHARE = 2, 0.75
_SECONDS_PER_LIFTED_VARIABLE = 1e-7


class Guide(ABC):
    @property
    @abstractmethod
    def seconds(self) -> float:
        """Nominal seconds spent so far."""

    @abstractmethod
    def wish(self, start: Assignment | None) -> tuple[Array, Assignment] | None:
        """Each variable's chance of being true, and one assignment; ``None`` if it has no idea."""

    def complete(self, values: Assignment) -> Assignment:
        """Adapt the variables outside the code to those in it, as far as this guide can."""
        return values


class WalkGuide(Guide):
    """Samples the neighbourhood of a solution by local search. For long sums and for costs."""

    def __init__(self, rest: Hybrid, random: np.random.Generator) -> None:
        self._random = random
        self._land = Landscape(Layout(rest))
        self._walk = HybridWalk(self._land, int(random.integers(2**62)))
        self._size = len(rest.literals)

    @property
    def seconds(self) -> float:
        return self._land.work * SECONDS_PER_VISIT

    def wish(self, start: Assignment | None) -> tuple[Array, Assignment] | None:
        walk, land = self._walk, self._land
        walk.start(land.assignment() if start is None else start)
        walk.repair(_SAMPLED_PASSES * self._size, np.inf)
        walk.start(walk.best_assignment())
        temperature = self._random.uniform(_COLDEST, _HOTTEST)
        walk.anneal(_SETTLING_PASSES, _MELTED if start is None else temperature, temperature)
        return walk.marginals(_SAMPLED_PASSES, temperature), land.assignment()


class MeanFieldGuide(Guide):
    """Finds points that are expected to violate little, yet have the entropy to solve the XORs.

    Each XOR costs one bit. The iteration follows the gradient of the continuous objective, at a
    temperature that it steers until a few spare bits are left. For short constraints, whose
    gradients do not vanish.
    """

    seconds = 0.0

    def __init__(self, rest: Hybrid, code: Code, random: np.random.Generator) -> None:
        self._variables, self._random = code.variables, random
        self._objective = build_objective(rest)
        self._backend = CpuBackend(self._objective)
        self._weights = np.ones((rest.num_constraints, 1), np.float32)
        spare = np.linspace(_FEWEST_SPARE_BITS, _MOST_SPARE_BITS, SIMD_WIDTH)
        free = len(code.variables) - code.rank
        self._entropy = code.rank + np.minimum(spare, _MOST_SPARE_SHARE * free)
        self._fields = np.zeros((rest.num_variables + 1, SIMD_WIDTH), np.float32)
        self._coldness = np.full(SIMD_WIDTH, _FIRST_COLDNESS, np.float32)
        self._ready: list[FloatArray] = []

    def wish(self, start: Assignment | None) -> tuple[Array, Assignment] | None:
        if not self._ready:
            self._fields += _SHAKE * self._random.standard_normal(self._fields.shape, np.float32)
            if start is not None:
                self._fields[:, 0] = _SHAKE * (2.0 * start - 1)
            for _ in range(_ITERATIONS):
                chances = self._iterate()
            self._ready = list(chances.T)
        chances = self._ready.pop()
        return chances, (chances > 0.5).view(np.uint8)

    def _iterate(self) -> FloatArray:
        chances = 1 / (1 + np.exp(-self._fields.clip(-_STRONGEST_FIELD, _STRONGEST_FIELD)))
        chances[0] = 0
        p = chances[self._variables]
        entropy = -(p * np.log2(p) + (1 - p) * np.log2(1 - p)).sum(axis=0)
        self._coldness *= np.exp(_DAMPING * np.minimum(entropy / self._entropy - 1, 1))
        self._coldness = self._coldness.clip(*_COLDNESS_RANGE)
        _, gradient = self._backend.evaluate(chances, self._weights)
        self._fields -= _DAMPING * (self._fields + self._coldness * gradient)
        per_point = self._objective.seconds_per_point + _SECONDS_PER_COORDINATE * len(chances)
        self.seconds += _SECONDS_PER_ITERATION + SIMD_WIDTH * per_point
        return chances


class OracleGuide(Guide):
    """Samples solutions with CDCL. For an encoding, whose helper variables defeat local search.

    Each sample assumes random values for as many of the code's variables as tend to be possible.
    """

    def __init__(self, rest: Hybrid, variables: IntArray, random: np.random.Generator) -> None:
        self._variables, self._random = variables, random
        self._view = Source(rest).view(as_cnf)
        self._oracle = Oracle(int(random.integers(2**31)))
        self._oracle.add(self._view.representation)
        self._calls = self._assumed = self._samples = 0
        self._counts = np.zeros(rest.num_variables + 1)

    @property
    def seconds(self) -> float:
        return self._oracle.effort + _SECONDS_PER_LIFTED_VARIABLE * self._calls * len(self._counts)

    def wish(self, start: Assignment | None) -> tuple[Array, Assignment] | None:
        latest = None
        for _ in range(_SAMPLES_PER_WISH):
            chosen = self._random.permutation(self._variables)[: self._assumed]
            model = self._solve(ints(2 * chosen + self._random.integers(2, size=len(chosen))))
            if model is not None:
                self._counts += (latest := model)
                self._samples += 1
                self._assumed = min(self._assumed + _ASSUMPTION_STEP, len(self._variables))
            elif self._assumed:
                self._assumed = int(self._assumed * _ASSUMPTION_SHARE)
            else:
                return None
        if latest is None:
            latest = np.zeros(len(self._counts), np.uint8)
        return (self._counts + 1) / (self._samples + 2), latest

    def complete(self, values: Assignment) -> Assignment:
        model = self._solve(ints(2 * self._variables + 1 - values[self._variables]))
        return values if model is None else model

    def _solve(self, literals: IntArray) -> Assignment | None:
        self._calls += 1
        assumed = self._view.images(literals)
        if not self._oracle.solve(assumed[assumed >= 0].tolist(), _CONFLICTS):
            return None
        values = self._view.lift(self._oracle.model())
        values[literals >> 1] = 1 - (literals & 1)
        return values
