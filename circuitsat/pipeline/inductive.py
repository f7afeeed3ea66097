"""Preprocesses a design. Properties that k-induction proves need none of its logic."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.check.invariants import flaw
from circuitsat.engines.bmc.vacuity import lifetime
from circuitsat.engines.induction.engine import StepCase
from circuitsat.model.arrays import FALSE, follow, ints
from circuitsat.model.design import Design
from circuitsat.pipeline.workspace import SETUP_PER_LITERAL
from circuitsat.support.steps import Budget
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.export.effort import INDUCTION_SHARE
from circuitsat.transform.export.reducing import Reduced, reduced
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView, Equalities

# A certificate holds a copy of the design for each frame of the induction.
_DEEPEST = 6


def proved_or_reduced(design: Design, effort: float) -> Reduced:
    """Induction comes first, since merging gates can lose what made a property inductive."""
    view = _proved(design, effort)
    if view is None:
        return reduced(design, effort)
    return Reduced(view, [("k-induction", view.design)])


def _proved(design: Design, effort: float) -> DesignView | None:
    """The design with all its properties false, if they are inductive together.

    Constraints that are found to end every run stay, so that the vacuity can still be reported.
    """
    bad, aliases = design.properties, design.circuit.own_literals
    aliases[bad[bad > 1] >> 1] = bad[bad > 1] & 1
    if (follow(aliases, bad) != FALSE).any():  # One is true in every state.
        return None
    depth = _inductive_depth(restrict(design, range(len(bad))).design, effort)
    if depth is None:
        return None
    left = replace(design, properties=np.zeros_like(bad))
    if lifetime(design, None, INDUCTION_SHARE * effort).ends_at is None:
        left = replace(left, circuit=replace(left.circuit, constraints=ints()))
    view = restrict(left, None, equalities=Equalities(aliases, depth))
    return replace(view, design=to_aig(view.design))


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
