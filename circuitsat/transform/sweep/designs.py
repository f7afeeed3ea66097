"""The reductions of a design. Each yields the effort of its short steps, and returns a view."""

from __future__ import annotations

from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import TRUE, UNASSIGNED, BoolArray, IntArray
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.model.ternary import Ternary, initial_state
from circuitsat.transform.circuit.expand import NARROW, expand_design
from circuitsat.transform.circuit.rewriter import carried_over
from circuitsat.transform.circuit.two_level import rewritten
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.retiming import retimed
from circuitsat.transform.sequential.view import DesignView, Equalities
from circuitsat.transform.sweep.correspondence import Correspondence
from circuitsat.transform.sweep.passes import equal_nodes
from circuitsat.transform.sweep.tally import Tally

Steps = Generator[float, None, DesignView]
# Nominal seconds for one node.
_SIMULATING, _REBUILDING = 6e-9, 2.5e-7
_RETIMINGS = 4


class Context(NamedTuple):
    conflicts: int
    seed: int
    tally: Tally
    persists: bool = False
    """As in ``Correspondence``."""


def constant_latches(design: Design, _: Context) -> Steps:
    """Ternary simulation, in which a latch stays unknown once it has changed. The rest are
    constant, by induction.
    """
    ternary, state = Ternary(design), initial_state(design)
    while (changed := (ternary.evaluate(state, design.next) != state) & (state <= TRUE)).any():
        state[changed] = UNASSIGNED
        yield 1e-5 + _SIMULATING * design.circuit.num_nodes
    aliases = design.circuit.own_literals
    aliases[design.latches[state <= TRUE]] = state[state <= TRUE]
    return (yield from _merged(design, aliases, Equalities(aliases)))


def equal_latches(design: Design, context: Context) -> Steps:
    """A latch with a reset function takes part only if that is an earlier, free latch. Merging any
    other could make the resets cyclic.
    """
    free = np.zeros(design.circuit.num_nodes, np.bool_)
    free[design.latches] = design.resets == 2 * design.latches
    origins = design.resets >> 1
    candidates = np.zeros_like(free)
    candidates[design.latches] = (origins == 0) | free[origins] & (origins <= design.latches)
    kept = free | design.circuit.cone(design.resets) & (design.circuit.kinds > Kind.INPUT)
    return (yield from _corresponding(design, candidates, kept, 1, True, context))


def equal_signals(depth: int, design: Design, context: Context) -> Steps:
    """Equalities may rest on the constraints of their own frame. So the constraints keep their
    logic, as do the resets and the latches that have no constant one.
    """
    special = 2 * design.latches[design.resets > TRUE]
    roots = design.circuit.constraints, design.resets, special, 2 * design.inputs
    kept = design.circuit.cone(np.concatenate(roots))
    return (yield from _corresponding(design, np.ones_like(kept), kept, depth, False, context))


def equal_gates(design: Design, context: Context) -> Steps:
    """Another structure for a reset function could make the resets cyclic."""
    aliases = yield from equal_nodes(design.circuit, *context[:3])
    kept = design.circuit.cone(design.resets)
    return (yield from _merged(design, np.where(kept, design.circuit.own_literals, aliases), None))


def rewrite(design: Design, _: Context) -> Steps:
    """Rewriting only drops dependencies, so the resets stay acyclic."""
    simpler = carried_over(design, *rewritten(design.circuit))
    return (yield from _merged(simpler, simpler.circuit.own_literals, None))


def retime(design: Design, _: Context) -> Steps:
    yield 4e-4 + 2 * _REBUILDING * design.circuit.num_nodes
    return retimed(design) or restrict(design, None)


def reductions(depth: int) -> list[tuple[str, Callable[[Design, Context], Steps]]]:
    """By name, up to this depth of induction. The cheapest come first, since a run may end."""
    return [
        ("constant latches", constant_latches),
        ("rewriting", rewrite),
        ("equal latches", equal_latches),
        ("equal gates", equal_gates),
        ("equal signals", partial(equal_signals, 1)),
        ("rewriting", rewrite),
        *((f"equal signals, depth {k}", partial(equal_signals, k)) for k in range(2, depth + 1)),
    ]


def pair_reductions(depth: int) -> list[tuple[str, Callable[[Design, Context], Steps]]]:
    """For a miter. Rewriting and retiming come late, as they lose signals that the sides share."""
    latches, signals = (
        ("equal latches", equal_latches),
        ("equal signals", partial(equal_signals, 1)),
    )
    moves = [("retiming", retime), latches] * _RETIMINGS
    return [
        ("constant latches", constant_latches),
        latches,
        signals,
        *moves,
        *reductions(depth)[3:],
    ]


def narrowed(design: Design) -> Design:
    """The design with only the gates that the reductions take. Its leaves keep their positions."""
    return expand_design(design, NARROW)[0]


def sweep_design(design: Design, conflicts: int, seed: int, tally: Tally, depth: int = 1) -> Steps:
    """All the reductions, in turn."""
    view, context = restrict(narrowed(design), None), Context(conflicts, seed, tally)
    for _, reduction in reductions(depth):
        view = view.then((yield from reduction(view.design, context)))
    return view


def _corresponding(
    design: Design,
    candidates: BoolArray,
    kept: BoolArray,
    depth: int,
    strict: bool,
    context: Context,
) -> Steps:
    own = design.circuit.own_literals
    proved = yield from Correspondence(design, candidates, strict, *context).prove(depth)
    aliases = own if proved is None else np.where(kept, own, proved)
    context.tally.merged += int(np.count_nonzero(aliases != own))
    return (
        yield from _merged(design, aliases, None if proved is None else Equalities(proved, depth))
    )


def _merged(design: Design, aliases: IntArray, equalities: Equalities | None) -> Steps:
    yield 2e-4 + _REBUILDING * design.circuit.num_nodes
    is_used = (aliases != design.circuit.own_literals).any()
    return restrict(design, None, aliases, equalities if is_used else None)
