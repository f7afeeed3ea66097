"""Projected gradient descent on a batch of points, written once for NumPy and for JAX.

The points move in lockstep, one evaluation a step, each with its own line search and momentum.
Arrays have a row for each variable and a column for each point. JAX's pass for NumPy's here.
"""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from typing import NamedTuple, Protocol

import numpy as np

from circuitsat.model.arrays import Array, FloatArray

_FIRST_STEP = 0.1
_GROWTH, _SHRINKAGE = 1.5, 0.25
_SHORTEST_STEP, _LONGEST_STEP = 2e-3, 3.0
_SUFFICIENT_DECREASE = 1e-4
_FLAT = 1e-20
_ESCAPES = 3


class Descent(NamedTuple):
    point: Array
    velocity: Array
    gradient: Array
    coins: Array
    """Uniform numbers that decide the way out of a saddle point."""
    value: Array
    """Infinite until the point has been evaluated."""
    step: Array
    """How far the steepest coordinate is to move."""
    streak: Array
    """The steps accepted in a row."""
    escapes: Array
    """How many more saddle points it may leave; negative once it has come to rest."""

    @classmethod
    def starting_at(cls, points: FloatArray, coins: FloatArray) -> Descent:
        still = np.zeros_like(points)
        fills = np.inf, _FIRST_STEP, 0, _ESCAPES
        value, step, streak, escapes = (np.full_like(points[0], fill, np.float32) for fill in fills)
        return cls(points, still, still, coins, value, step, streak, escapes)

    @property
    def is_moving(self) -> np.bool_:
        return (self.escapes >= 0).any()


class Backend(Protocol):
    """Evaluates one objective. Weights have a row a constraint, and one column or one a point."""

    name: str

    def batch_size(self, wanted: int) -> int:
        """The nearest batch that suits the hardware and fits its memory; 0 asks for its choice."""

    def serial_points(self, batch: int) -> int:
        """How many points the CPU kernel is taken to evaluate while this evaluates a batch."""

    def evaluate(self, points: FloatArray, weights: FloatArray) -> tuple[Array, FloatArray]: ...

    def descend(self, state: Descent, weights: FloatArray, steps: int) -> tuple[Descent, int]:
        """Advance until all points rest, or for ``steps``; also returns the steps taken."""


def advance(
    xp: ModuleType, state: Descent, evaluate: Callable[..., tuple[Array, Array]]
) -> Descent:
    """One step. ``xp`` is the array module."""
    point, gradient, step = state.point, state.gradient, state.step
    downhill = -gradient * (xp.where(gradient > 0, point, 1 - point) > 0)
    steepest = xp.abs(downhill).max(axis=0)
    fresh = state.value == xp.inf
    stalled = ~fresh & ((steepest < _FLAT) | (step < _SHORTEST_STEP))
    escaping = stalled & (state.escapes > 0)

    momentum = state.streak / (state.streak + 3)
    move = downhill * (step / xp.maximum(steepest, _FLAT)) + momentum * state.velocity
    # Every stationary point inside a face of the cube is a saddle, or the face is level. Noise of
    # mean zero leaves it, keeps the expected value of a multilinear sum, and stays in the face.
    noise = (2 * state.coins - 1) * xp.minimum(point, 1 - point)
    trial = xp.clip(point + xp.where(stalled, noise, move), 0, 1)
    value, trial_gradient = evaluate(trial)

    moved = trial - point
    promised = xp.minimum((gradient * moved).sum(axis=0), 0)
    better = ~stalled & (value < state.value + _SUFFICIENT_DECREASE * promised)
    taken = better | escaping
    next_step = xp.minimum(xp.where(better, step * _GROWTH, step * _SHRINKAGE), _LONGEST_STEP)
    return Descent(
        xp.where(taken, trial, point),
        moved,
        xp.where(taken, trial_gradient, gradient),
        state.coins,
        xp.where(taken, value, state.value),
        xp.where(escaping | fresh, _FIRST_STEP, next_step),
        (state.streak + 1) * better,
        state.escapes - stalled,
    )
