"""Replaces groups of clauses by the XORs and at-most-ones that they spell out."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import BoolArray, IntArray, ints, row_reduce
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import joined, take, uniform, weights_of
from circuitsat.transform.recover.groups import Groups, find_at_most_ones, find_xors

_SMALLEST_AT_MOST_ONE = 4


def hard_clauses(hybrid: Hybrid, among: BoolArray | bool = True) -> tuple[BoolArray, Cnf]:
    marks = among & (hybrid.relations == Relation.CLAUSE) & hybrid.hard
    rows = hybrid if marks.all() else hybrid.select(marks)
    return marks, Cnf(hybrid.num_variables, rows.starts, rows.literals)


def gather_xors(hybrid: Hybrid, smallest: int = 3) -> Hybrid:
    candidates = _has_twin(hybrid.starts, hybrid.literals)
    if not candidates.any():
        return hybrid
    marks, cnf = hard_clauses(hybrid, candidates)
    groups = find_xors(cnf, smallest)
    xors = uniform(hybrid.num_variables, Relation.XOR, groups.starts, groups.literals)
    return _replaced(hybrid, marks, groups, xors)


def _has_twin(starts: IntArray, literals: IntArray) -> BoolArray:
    """Marks, by a hash, the rows that may have the variables of another, as an XOR's clauses do."""
    mixed = (literals >> 1).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    keys = row_reduce(np.add, starts, mixed ^ mixed >> np.uint64(29))
    ordered = np.sort(keys)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated):
        return np.zeros(len(keys), np.bool_)
    return repeated[np.searchsorted(repeated[:-1], keys)] == keys


def gather_at_most_ones(hybrid: Hybrid) -> Hybrid:
    marks, cnf = hard_clauses(hybrid, np.diff(hybrid.starts) == 2)
    groups = find_at_most_ones(cnf, _SMALLEST_AT_MOST_ONE)
    parts = groups.starts, groups.literals ^ 1, np.diff(groups.starts) - 1
    return _replaced(hybrid, marks, groups, uniform(cnf.num_variables, Relation.AT_LEAST, *parts))


def _replaced(hybrid: Hybrid, clauses: BoolArray, groups: Groups, rows: Hybrid) -> Hybrid:
    if not len(groups):
        return hybrid
    kept = ~clauses
    kept[clauses] = groups.covering < 0
    return joined(take(hybrid, kept), rows)


def gather_soft_xors(hybrid: Hybrid) -> Hybrid:
    """Soft clauses ``a | b`` and ``~a | ~b`` of one weight cost what ``a ^ b`` does: a cut edge."""
    weights, starts = weights_of(hybrid), hybrid.starts
    is_pair = (hybrid.relations == Relation.CLAUSE) & (np.diff(starts) == 2)
    rows = np.flatnonzero(is_pair & (weights > 0))
    pairs = np.sort(hybrid.literals[starts[rows, None] + np.arange(2)], axis=1).astype(np.int64)
    negated = pairs[:, 0] & 1
    keys = (pairs[:, 0] ^ negated) << 32 | pairs[:, 1] ^ negated
    order = np.lexsort((negated, weights[rows], keys))
    before, after = order[:-1], order[1:]
    twins = (keys[before] == keys[after]) & (negated[before] < negated[after])
    twins &= weights[rows[before]] == weights[rows[after]]
    if not twins.any():
        return hybrid
    kept = np.ones(hybrid.num_constraints, np.bool_)
    kept[rows[before[twins]]] = kept[rows[after[twins]]] = False
    literals = ints(pairs[before[twins]].ravel())
    parts = ints(np.arange(0, len(literals) + 1, 2)), literals, 0, weights[rows[before[twins]]]
    return joined(take(hybrid, kept), uniform(hybrid.num_variables, Relation.XOR, *parts))
