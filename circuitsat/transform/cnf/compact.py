"""Renumbers a formula's variables, leaving out those that occur nowhere."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from circuitsat.model.arrays import FALSE, NO_LITERAL, IntArray, follow, ints
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.transform.view import VariableMap, View

Formula = TypeVar("Formula", bound=Cnf | Hybrid)


def compacted(formula: Formula) -> View[Formula]:
    """The variables keep their order."""
    is_used = np.zeros(formula.num_variables + 1, np.bool_)
    is_used[0] = is_used[formula.literals >> 1] = True
    used = np.flatnonzero(is_used)
    forward = np.full(len(is_used), NO_LITERAL, np.int32)
    forward[used], count = 2 * np.arange(len(used)), len(used) - 1
    literals = ints(forward[formula.literals >> 1] ^ (formula.literals & 1))
    compact = replace(formula, num_variables=count, literals=literals)
    return View(compact, (VariableMap(forward, count),))


def after_substitution(formula: Formula, equal: IntArray) -> View[Formula]:
    """Compacts a formula in which ``equal`` has been put in. A variable that is gone is false."""
    view = compacted(formula)
    forward = np.maximum(view.maps[0].forward, FALSE)
    return View(view.representation, (replace(view.maps[0], forward=follow(forward, equal)),))
