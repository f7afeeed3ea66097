"""Weights of soft constraints, shared by clauses and hybrid constraints."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import Assignment, BoolArray, Frozen, IntArray, LongArray

HARD = -1
"""The weight of a constraint that must hold. Any other weight is from 0 to ``MAX_WEIGHT``."""
MAX_WEIGHT = 2**63 - 1


def exact_sum(weights: LongArray) -> int:
    """The sum of non-negative weights, which may exceed 64 bits."""
    return (int((weights >> 32).sum()) << 32) + int((weights & 0xFFFF_FFFF).sum())


class Constraints(Frozen):
    """With ``weights``, the problem is to minimise that of the violated ones, plus ``offset``."""

    starts: IntArray
    weights: LongArray | None
    offset: int

    def violated(self, values: Assignment) -> BoolArray:
        raise NotImplementedError

    @property
    def num_constraints(self) -> int:
        return len(self.starts) - 1

    @property
    def hard(self) -> BoolArray:
        """Marks the hard constraints; without weights, all are."""
        if self.weights is None:
            return np.ones(self.num_constraints, np.bool_)
        return self.weights == HARD

    def cost(self, values: Assignment) -> int | None:
        """The exact cost of an assignment, or ``None`` if it violates a hard constraint."""
        violated = self.violated(values)
        if (violated & self.hard).any():
            return None
        return self.offset + (0 if self.weights is None else exact_sum(self.weights[violated]))
