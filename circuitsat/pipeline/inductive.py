"""Preprocesses a design. Properties that k-induction proves need none of its logic."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.check.invariants import confirm_equalities, flaw
from circuitsat.engines.bmc.vacuity import Lifetime, lifetime
from circuitsat.engines.induction.engine import Induction
from circuitsat.engines.interface import Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.model.arrays import FALSE, follow, ints
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer
from circuitsat.pipeline.workspace import SETUP_PER_LITERAL
from circuitsat.support.steps import Budget
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.export.effort import INDUCTION_SHARE
from circuitsat.transform.export.reducing import Reduced, reduced
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView, Equalities

# A certificate holds a copy of the design for each frame of the induction.
_DEEPEST = 6


def proved_or_reduced(design: Design, effort: float) -> Reduced:
    """Induction comes first, since merging gates can lose what made a property inductive."""
    view = _proved(design, effort)
    if view is None:
        made = reduced(design, effort)
        confirm_equalities(design, made.view)
        return made
    return Reduced(view, [("k-induction", view.design)])


def _proved(design: Design, effort: float) -> DesignView | None:
    """The design with all its properties false, if they are inductive together.

    The constraints stay unless a run is known to last, so that vacuity can still be reported.
    """
    bad, aliases = design.properties, design.circuit.own_literals
    aliases[bad[bad > 1] >> 1] = bad[bad > 1] & 1
    if (follow(aliases, bad) != FALSE).any():  # One is true in every state.
        return None
    depth = _inductive_depth(restrict(design, range(len(bad))).design, effort)
    if depth is None:
        return None
    left = replace(design, properties=np.zeros_like(bad))
    if lifetime(design, None, INDUCTION_SHARE * effort) == Lifetime():
        left = replace(left, circuit=replace(left.circuit, constraints=ints()))
    view = restrict(left, None, equalities=Equalities(aliases, depth))
    return replace(view, design=to_aig(view.design))


def _inductive_depth(design: Design, effort: float) -> int | None:
    """The engine names a depth. CaDiCaL then proves it again."""
    share, found = INDUCTION_SHARE * effort, list[Answer]()
    if share <= SETUP_PER_LITERAL * len(design.circuit.fanins):
        return None
    Induction(design, None, 0, Ledger.of(1, _DEEPEST, found.append)).run(None, Turn(share, True))
    if not (found and (invariant := found[0].invariant)):
        return None
    return invariant.depth if Budget(effort).spend_on(flaw(design, invariant)) == "" else None
