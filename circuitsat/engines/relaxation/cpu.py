"""The back end that runs the compiled kernel."""

import numpy as np

from circuitsat.engines.relaxation.descent import Descent, advance
from circuitsat.engines.relaxation.terms import SIMD_WIDTH, Objective
from circuitsat.model.arrays import Array, FloatArray
from circuitsat.support.dispatch import vector_kernel

_MEMORY = 1 << 30
_BYTES_PER_COORDINATE = 64
# Below this much work in a step, NumPy's overhead would outweigh the kernel.
_WORTHWHILE_SECONDS = 1e-4
_LARGEST_UNASKED = 32


class CpuBackend:
    name = "cpu"

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._kernel = vector_kernel("circuitsat.engines.relaxation.gradients").Gradients(objective)

    def batch_size(self, wanted: int) -> int:
        objective = self._objective
        worthwhile = int(_WORTHWHILE_SECONDS / max(objective.seconds_per_point, 1e-9))
        rows = objective.num_variables + 1 + objective.num_constraints // 4
        fitting = _MEMORY // (_BYTES_PER_COORDINATE * rows)
        batch = min(wanted or min(worthwhile, _LARGEST_UNASKED), fitting)
        return SIMD_WIDTH * max(1, -(-batch // SIMD_WIDTH))

    def serial_points(self, batch: int) -> int:
        return batch

    def evaluate(self, points: FloatArray, weights: FloatArray) -> tuple[Array, FloatArray]:
        return self._kernel.evaluate(points, weights)

    def descend(self, state: Descent, weights: FloatArray, steps: int) -> tuple[Descent, int]:
        taken = 0
        while taken < steps and state.is_moving:
            state = advance(np, state, lambda points: self.evaluate(points, weights))
            taken += 1
        return state, taken
