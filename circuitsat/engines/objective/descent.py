"""Adam on the inputs' chances, written once for NumPy and for JAX. Points are columns."""

from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple, Protocol

import numpy as np

from circuitsat.engines.relaxation.terms import SIMD_WIDTH
from circuitsat.model.arrays import FloatArray
from circuitsat.support.dispatch import vector_kernel
from circuitsat.transform.objective.scored import Scored

_RATE, _MEMORY, _LONG_MEMORY = 0.18, 0.9, 0.99


class Adam(NamedTuple):
    points: Any
    mean: Any
    square: Any


class GateBackend(Protocol):
    name: str
    batch: int

    def descend(self, points: FloatArray, slopes: FloatArray, steps: int) -> FloatArray:
        """``slopes`` has the cost of each node's being true."""


def advance(xp: ModuleType, gradient: Callable[[Any], Any], step: int, state: Adam) -> Adam:
    slope = gradient(state.points)
    mean = _MEMORY * state.mean + (1 - _MEMORY) * slope
    square = _LONG_MEMORY * state.square + (1 - _LONG_MEMORY) * slope * slope
    spread = xp.sqrt(square / (1 - _LONG_MEMORY ** (step + 1))) + 1e-6
    move = _RATE / (1 - _MEMORY ** (step + 1)) * mean / spread
    return Adam(xp.clip(state.points - move, 0, 1), mean, square)


class CpuGates:
    name, batch = "cpu", SIMD_WIDTH

    def __init__(self, scored: Scored) -> None:
        circuit, kernel = scored.circuit, vector_kernel("circuitsat.engines.objective.gradients")
        gates = circuit.gates_below(circuit.own_literals)
        self.gradient = kernel.GateGradients(scored.muxes, circuit.inputs, gates).gradient

    def descend(self, points: FloatArray, slopes: FloatArray, steps: int) -> FloatArray:
        state = Adam(points, np.zeros_like(points), np.zeros_like(points))
        for step in range(steps):
            state = advance(np, lambda at: self.gradient(at, slopes), step, state)
        return state.points
