"""The bases by name, and the default's choice among them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from circuitsat.engines.pxsat.classic import AdaptG2Wsat, ProbSat, Sparrow, WalkSat
from circuitsat.engines.pxsat.crossover import Solution
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.engines.pxsat.optimising import Anneal, Weighting
from circuitsat.engines.pxsat.transfer import Transfer
from circuitsat.engines.pxsat.walk import ClauseWalk
from circuitsat.model.arrays import Assignment

WALKS: dict[str, Callable[[Formula, Assignment, int], ClauseWalk]] = {
    "walksat": WalkSat,
    "probsat": ProbSat,
    "adaptg2wsat": AdaptG2Wsat,
    "sparrow": Sparrow,
    "transfer": Transfer,
    "weighting": Weighting,
    "anneal": Anneal,
}
REBUILDS = "sweeps"  # Its released name in the statistics.
_MOST_LITERALS_FOR_SEVERAL = 4_000_000
"""Each base has its own state, of 20 bytes a clause."""
_OVERCONSTRAINED = 0.04
"""The share of the weight that is false in the first assignment."""


def looks_random(formula: Formula) -> bool:
    """Nearly all clauses have one length above two, and literals are used as if by chance."""
    length = round(formula.mean_length)
    if length < 3 or np.mean(np.diff(formula.starts) == length) < 0.99:
        return False
    uses = np.diff(formula.first).reshape(-1, 2)[formula.active]
    return bool(0.5 * uses.mean() < uses.var() < 2 * uses.mean())


class Arm(NamedTuple):
    """One of the searches that take turns."""

    base: str
    share: float
    """Of the work, before progress has a say."""
    tethered: bool = True


def choose(formula: Formula, start: Solution, base: str) -> list[Arm]:
    if base != "auto":  # Annealing has its own schedule, which a jump to an offspring would spoil.
        return [Arm(base, 1, tethered=base != "anneal")]
    first, *others = _candidates(formula, start)
    is_small = len(formula.literals) <= _MOST_LITERALS_FOR_SEVERAL
    return [first, *(arm for arm in others if is_small or arm.base == REBUILDS)]


def _candidates(formula: Formula, start: Solution) -> list[Arm]:
    """The first is the likeliest to do best."""
    all_soft = formula.common_weight or not formula.num_hard
    if not all_soft and formula.num_hard < formula.num_clauses:
        weighting = Arm("weighting", 2), Arm("weighting", 2, False)
        return [*weighting, Arm("transfer", 1), Arm(REBUILDS, 0.5)]
    total = formula.num_clauses if formula.common_weight else formula.hard_penalty
    if all_soft and start.penalty > _OVERCONSTRAINED * total:
        return [Arm("anneal", 8, False), Arm("transfer", 1)]
    annealing = [Arm("anneal", 0.5, False)] if all_soft else []
    if looks_random(formula):
        return [Arm("probsat", 4, False), Arm("transfer", 1, False), *annealing]
    if all_soft:
        return [Arm("transfer", 3), Arm(REBUILDS, 2), Arm("transfer", 0.5, False), *annealing]
    return [Arm("transfer", 2), Arm(REBUILDS, 0.5), Arm("transfer", 2, False)]
