"""Preprocesses a design. Properties that k-induction proves need none of its logic."""

from __future__ import annotations

import numpy as np

from circuitsat.check.invariants import flaw
from circuitsat.engines.induction.engine import StepCase
from circuitsat.model.arrays import FALSE, follow, ints
from circuitsat.model.design import Design
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.pipeline.workspace import SETUP_PER_LITERAL
from circuitsat.support.steps import Budget
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.export.effort import INDUCTION_SHARE
from circuitsat.transform.export.reducing import Reduced, reduced
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView, Equalities, Reduction

# A certificate holds a copy of the design for each frame of the induction.
_DEEPEST = 6


def proved_or_reduced(design: Design, effort: float) -> Reduced:
    """Induction comes first, since merging gates can lose what made a property inductive."""
    view = _emptied(design, effort)
    if view is None:
        return reduced(design, effort)
    return Reduced(view, [("k-induction", view.design)])


def _emptied(design: Design, effort: float) -> DesignView | None:
    """A design that is only its properties, all false, if they are inductive together."""
    bad, aliases = design.properties, design.circuit.own_literals
    aliases[bad[bad > 1] >> 1] = bad[bad > 1] & 1
    if (follow(aliases, bad) != FALSE).any():  # One is true in every state.
        return None
    depth = _inductive_depth(restrict(design, range(len(bad))).design, effort)
    if depth is None:
        return None
    empty = Design(GateBuilder().finish(), ints(), np.zeros_like(bad))
    step = Reduction(design, ints(), ints(), aliases, Equalities(aliases, depth))
    return DesignView(empty, (step,))


def _inductive_depth(design: Design, effort: float) -> int | None:
    """The step case names a depth. CaDiCaL then proves it again, with the base case."""
    share = INDUCTION_SHARE * effort
    if share <= SETUP_PER_LITERAL * len(design.circuit.fanins):
        return None
    step = StepCase(map_frame(design), simple_path=False, seed=0)
    if not step.prove(share, _DEEPEST, certify=True):
        return None
    invariant = by_induction(design, max(step.k, 1))
    return invariant.depth if Budget(effort).spend_on(flaw(design, invariant)) == "" else None
