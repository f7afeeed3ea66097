"""Reduces a design for an outside checker, within a budget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from circuitsat.model.design import Design, Symbols
from circuitsat.support.steps import Budget
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.resubstitution.passes import resubstituted
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView
from circuitsat.transform.sweep.designs import Context, Steps, narrowed, reductions
from circuitsat.transform.sweep.limits import CONFLICTS, DEPTH
from circuitsat.transform.sweep.tally import Tally

# Resubstitution has this share of the effort to itself, so that a hard proof cannot crowd it out.
_LAST_SHARE = 0.25
# The leaves of each pass's cuts, and the least gain.
_PASSES = ((8, 0), (8, 0), (6, 0), (8, 1))


class Reduced(NamedTuple):
    view: DesignView
    steps: list[tuple[str, Design]]
    """Each reduction that was finished, and what it left."""


def reduced(design: Design, effort: float) -> Reduced:
    """Each property stays, by itself. The result has two-input ANDs only."""
    view = restrict(narrowed(design), None)
    steps = [("cone of influence", view.design)]
    context, budget = Context(CONFLICTS, 0, Tally()), Budget((1 - _LAST_SHARE) * effort)
    polishing = [("resubstitution", partial(_resubstitute, *each)) for each in _PASSES]
    for plan in (reductions(DEPTH), polishing):
        for name, reduction in plan:
            if step := budget.spend_on(reduction(view.design, context)):
                view = view.then(step)
                steps.append((name, view.design))
        budget.left = max(budget.left, 0) + _LAST_SHARE * effort
    return Reduced(replace(view, design=tidied(to_aig(view.design))), steps)


def with_names(view: DesignView, original: Design, properties: tuple[int, ...]) -> Design:
    """The view's design, in which all that is left has the name that it had."""
    names = original.symbols
    inputs = _kept(names.inputs, view.inputs.tolist())
    latches, bad = _kept(names.latches, view.latches.tolist()), _kept(names.properties, properties)
    return replace(view.design, symbols=Symbols(inputs, latches, properties=bad))


def _kept(names: Mapping[int, str], positions: Sequence[int]) -> dict[int, str]:
    return {new: names[old] for new, old in enumerate(positions) if old in names}


def _resubstitute(leaves: int, gain: int, design: Design, _: Context) -> Steps:
    return restrict((yield from resubstituted(design, leaves, gain)), None)
