"""The clauses that the default search works on."""

from __future__ import annotations

import numpy as np

from circuitsat.model.cnf import Cnf
from circuitsat.transform.lowerings.discrete import as_circuit, as_cnf
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

_CUT_SIZE = 5
_MOST_LITERALS = 1_000_000
_MOST_GROWTH = 1.25


def compact_cnf(source: Source) -> View[Cnf]:
    """Clauses over cuts of the problem's gates, if that saves variables and adds few literals.

    A flip then crosses several gates at once. Weighted formulas stay as they are.
    """
    plain = source.view(as_cnf)
    cnf = plain.representation
    if cnf.weights is not None or not 0 < len(cnf.literals) <= _MOST_LITERALS:
        return plain
    if not np.ptp(np.diff(cnf.starts)):  # Gates give clauses of several lengths.
        return plain
    from circuitsat.transform.cnf.mapping.frame import mapped_cnf

    circuit = source.view(as_circuit)
    mapped = circuit.then(mapped_cnf(circuit.representation, _CUT_SIZE))
    smaller = mapped.representation.num_variables < cnf.num_variables
    grown = len(mapped.representation.literals) > _MOST_GROWTH * len(cnf.literals)
    return mapped if smaller and not grown else plain
