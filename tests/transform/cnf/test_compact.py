import numpy as np

from circuitsat.formats import read
from circuitsat.transform.lowerings.discrete import as_cnf
from circuitsat.transform.source import Source

SPARSE = read(b"h 7 -900000 0\n3 500 0\n").problem


def test_unused_variables_are_left_out_and_come_back_false():
    source = Source(SPARSE, renumber=True)
    view = source.view(as_cnf)
    assert view.representation.to_clauses() == [[1, -3], [2]]
    assert view.representation.weights.tolist() == [-1, 3]
    assert np.flatnonzero(view.lift(np.array([0, 0, 1, 1], np.uint8))).tolist() == [500, 900000]
    assert source.hard_part.view(as_cnf).representation.to_clauses() == [[1, -2]]


def test_variables_keep_their_numbers_unless_asked():
    assert Source(SPARSE).view(as_cnf).representation.to_clauses() == [[7, -900000], [500]]
