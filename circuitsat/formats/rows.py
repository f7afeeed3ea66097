"""Rearranges the rows of a ``Hybrid``, for the formats that spell them differently."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import BoolArray, ExactArray, IntArray, LongArray, ints, starts_of
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.weights import HARD, hard_rows


def clause_rows(
    variables: int, starts: IntArray, literals: IntArray, weights: LongArray | None
) -> Hybrid:
    rows = len(starts) - 1
    relations, bounds = np.full(rows, Relation.CLAUSE, np.uint8), np.zeros(rows, np.int64)
    ones = np.ones(len(literals), np.int64)
    return Hybrid(variables, relations, starts, literals, ones, bounds, weights)


def as_hybrid(formula: Cnf | Hybrid) -> Hybrid:
    if isinstance(formula, Hybrid):
        return formula
    rows = clause_rows(formula.num_variables, formula.starts, formula.literals, formula.weights)
    return replace(rows, offset=formula.offset)


def joined(first: Hybrid, *others: Hybrid) -> Hybrid:
    """The rows of all, over the variables of the first and with its offset."""
    parts = [first, *(part for part in others if part.num_constraints or part.weights is not None)]
    if len(parts) == 1:
        return first
    weights = None
    if any(part.weights is not None for part in parts):
        weights = np.concatenate(
            [np.full(p.num_constraints, HARD) if p.weights is None else p.weights for p in parts]
        )
    return Hybrid(
        first.num_variables,
        np.concatenate([part.relations for part in parts]),
        starts_of(np.concatenate([np.diff(part.starts) for part in parts])),
        np.concatenate([part.literals for part in parts]),
        np.concatenate([part.coefficients for part in parts]),
        np.concatenate([part.bounds for part in parts]),
        weights,
        first.offset,
    )


def split_equalities(formula: Hybrid) -> Hybrid:
    """Each hard "exactly k of n" as "at least k" and "at least n - k of the negations"."""
    hard = hard_rows(formula.weights, formula.num_constraints)
    rows = hard & (formula.relations == Relation.EXACTLY)
    return two_sided(formula, rows, formula.bounds, np.diff(formula.starts) - formula.bounds)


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
