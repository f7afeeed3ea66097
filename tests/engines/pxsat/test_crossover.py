import itertools
from random import Random

import networkx as nx
import numpy as np

from circuitsat.engines.pxsat.crossover import Crossover
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.engines.pxsat.partition import Partition
from circuitsat.model.cnf import Cnf
from tests.helpers.maxsat import cost_of, random_wcnf, weighted

# The worked example of the dissertation, Table 4.1.
TABLE = [
    [1, -3, 6], [2, -1, 6], [-1, 2, 4], [-4, 1, 14], [-5, 4, 2],
    [-6, 10, 13], [8, -18, 6], [7, -12, -15], [9, 11, 14], [-10, -2, 17],
    [-11, 16, 17], [12, -10, 17], [-13, -12, 15], [14, -4, 16], [-9, 14, 16],
    [-15, -7, -13], [16, -9, -11], [17, -5, -16], [-18, -7, 13], [3, 6, -14],
]  # fmt: skip


def bits(text):
    return np.array([0, *map(int, text.replace(" ", ""))], np.uint8)


def cross(cnf, first, second):
    crossover = Crossover(Formula(cnf, propagate=False))
    return crossover.offspring(crossover.evaluate(first), crossover.evaluate(second)), crossover


def test_table_4_1_has_three_components_and_a_perfect_offspring():
    cnf = Cnf.from_clauses(TABLE)
    first, second = bits("00000 00000 00000 000"), bits("11100 01110 11101 101")
    assert cnf.violated(first).sum() == cnf.violated(second).sum() == 1
    child, crossover = cross(cnf, second, first)
    assert child.penalty == 0
    assert child.values.tolist() == bits("00000 00010 10000 100").tolist()
    assert not cnf.violated(child.values).any()
    assert crossover.stats()["components_per_crossover"] == 3
    assert crossover.stats()["crossover_success_rate"] == 1


def components(formula, first, second):
    graph = nx.Graph()
    for clause in Cnf(formula.num_variables, formula.starts, formula.literals).to_clauses():
        differing = [abs(x) for x in clause if first[abs(x)] != second[abs(x)]]
        graph.add_nodes_from(differing)
        if not any(first[abs(x)] == second[abs(x)] == (x > 0) for x in clause):
            nx.add_path(graph, differing)
    return [list(members) for members in nx.connected_components(graph)]


def mixtures(first, groups):
    for chosen in itertools.product((0, 1), repeat=len(groups)):
        mixed = first.copy()
        for members in itertools.compress(groups, chosen):
            mixed[members] ^= 1
        yield mixed


def test_the_offspring_is_the_best_of_all_mixtures():
    random = Random(1)
    most = 0
    for _ in range(150):
        cnf = random_wcnf(random, variables=14, clauses=22)
        formula = Formula(cnf, propagate=False)
        partition = Partition(formula)
        first, second = (bits("".join(random.choices("01", k=14))) for _ in range(2))
        groups = components(formula, first, second)
        most = max(most, len(groups))
        child = first.copy()
        gain = partition.cross(child, second)
        assert partition.components == len(groups)
        assert partition.penalty(child) == partition.penalty(first) - gain
        costs = {cost_of(cnf, mixed) for mixed in mixtures(first, groups)} - {None}
        assert cost_of(cnf, child) == min(costs, default=None)

        refined, _ = cross(cnf, first, second)
        assert refined.penalty <= partition.penalty(child)
        assert formula.cost(refined.penalty) == cost_of(cnf, refined.values)
        assert (refined.values == first)[first == second].all()
    assert most >= 6


def test_a_clause_that_a_shared_variable_satisfies_links_nothing():
    cnf = weighted([[1, 2, 3], [1], [-2]], [1, 1, 1])
    for shared, expected in (("1", 2), ("0", 1)):
        _, crossover = cross(cnf, bits("11" + shared), bits("00" + shared))
        assert crossover.stats()["most_components"] == expected


def test_unit_propagation_splits_a_component_that_neither_parent_satisfies():
    cnf = Cnf.from_clauses([[1, 3], [-2, 3], [1, -2]])
    child, crossover = cross(cnf, bits("110"), bits("000"))
    assert crossover.stats()["most_components"] == 1
    assert child.values.tolist() == bits("100").tolist()


def test_a_misleading_unit_does_not_cost_the_best_mixture():
    cnf = weighted([[1], [-1, 2], [-1, -2]], [1, 9, 9])
    child, _ = cross(cnf, bits("11"), bits("00"))
    assert cost_of(cnf, child.values) == 1


def test_one_partition_serves_for_hundreds_of_crossovers():
    partition = Partition(Formula(weighted([[1], [2]], [2, 3])))
    for round_ in range(600):
        differing = "11" if round_ % 255 == 0 else "10"
        assert partition.cross(bits("00"), bits(differing)) == (5 if differing == "11" else 2)


def test_ties_go_to_the_second_parent_whatever_propagation_prefers():
    cnf = weighted([[1], [-1], [2], [-2]], [1] * 4)
    assert cross(cnf, bits("10"), bits("01"))[0].values.tolist() == bits("01").tolist()
