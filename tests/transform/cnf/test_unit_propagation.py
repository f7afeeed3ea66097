from random import Random

import numpy as np

from circuitsat.model.arrays import UNASSIGNED, from_dimacs, ints
from circuitsat.model.cnf import Cnf
from circuitsat.support.occurrences import occurrences
from circuitsat.transform.cnf.unit_propagation import Propagator, remaining_clauses
from tests.helpers.oracles import cnf_models, random_cnf


def nothing_fixed(cnf):
    return np.full(cnf.num_variables + 1, UNASSIGNED, np.uint8)


def remaining(cnf, values):
    rows = ints(range(cnf.num_constraints))
    return Cnf(cnf.num_variables, *remaining_clauses(cnf.starts, cnf.literals, rows, values)[:2])


def propagator(cnf, num_hard):
    lists = occurrences(cnf.starts, cnf.literals, cnf.num_variables, True)
    return Propagator(cnf.starts, cnf.literals, *lists, num_hard)


def test_what_a_partial_assignment_leaves():
    cnf = Cnf.from_clauses([[1, 2], [-1, 2, 2, 3], [2, 3, -2], [-1], []])
    values = nothing_fixed(cnf)
    values[1] = 1
    assert remaining(cnf, values).to_clauses() == [[2, 3], [], []]


def test_propagation_keeps_every_model_and_leaves_no_unit():
    random = Random(1)
    for _ in range(80):
        raw = random_cnf(random, 7, 12, widths=(1, 2, 2, 2, 3))
        cnf = remaining(raw, nothing_fixed(raw))
        shared = propagator(cnf, cnf.num_constraints)
        for _ in range(2):
            values = nothing_fixed(cnf)
            shared.propagate(values)
            assert 1 not in map(len, remaining(cnf, values).to_clauses())
            assert all((values != 1 - model).all() for model in cnf_models(raw))


def test_hard_clauses_go_first_and_decisions_last():
    cnf = Cnf.from_clauses([[1], [-1, 2], [-2], [3]], 4)
    for use_soft, expected in ((True, [1, 1, 1, 0]), (False, [1, 1, 0, 0])):
        values = nothing_fixed(cnf)
        propagator(cnf, 2).complete(values, from_dimacs([-4, -3, -2, -1]), use_soft)
        assert values[1:].tolist() == expected
