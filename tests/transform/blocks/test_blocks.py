import itertools
import math
from random import Random

import numpy as np
import pytest

from circuitsat.model.cnf import Cnf
from circuitsat.transform.blocks.consistency import arc_consistent
from circuitsat.transform.blocks.graph import count_edges, separators
from circuitsat.transform.blocks.reduction import blocks_of, equal_literals, reduce_problem
from circuitsat.transform.blocks.steps import PARTITIONS, cluster, partition, propagate
from circuitsat.transform.circuit.simplify import simplify
from tests.helpers.encodings import and_clauses, disguised, random_encoding, xor_clauses
from tests.helpers.minterms import SNIPPET_1, make_blocks, minterms, mixed_formula, scopes
from tests.helpers.oracles import bit_rows, circuit_models, cnf_models, random_circuit, value_of


def block_models(blocks):
    rows = np.array([(0, *bits) for bits in bit_rows(blocks.num_variables)], np.uint8)
    for block, scope in enumerate(scopes(blocks)):
        if len(scope) > 6:
            signs = blocks.literals[blocks.starts[block] : blocks.starts[block + 1]] & 1
            rows = rows[(rows[:, scope] != signs).any(axis=1)]
        else:
            allowed = [row for row in range(64) if int(blocks.tables[block]) >> row & 1]
            rows = rows[np.isin(rows[:, scope] @ (1 << np.arange(len(scope))), allowed)]
    assert not any(blocks.violated(values).any() for values in rows[:3])
    return rows


def as_set(models):
    return {values.tobytes() for values in models}


def test_snippet_1_has_the_minterms_of_figure_5_1():
    blocks = partition(Cnf.from_clauses(SNIPPET_1)).representation
    found = {tuple(scope): minterms(blocks, b) for b, scope in enumerate(scopes(blocks))}
    assert found == {
        (24, 33, 123): {"000", "110", "101", "011"},
        (24, 33, 124): {"000", "100", "010", "111"},
    }
    assert blocks.search_space == pytest.approx(math.log10(16))


def test_the_consecutive_partition_fills_each_block_to_six_variables():
    clauses = [*SNIPPET_1, [1, 2, 24], [3, 24], [1, 3]]
    blocks = partition(Cnf.from_clauses(clauses), "consecutive").representation
    assert scopes(blocks) == [[1, 2, 24, 33, 123, 124], [1, 3, 24]]


def test_value_propagation_of_figure_5_2():
    blocks = make_blocks(
        ([1, 2, 3], ["000", "100", "010", "110"]), ([3, 4, 5], ["000", "001", "010", "110"])
    )
    view = propagate(blocks, arcs=False)
    assert equal_literals(view, 5).tolist() == [0, 2, 4, 0, 8, 10]
    assert scopes(view.representation) == [[4, 5]]
    assert minterms(view.representation, 0) == {"00", "01", "10"}


def test_equivalence_propagation_of_figure_5_3():
    blocks = make_blocks(([1, 2, 3], ["010", "101"]), ([1, 2, 4], ["001", "101", "010", "100"]))
    view = propagate(blocks, arcs=False)
    assert equal_literals(view, 4).tolist() == [0, 2, 3, 2, 8]
    lifted = {"".join(map(str, view.lift(m)[1:])) for m in block_models(view.representation)}
    assert lifted == {"1011", "1010", "0100"}


def test_arc_consistency_of_figure_5_12():
    blocks = make_blocks(
        ([1, 2, 3], ["000", "101", "010", "110"]), ([2, 3, 4], ["100", "011", "010", "111"])
    )
    tighter = arc_consistent(blocks)
    assert minterms(tighter, 0) == {"101", "010", "110"}
    assert minterms(tighter, 1) == {"100", "011", "010"}


def test_an_empty_block_refutes():
    clauses = xor_clauses(3, [1, 2]) + and_clauses(4, [1, 2]) + [[3], [4]]
    assert propagate(partition(Cnf.from_clauses(clauses)).representation).representation.is_refuted


@pytest.mark.parametrize("method", PARTITIONS)
def test_models_are_preserved(method):
    for seed in range(24):
        cnf = mixed_formula(Random(seed))
        expected = as_set(cnf_models(cnf))
        view = partition(cnf, method, split=seed % 2 == 1)
        view = view.then(propagate(view.representation))
        assert as_set(map(view.lift, block_models(view.representation))) == expected


def test_propagation_reaches_a_fixed_point():
    for seed in range(40):
        blocks = propagate(partition(mixed_formula(Random(seed))).representation).representation
        if blocks.is_refuted:
            continue
        tabled = [(s, minterms(blocks, b)) for b, s in enumerate(scopes(blocks)) if len(s) <= 6]
        for scope, rows in tabled:
            for a, b in itertools.combinations(range(len(scope)), 2):
                assert len({row[a] for row in rows}) == len({row[b] for row in rows}) == 2
                assert len({row[a] == row[b] for row in rows}) == 2
        for pair in itertools.combinations(tabled, 2):
            shared = set(pair[0][0]) & set(pair[1][0])
            seen = [{tuple(r[s.index(v)] for v in shared) for r in rows} for s, rows in pair]
            assert seen[0] == seen[1]


def test_clustering_keeps_satisfiability_and_learns_only_what_holds():
    for seed in range(40):
        cnf = mixed_formula(Random(seed))
        models, view = cnf_models(cnf), blocks_of(cnf)
        lifted = as_set(map(view.lift, block_models(view.representation)))
        assert lifted <= as_set(models)
        assert bool(lifted) == bool(models)
        equal = equal_literals(view, cnf.num_variables)
        assert all([value_of(m, x) for x in equal] == m.tolist() for m in models)


@pytest.mark.parametrize("method", PARTITIONS)
def test_a_reduced_problem_is_equisatisfiable(method):
    for seed in range(40):
        cnf = mixed_formula(Random(seed))
        view = reduce_problem(cnf, blocks_of(cnf, method))
        lifted = [view.lift(values) for values in cnf_models(view.representation)]
        assert all(cnf.cost(values) == 0 for values in lifted)
        assert bool(lifted) == bool(cnf_models(cnf))
        circuit = simplify(random_circuit(Random(seed), 5, 20)).representation
        view = reduce_problem(circuit, blocks_of(circuit, method))
        models = [] if view.representation.is_refuted else circuit_models(view.representation)
        assert all(circuit.is_satisfied_by(view.lift(values)) for values in models)
        assert bool(models) == bool(circuit_models(circuit))


def test_the_default_partition_survives_shuffling():
    random = Random(1)
    cnf = Cnf.from_clauses(random_encoding(random, 40, 300)[0])
    plain, shuffled = (partition(c).representation for c in (cnf, disguised(random, cnf)[0]))
    assert plain.num_blocks == shuffled.num_blocks <= 300
    assert plain.search_space == pytest.approx(shuffled.search_space)


def test_edges_are_counted_once():
    for seed in range(20):
        blocks = partition(mixed_formula(Random(seed)), split=True).representation
        pairs = itertools.combinations(map(set, scopes(blocks)), 2)
        assert count_edges(blocks) == sum(bool(a & b) for a, b in pairs)


def test_variables_in_thousands_of_blocks_keep_the_graph_linear():
    count = 20_000
    clauses = [row for n in range(3, count + 3) for row in xor_clauses(n, [1, 2])]
    blocks = partition(Cnf.from_clauses(clauses)).representation
    assert len(separators(blocks).members) == count
    assert count_edges(blocks) == count * (count - 1) // 2
    assert cluster(blocks).representation.num_blocks == 0
