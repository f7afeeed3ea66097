"""How well a formula decomposes: the measurements of the dissertation's chapter 3."""

import itertools

import numpy as np

from circuitsat.engines.interface import Turn
from circuitsat.engines.options import PxsatOptions
from circuitsat.engines.pxsat.engine import Pxsat
from circuitsat.model.arrays import Assignment, IntArray, ints
from circuitsat.model.cnf import Cnf
from circuitsat.transform.cnf.interaction import InteractionGraph

_SEARCHES = 3
_MOST_LITERALS_FOR_ALL = 2_000_000


def pseudo_backbones(cnf: Cnf, effort: float) -> list[IntArray]:
    """For each pair of local optima from independent searches, the literals true in both."""
    optima: list[Assignment] = []
    searches = _SEARCHES if len(cnf.literals) <= _MOST_LITERALS_FOR_ALL else 2
    for search in range(searches):
        advice = Pxsat(cnf, PxsatOptions(), search).run(None, Turn(effort / searches)).backbone
        optima += advice.best[:1] if advice else ()
    return [shared_literals(*pair) for pair in itertools.combinations(optima, 2)]


def shared_literals(first: Assignment, second: Assignment) -> IntArray:
    shared = np.flatnonzero(first[1:] == second[1:]) + 1
    return ints(2 * shared + 1 - first[shared])


def survey(cnf: Cnf, seconds: float = 1.0) -> dict[str, int | bool]:
    """Half of ``seconds`` is for the treewidth bound, and half for the search.

    The ``backbone_`` entries describe the pair of optima that gives the median number of
    components. They are absent if unit propagation refutes the formula.
    """
    graph = InteractionGraph(cnf)
    bound = graph.treewidth_bound(seconds / 2)
    facts: dict[str, int | bool] = {
        "vertices": graph.num_vertices,
        "components": graph.num_components,
        "largest_component": graph.largest_component,
        "treewidth_bound": bound.width,
        "treewidth_finished": bound.finished,
    }
    splits = []
    for literals in pseudo_backbones(cnf, seconds / 2):
        rest = graph.without(literals)
        size = int(np.count_nonzero(graph.labels[literals >> 1] >= 0))
        splits.append((rest.num_components, rest.largest_component, size))
    if splits:
        names = ("backbone_components", "backbone_largest_component", "backbone_variables")
        facts |= dict(zip(names, sorted(splits)[len(splits) // 2], strict=True))
    return facts
