"""Sweeping of circuits and designs, as generators that yield the effort of each short step."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import IntArray, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design
from circuitsat.transform.circuit.expand import Expander, expand_design
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView
from circuitsat.transform.sweep.latches import equal_latches, in_steps
from circuitsat.transform.sweep.sweeper import Sweeper
from circuitsat.transform.view import View

_NARROW = Expander(and_width=2, xor_width=2, keep_ite=True)


@dataclass
class Tally:
    merged: int = 0
    sat_calls: int = 0
    refuted: int = 0
    undecided: int = 0
    """In the latest pass."""


def _equal_nodes(
    circuit: Circuit, conflicts: int, seed: int, tally: Tally
) -> Generator[float, None, IntArray]:
    sweeper = Sweeper(circuit, circuit.kinds > Kind.CONSTANT, conflicts, seed)
    merged, calls, refuted = tally.merged, tally.sat_calls, tally.refuted
    for effort in in_steps(sweeper):
        tally.merged, tally.refuted = merged + sweeper.merged, refuted + sweeper.refuted
        tally.sat_calls, tally.undecided = calls + sweeper.sat_calls, sweeper.undecided
        yield effort
    return sweeper.aliases()


def _narrow(rewriter: Rewriter) -> None:
    """Leave only the gates that a ``Sweeper`` takes."""
    rewriter.hash(expander=_NARROW)
    rewriter.find_selectors()
    rewriter.prune()


def sweep_circuit(
    circuit: Circuit, conflicts: int, seed: int, tally: Tally
) -> Generator[float, None, View[Circuit]]:
    """One pass. The result has the same models; ``tally`` is kept up to date meanwhile."""
    rewriter = Rewriter(circuit)
    _narrow(rewriter)
    yield 3e-7 * len(circuit.fanins)
    rewriter.hash((yield from _equal_nodes(rewriter.circuit, conflicts, seed, tally)))
    rewriter.prune()
    return rewriter.view()


def sweep_design(
    design: Design, conflicts: int, seed: int, tally: Tally
) -> Generator[float, None, DesignView]:
    """Remove constant and equal latches, then sweep the transition relation."""
    narrow = expand_design(design, _NARROW)[0]
    view = restrict(narrow, [0], (yield from equal_latches(narrow, conflicts, seed)))
    circuit = view.design.circuit
    aliases = yield from _equal_nodes(circuit, conflicts, seed, tally)
    # Another structure for a reset function could make the resets cyclic.
    fixed = circuit.cone(view.design.resets)
    return view.then(
        restrict(view.design, [0], ints(np.where(fixed, 2 * np.arange(len(fixed)), aliases)))
    )
