"""Hands the clauses of a CNF to a solver, one list of signed numbers at a time."""

from collections.abc import Callable

import cython
from cython.cimports.circuitsat.support.types import ConstInts

from circuitsat.model.arrays import to_dimacs
from circuitsat.model.cnf import Cnf


def feed(add_clause: Callable[[list[int]], object], cnf: Cnf) -> None:
    starts: ConstInts = cnf.starts
    numbers: ConstInts = to_dimacs(cnf.literals)
    clause: cython.Py_ssize_t
    for clause in range(starts.shape[0] - 1):
        add_clause([numbers[index] for index in range(starts[clause], starts[clause + 1])])
