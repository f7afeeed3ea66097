"""The parity equations of a normal hybrid problem."""

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import ByteArray, IntArray, ints, row_sums
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import take, uniform
from circuitsat.transform.gauss.graphs import spanning_forest


def split_parities(hybrid: Hybrid) -> tuple[Hybrid, Hybrid]:
    """The hard XORs and unit clauses, as XORs; and the rest, with its weights and offset."""
    units = (hybrid.relations == Relation.CLAUSE) & (np.diff(hybrid.starts) <= 1)
    chosen = (units | (hybrid.relations == Relation.XOR)) & hybrid.hard
    rows = hybrid.select(chosen)
    xors = uniform(hybrid.num_variables, Relation.XOR, rows.starts, rows.literals)
    return xors, take(hybrid, ~chosen)


def constants(xors: Hybrid) -> ByteArray:
    """For each XOR, what its variables add up to."""
    return (1 - row_sums(xors.starts, xors.literals & 1) % 2).astype(np.uint8)


def equations(num_variables: int, starts: IntArray, variables: IntArray, sums: ByteArray) -> Hybrid:
    """Normal rows that say what these variables add up to."""
    lengths, literals = np.diff(starts), ints(2 * variables)
    literals[starts[:-1][(lengths > 0) & (sums == 0)]] ^= 1
    rows = uniform(num_variables, Relation.XOR, starts, literals)
    return as_normal(rows.select((lengths > 0) | (sums == 1)))


def as_normal(xors: Hybrid) -> Hybrid:
    """An XOR of fewer than two literals is a clause."""
    relations = np.where(np.diff(xors.starts) > 1, Relation.XOR, Relation.CLAUSE).astype(np.uint8)
    return replace(xors, relations=relations)


def components(rows: Cnf | Hybrid) -> IntArray:
    """Numbers the rows so that those which share a variable have the same number."""
    everything = np.ones(rows.num_variables + 1, np.uint8)
    return spanning_forest(rows.starts, rows.literals, everything)[1]
