import itertools
from functools import cache
from random import Random

import networkx as nx
import numpy as np
from networkx.algorithms.approximation import treewidth_min_degree

from circuitsat.model.arrays import from_dimacs
from circuitsat.model.cnf import Cnf
from circuitsat.transform.cnf.interaction import InteractionGraph, TreewidthBound
from tests.helpers.oracles import random_cnf


def explicit(cnf):
    graph = nx.Graph()
    for clause in cnf.to_clauses():
        if not any(-x in clause for x in clause):
            graph.add_nodes_from(map(abs, clause))
            graph.add_edges_from(itertools.combinations(set(map(abs, clause)), 2))
    return graph


def exact_treewidth(graph):
    @cache
    def width(gone):
        def degree(vertex):
            reach = nx.node_connected_component(graph.subgraph(gone), vertex)
            return len(nx.node_boundary(graph, reach))

        return min((max(width(gone - {v}), degree(v)) for v in gone), default=0)

    return width(frozenset(graph))


def test_components_agree_with_the_explicit_graph():
    random = Random(1)
    for _ in range(60):
        cnf = random_cnf(random, 30, 16, widths=(0, 1, 2, 2, 3))
        graph = InteractionGraph(cnf)
        found = [np.flatnonzero(graph.labels == c).tolist() for c in range(graph.num_components)]
        assert found == sorted(sorted(c) for c in nx.connected_components(explicit(cnf)))
        assert graph.largest_component == max(map(len, found))


def test_the_bound_is_never_below_the_treewidth_and_seldom_above():
    random = Random(2)
    excess = []
    for _ in range(25):
        cnf = random_cnf(random, 7, random.randint(4, 14), widths=(1, 2, 2, 2, 3))
        bound = InteractionGraph(cnf).treewidth_bound(10)
        excess.append(bound.width - exact_treewidth(explicit(cnf)))
    assert min(excess) == 0
    assert sum(excess) <= 2


def test_the_bound_is_close_to_that_of_the_explicit_heuristic():
    random = Random(3)
    for widths, clauses in (((2, 3), 300), ((2, 2, 2, 2, 2, 2, 2, 2, 2, 30), 120)):
        cnf = random_cnf(random, 200, clauses, widths)
        expected = treewidth_min_degree(explicit(cnf))[0]
        assert 0.85 * expected <= InteractionGraph(cnf).treewidth_bound(10).width <= 1.15 * expected


def test_a_very_long_clause_costs_only_its_length():
    size = 200_000
    graph = InteractionGraph(Cnf.from_clauses([range(1, size + 1), [size, size + 1], [size + 2]]))
    assert (graph.num_components, graph.largest_component) == (2, size + 1)
    assert graph.treewidth_bound(0) == TreewidthBound(size - 1, finished=True)


def test_a_bound_that_runs_out_of_time_says_so():
    graph = InteractionGraph(random_cnf(Random(4), 1500, 6000, widths=(3,)))
    hasty, full = graph.treewidth_bound(0), graph.treewidth_bound(60)
    assert (hasty.finished, full.finished) == (False, True)
    assert full.width < hasty.width < 1500


def test_fixing_removes_satisfied_clauses_and_propagates():
    graph = InteractionGraph(Cnf.from_clauses([[1, 2, 3], [-1, 4], [4, 5, 6], [2, 5], [3, 6]]))
    assert graph.without(from_dimacs([-1])).component_sizes.tolist() == [5]
    assert graph.without(from_dimacs([1])).component_sizes.tolist() == [2, 2]


def test_an_empty_graph():
    graph = InteractionGraph(Cnf.from_clauses([[], [1, -1]], 3))
    assert (graph.num_vertices, graph.num_components, graph.largest_component) == (0, 0, 0)
    assert graph.treewidth_bound(1) == TreewidthBound(0, finished=True)
