"""The bases by name, and the default's choice among them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from circuitsat.engines.pxsat.classic import AdaptG2Wsat, ProbSat, Sparrow, WalkSat
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.engines.pxsat.optimising import Anneal, Weighting
from circuitsat.engines.pxsat.transfer import Transfer
from circuitsat.engines.pxsat.walk import Walk
from circuitsat.model.arrays import Assignment

WALKS: dict[str, Callable[[Formula, Assignment, int], Walk]] = {
    "walksat": WalkSat,
    "probsat": ProbSat,
    "adaptg2wsat": AdaptG2Wsat,
    "sparrow": Sparrow,
    "transfer": Transfer,
    "weighting": Weighting,
    "anneal": Anneal,
}


def looks_random(formula: Formula) -> bool:
    """Clauses of one length above two, and literals used as evenly as by chance."""
    lengths = np.diff(formula.starts)
    if not len(lengths) or lengths.min() < 3 or lengths.min() < lengths.max():
        return False
    uses = np.diff(formula.first).reshape(-1, 2)[formula.active]
    return bool(0.5 * uses.mean() < uses.var() < 2 * uses.mean())


def choose(formula: Formula, weighted: bool) -> dict[str, float]:
    """The bases to run, each with its share of the work before progress has a say."""
    if not weighted or (formula.num_hard == formula.num_clauses and not formula.common_weight):
        return {"probsat": 4, "transfer": 1} if looks_random(formula) else {"transfer": 1}
    if formula.num_hard and not formula.common_weight:
        return {"weighting": 4, "transfer": 1}
    return {"transfer": 1, "anneal": 1}
