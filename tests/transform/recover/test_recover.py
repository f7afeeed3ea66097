import itertools
from collections import Counter
from random import Random

import numpy as np
import pytest

from circuitsat.model.circuit import Kind
from circuitsat.model.cnf import Cnf
from circuitsat.transform.recover.gates import recover
from circuitsat.transform.recover.groups import find_at_most_ones, find_xors
from tests.helpers.encodings import (
    and_clauses,
    disguised,
    majority_clauses,
    random_encoding,
    table_clauses,
    xor_clauses,
)
from tests.helpers.oracles import bit_rows, circuit_models, cnf_models, random_cnf, value_of


def damaged_encoding(random):
    """Gates with some clauses missing and others added."""
    clauses, _ = random_encoding(random, 3, 4)
    loss = random.choice((0, 0.1, 0.4))
    clauses = [row for row in clauses if random.random() >= loss]
    clauses += random_cnf(random, 7, random.randint(0, 5), (1, 2, 2, 3)).to_clauses()
    return disguised(random, Cnf.from_clauses(clauses, 7))[0]


def small_formulas(count):
    for seed in range(count):
        random = Random(seed)
        yield damaged_encoding(random)
        yield random_cnf(random, random.randint(2, 5), random.randint(0, 16), (1, 2, 2, 2, 3, 3, 3))


def lifted_models(view):
    return sorted(view.lift(values).tobytes() for values in circuit_models(view.representation))


def gate_counts(recovery):
    return {role: n for role, n in recovery.counts.items() if n and role != "input"}


def test_models_are_preserved():
    for cnf in small_formulas(200):
        expected = sorted(values.tobytes() for values in cnf_models(cnf))
        assert lifted_models(recover(cnf, one_sided=False).view) == expected
        some = lifted_models(recover(cnf).view)
        assert set(some) <= set(expected)
        assert bool(some) == bool(expected)


@pytest.mark.parametrize("clauses", [[], [[]], [[1, -1]], [[1, 1], [-1]]])
def test_degenerate_formulas(clauses):
    cnf = Cnf.from_clauses(clauses)
    assert recover(cnf).view.representation.is_refuted == (not cnf_models(cnf))
    assert len(find_xors(cnf)) == len(find_at_most_ones(cnf)) == 0


@pytest.mark.parametrize("seed", range(8))
def test_every_gate_is_found_under_any_disguise(seed):
    random = Random(seed)
    clauses, kinds = random_encoding(random, 30, 300)
    for _ in range(3):
        recovery = recover(disguised(random, Cnf.from_clauses(clauses))[0])
        assert gate_counts(recovery) == Counter(kinds)
        assert recovery.leftover_clauses == 0


def test_the_inputs_do_not_depend_on_the_disguise():
    random = Random(0)
    clauses, _ = random_encoding(random, 20, 120, ("xor", "xor", "xor", "and"))
    for _ in range(15):
        clauses += xor_clauses(random.randint(100, 140), random.sample(range(1, 100), 2))
    inputs = set()
    for _ in range(4):
        cnf, numbers = disguised(random, Cnf.from_clauses(clauses))
        inputs.add((recover(cnf).roles[numbers] == 0).tobytes())
    assert len(inputs) == 1


@pytest.mark.parametrize("width", [3, 4, 5, 6])
def test_any_small_function(width):
    random = Random(width)
    truth = {bits: random.random() < 0.5 for bits in bit_rows(width)}
    clauses = table_clauses(width + 1, range(1, width + 1), lambda *bits: truth[bits])
    recovery = recover(Cnf.from_clauses(clauses + and_clauses(width + 2, [1, width + 1])))
    assert recovery.counts["input"] == width
    assert recovery.leftover_clauses == 0


def test_a_function_whose_clauses_have_different_variables():
    clauses = [[5, -1, -2], [5, -3, -4], [-5, 1, 3], [-5, 1, 4], [-5, 2, 3], [-5, 2, 4]]
    assert gate_counts(recover(Cnf.from_clauses(clauses))) == {"function": 1}


def test_a_full_adder_with_redundant_clauses():
    clauses = xor_clauses(4, [1, 2, 3]) + majority_clauses(5, [1, 2, 3])
    clauses += [[sign * 4, sign * 5, -sign * x] for sign in (1, -1) for x in (1, 2, 3)]
    recovery = recover(Cnf.from_clauses(clauses))
    assert gate_counts(recovery) == {"xor": 1, "majority": 1}
    assert recovery.roles[1:4].tolist() == [0, 0, 0]


def test_wide_gates_and_equivalences():
    clauses = and_clauses(-201, range(-200, 0)) + xor_clauses(202, range(1, 9))
    clauses += xor_clauses(203, [201]) + and_clauses(204, [202, 203])
    assert gate_counts(recover(Cnf.from_clauses(clauses))) == {"and": 2, "xor": 1, "equivalence": 1}


def test_a_parity_chain_is_read_from_its_constant_end():
    clauses = [[10]] + [row for n in range(1, 9) for row in xor_clauses(10 + n, [9 + n, n])]
    recovery = recover(Cnf.from_clauses(clauses + and_clauses(9, [18, 1]), 18))
    assert recovery.counts["input"] == 8
    assert len(recovery.view.representation.constraints) == 0


def test_one_sided_gates():
    clauses = [[9], [-9, 10], [-9, 11], [-9, 12], [-10, 1, 2, 13]]
    clauses += [[-11, -3, 4], [-11, 3, 5], [-12, 6, 7], [-12, -6, -7], [-13, 8], [-13, -14]]
    recovery = recover(disguised(Random(1), Cnf.from_clauses(clauses))[0])
    assert gate_counts(recovery) == {"and": 3, "ite": 1, "xor": 1}
    assert (recovery.one_sided, recovery.leftover_clauses) == (5, 0)


def test_a_deep_chain():
    clauses = [row for n in range(3, 30_000) for row in and_clauses(n, [n - 1, -(n - 2)])]
    circuit = recover(Cnf.from_clauses(clauses)).view.representation
    assert np.count_nonzero(circuit.kinds == Kind.INPUT) == 2


def rows_of(groups):
    return [groups.literals[a:b].tolist() for a, b in itertools.pairwise(groups.starts)]


@pytest.mark.parametrize(
    ("find", "holds"), [(find_xors, lambda n: n % 2), (find_at_most_ones, lambda n: n <= 1)]
)
def test_groups_stand_in_for_the_clauses_that_they_cover(find, holds):
    found = 0
    for cnf in small_formulas(100):
        groups = find(cnf)
        found += len(groups)
        kept = [
            values.tobytes()
            for values in cnf_models(cnf.select(groups.covering < 0))
            if all(holds(sum(value_of(values, x) for x in row)) for row in rows_of(groups))
        ]
        assert kept == [values.tobytes() for values in cnf_models(cnf)]
    assert found > 5


def test_rows_and_columns_of_a_permutation_matrix():
    grid = np.arange(1, 37).reshape(6, 6)
    lines = [*grid.tolist(), *grid.T.tolist()]
    clauses = [[-a, -b] for line in lines for a, b in itertools.combinations(line, 2)]
    groups = find_at_most_ones(disguised(Random(0), Cnf.from_clauses(clauses + lines[:6]))[0])
    assert np.diff(groups.starts).tolist() == [6] * 12
    assert np.count_nonzero(groups.covering < 0) == 6


def test_soft_clauses_form_no_group():
    hard = Cnf.from_clauses(xor_clauses(1, [2, 3]))
    assert len(find_xors(hard)) == 1
    assert len(find_xors(Cnf(3, hard.starts, hard.literals, np.array([-1, -1, -1, 5])))) == 0
