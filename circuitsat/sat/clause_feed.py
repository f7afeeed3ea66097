"""Between flat arrays and python-sat's lists of signed numbers."""

from collections.abc import Callable

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Bytes, ConstInts

from circuitsat.model.arrays import Assignment, to_dimacs
from circuitsat.model.cnf import Cnf


def feed(add_clause: Callable[[list[int]], object], cnf: Cnf) -> None:
    starts: ConstInts = cnf.starts
    numbers: ConstInts = to_dimacs(cnf.literals)
    clause: cython.Py_ssize_t
    for clause in range(starts.shape[0] - 1):
        add_clause([numbers[index] for index in range(starts[clause], starts[clause + 1])])


def assignment_of(model: list[int], num_variables: cython.Py_ssize_t) -> Assignment:
    """A variable that the model lacks is false."""
    values = np.zeros(num_variables + 1, np.uint8)
    bits: Bytes = values
    index: cython.Py_ssize_t
    for index in range(min(len(model), num_variables)):
        bits[index + 1] = cython.cast(cython.long, model[index]) > 0
    return values
