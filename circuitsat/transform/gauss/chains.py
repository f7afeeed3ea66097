"""Joins XORs that were cut into pieces, in linear time.

A *link* is a variable that occurs in at most two XORs and nowhere else. The XORs that links connect
can be satisfied together exactly when their sum can, and the links cancel in that sum. A link that
occurs only once lets them all be satisfied.
"""

from dataclasses import dataclass, field

import numpy as np

from circuitsat.model.arrays import Assignment, IntArray, ints, owners, starts_of
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.rows import joined, used_variables
from circuitsat.transform.gauss.graphs import settle, spanning_forest
from circuitsat.transform.gauss.system import constants, equations, split_parities
from circuitsat.transform.view import VariableMap, View


@dataclass(frozen=True, eq=False)
class _ChainMap(VariableMap):
    xors: Hybrid = field(kw_only=True)
    order: IntArray = field(kw_only=True)
    entrances: IntArray = field(kw_only=True)

    def lift(self, values: Assignment) -> Assignment:
        lifted = values.copy()
        settle(self.xors.starts, self.xors.literals, self.order, self.entrances, lifted)
        return lifted


def join_chains(hybrid: Hybrid) -> View[Hybrid]:
    """The normal problem without its links. Variables keep their numbers."""
    xors, rest = split_parities(hybrid)
    count, variables = hybrid.num_variables, xors.literals >> 1
    links = (np.bincount(variables, minlength=count + 1) <= 2) & ~used_variables(rest)
    if not links[variables].any():
        return View(hybrid)
    order, trees, entrances = spanning_forest(xors.starts, xors.literals, links.view(np.uint8))
    forest = int(trees.max()) + 1
    binding = np.zeros(forest, np.bool_)
    binding[trees[entrances == 0]] = True
    homes = trees[owners(xors.starts)].astype(np.int64)
    keys, repeats = np.unique((homes << 32 | variables)[binding[homes]], return_counts=True)
    keys = keys[repeats % 2 == 1]
    starts = starts_of(np.bincount(keys >> 32, minlength=forest))
    sums = np.bincount(trees, constants(xors), forest) % 2 * binding
    summed = equations(count, starts, ints(keys & 0xFFFF_FFFF), sums.astype(np.uint8))
    same = VariableMap.identity(count, count).forward
    step = _ChainMap(same, count, xors=xors, order=order, entrances=entrances)
    return View(joined(rest, summed), (step,))
