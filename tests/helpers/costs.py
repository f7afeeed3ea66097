"""Compares formulas by the cost of every assignment."""

import numpy as np

from tests.helpers.oracles import bit_rows


def costs(formula):
    """``None`` where a hard constraint is violated."""
    rows = bit_rows(formula.num_variables)
    return [formula.cost(np.array((0, *bits), np.uint8)) for bits in rows]
