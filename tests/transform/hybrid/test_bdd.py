import sys
from random import Random

import pytest

from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import Row, each_row, from_rows, plain_row
from circuitsat.transform.hybrid.bdd import NO_ROOT, shared_bdd
from circuitsat.transform.hybrid.diagram import size_bound
from circuitsat.transform.hybrid.normal import normalise
from tests.helpers.hybrids import assignments, holds, random_hybrid


def follow(bdd, node, values):
    while node > 1:
        node = bdd.then[node] if values[bdd.variables[node]] else bdd.otherwise[node]
    return node


@pytest.mark.parametrize("package", ["cudd", "autoref"])
def test_each_root_is_its_constraint_and_no_two_nodes_are_one_function(package, monkeypatch):
    if package == "autoref":
        monkeypatch.setitem(sys.modules, "dd.cudd", None)
    random, points = Random(5), assignments(6)
    for _ in range(8):
        hybrid = normalise(random_hybrid(random, 6, 12))
        bdd = shared_bdd(hybrid, 1000, 10_000)
        functions = [tuple(follow(bdd, n, v) for v in points) for n in range(bdd.num_nodes + 2)]
        assert len(set(functions)) == len(functions)
        for root, row in zip(bdd.roots, each_row(hybrid), strict=True):
            assert functions[root] == tuple(holds(row, values) for values in points)


def test_the_size_bound_holds():
    hybrid = normalise(random_hybrid(Random(6), 12, 60, ("card", "linear", "equation")))
    for row in each_row(hybrid):
        ordered = sorted(zip(row.literals, row.coefficients, strict=True))
        row = row._replace(literals=[x for x, _ in ordered], coefficients=[c for _, c in ordered])
        assert shared_bdd(from_rows(12, [row]), 10**6, 10**6).num_nodes <= size_bound(row)


def test_clauses_share_their_common_tail():
    clauses = [plain_row(Relation.CLAUSE, [2 * v, 10, 12]) for v in (1, 2, 3, 4)]
    bdd = shared_bdd(from_rows(6, clauses), 100, 100)
    assert (bdd.num_nodes, bdd.separate_nodes, bdd.sharing_ratio) == (6, 12, 2)


def test_a_constraint_over_a_limit_is_left_out():
    wide = Row(Relation.AT_LEAST, list(range(2, 42, 2)), [1] * 20, 10)
    hybrid = from_rows(20, [wide, plain_row(Relation.XOR, [2, 4])])
    assert shared_bdd(hybrid, 200, 200).num_nodes == 10 * 11 + 3
    for limits in ((50, 200), (200, 50)):
        bdd = shared_bdd(hybrid, *limits)
        assert (bdd.roots[0], bdd.num_nodes) == (NO_ROOT, 3)
