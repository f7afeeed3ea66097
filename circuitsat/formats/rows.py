"""Rearranges the rows of a ``Hybrid``, for the formats that spell them differently."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import BoolArray, ExactArray, ints
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import joined


def two_sided(
    formula: Hybrid, rows: BoolArray, true: ExactArray | int, false: ExactArray | int
) -> Hybrid:
    """Replace the marked rows: at least so many literals are true, and at least so many false."""
    if not rows.any():
        return formula
    relations = np.where(rows, np.uint8(Relation.AT_LEAST), formula.relations)
    lower = replace(formula, relations=relations, bounds=np.where(rows, true, formula.bounds))
    upper = replace(lower, bounds=np.where(rows, false, formula.bounds)).select(rows)
    return joined(lower, replace(upper, literals=ints(upper.literals ^ 1)))
