"""What both variants share: the loop of moves, adaptive noise, and the best configuration."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.bcsls.configuration import Configuration
from cython.cimports.circuitsat.support.indexed_set import IndexedSet
from cython.cimports.circuitsat.support.rng import Random

from circuitsat.model.arrays import Assignment
from circuitsat.model.circuit import Circuit

NOISE_STEP = cython.declare(cython.double, 0.1)
HIGHEST_NOISE = cython.declare(cython.double, 0.6)


@cython.cclass
class CircuitWalk:
    """``open_gates`` are the unjustified gates that matter; the walk ends when there is none.

    ``ticks`` counts the work done, about one for each edge that is followed.
    """

    def __init__(self, circuit: Circuit, noise: float, adaptive: bool, seed: int) -> None:
        self.random = Random(seed)
        self.state = Configuration(circuit, self.random)
        self.open_gates = IndexedSet(circuit.num_nodes)
        self.best_values = np.zeros(circuit.num_nodes, np.uint8)
        self.ticks = self.moves = self.saved_at = 0
        self.base_noise = noise
        self.adaptive = adaptive
        self.patience = max(circuit.num_gates // 6, 10)

    def restart(self, values: Assignment) -> None:
        """Begin a try from an assignment that agrees with the constraints."""
        self.state.assign(values)
        self.open_gates.clear()
        self.best_values[:] = self.state.values
        self.best_cost = self.reference_cost = 2**31 - 1
        self.noise = self.base_noise
        self.adapted_at = self.moves
        self.ticks += 2 * self.state.fanins.shape[0] + 20_000

    def run(self, last_move: cython.longlong, last_tick: cython.longlong) -> bool:
        """Move until no gate is open, which gives ``True``, or one of the counters is reached."""
        while self.open_gates.size and self.moves < last_move and self.ticks < last_tick:
            self.move()
            self.moves += 1
            self.ticks += 8
            self.save_if_best()
            if self.adaptive:
                self.adapt_noise()
        return self.open_gates.size == 0

    def values(self) -> Assignment:
        return np.array(self.state.values)

    def best(self) -> Assignment:
        return np.array(self.best_values)

    def unjustified(self) -> set[int]:
        return set(self.open_gates.to_array().tolist())

    def move(self) -> cython.int:
        raise NotImplementedError

    def adapt_noise(self) -> cython.void:
        """Hoos's rule: more noise after a long stagnation, and less after each improvement."""
        if self.open_gates.size < self.reference_cost:
            self.noise -= (self.noise - self.base_noise) * NOISE_STEP * 2
        elif self.moves - self.adapted_at > self.patience:
            self.noise += max(HIGHEST_NOISE - self.noise, 0) * NOISE_STEP
        else:
            return
        self.reference_cost = self.open_gates.size
        self.adapted_at = self.moves

    def save_if_best(self) -> cython.int:
        """Copies are spaced out so that they take a small share of the time."""
        due: cython.bint = self.ticks - self.saved_at > self.best_values.shape[0] // 16
        if due and self.open_gates.size < self.best_cost:
            self.best_cost = self.open_gates.size
            self.best_values[:] = self.state.values
            self.saved_at = self.ticks
        return 0
