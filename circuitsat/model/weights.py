"""Weights of soft constraints, shared by clauses and hybrid constraints."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import BoolArray, LongArray

HARD = -1
"""The weight of a constraint that must hold. Any other weight is from 0 to ``MAX_WEIGHT``."""
MAX_WEIGHT = 2**63 - 1


def hard_rows(weights: LongArray | None, count: int) -> BoolArray:
    """Marks the hard constraints; without weights, all ``count`` of them are."""
    return np.ones(count, np.bool_) if weights is None else weights == HARD


def exact_sum(weights: LongArray) -> int:
    """The sum of non-negative weights, which may exceed 64 bits."""
    return (int((weights >> 32).sum()) << 32) + int((weights & 0xFFFF_FFFF).sum())


def violated_weight(weights: LongArray | None, violated: BoolArray) -> int | None:
    """The total weight of the violated constraints, or ``None`` if one of them is hard."""
    if (violated & hard_rows(weights, len(violated))).any():
        return None
    return 0 if weights is None else exact_sum(weights[violated])
