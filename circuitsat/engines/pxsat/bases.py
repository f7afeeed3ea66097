"""The bases by name, and the default's choice among them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from circuitsat.engines.pxsat.classic import AdaptG2Wsat, ProbSat, Sparrow, WalkSat
from circuitsat.engines.pxsat.crossover import Solution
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
SWEEPS = "sweeps"
_MOST_LITERALS_FOR_SEVERAL = 4_000_000
"""Each base has its own state, of 20 bytes a clause."""
_OVERCONSTRAINED = 0.04
"""The share of the weight that is false in the first assignment."""


def looks_random(formula: Formula) -> bool:
    """Clauses of one length above two, and literals used as evenly as by chance."""
    lengths = np.diff(formula.starts)
    if not len(lengths) or lengths.min() < 3 or lengths.min() < lengths.max():
        return False
    uses = np.diff(formula.first).reshape(-1, 2)[formula.active]
    return bool(0.5 * uses.mean() < uses.var() < 2 * uses.mean())


def choose(formula: Formula, start: Solution) -> dict[str, float]:
    """What to run, each with its share of the work before progress has a say."""
    shares = _candidates(formula, start)
    if len(formula.literals) <= _MOST_LITERALS_FOR_SEVERAL:
        return shares
    return {name: shares[name] for name in (next(iter(shares)), SWEEPS) if name in shares}


def _candidates(formula: Formula, start: Solution) -> dict[str, float]:
    """The first is the base that is likeliest to do best."""
    all_soft = formula.common_weight or not formula.num_hard
    if not all_soft and formula.num_hard < formula.num_clauses:
        return {"weighting": 4, "transfer": 1, SWEEPS: 0.5}
    total = formula.num_clauses if formula.common_weight else formula.hard_penalty
    if all_soft and start.penalty > _OVERCONSTRAINED * total:
        return {"anneal": 8, "transfer": 1}
    annealing = {"anneal": 0.5} if all_soft else {}
    if looks_random(formula):
        return {"probsat": 4, "transfer": 1} | annealing
    return {"transfer": 3, SWEEPS: 1} | annealing
