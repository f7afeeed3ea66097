"""Sweeping of circuits, as generators that yield the effort of each short step."""

from __future__ import annotations

from collections.abc import Callable, Generator

import numpy as np

from circuitsat.model.arrays import BoolArray, IntArray
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.transform.circuit.expand import NARROW
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.sweep.covers import Diagrams
from circuitsat.transform.sweep.sweeper import Sweeper
from circuitsat.transform.sweep.tally import Tally
from circuitsat.transform.view import View

_SECONDS_A_STEP = 0.005


Patience = Callable[[int], float]
"""The effort after which a pass stops short, given the nodes that it has merged."""


def equal_nodes(
    circuit: Circuit,
    conflicts: int,
    seed: int,
    tally: Tally,
    patience: Patience | None = None,
    among: BoolArray | None = None,
) -> Generator[float, None, IntArray]:
    candidates = circuit.kinds > Kind.CONSTANT if among is None else among
    sweeper = Sweeper(circuit, candidates, conflicts, seed)
    merged, calls, refuted = tally.merged, tally.sat_calls, tally.refuted
    spent, complete = 0.0, False
    while not complete and (patience is None or spent < patience(sweeper.merged)):
        complete = sweeper.run_until(spent + _SECONDS_A_STEP)
        tally.merged, tally.refuted = merged + sweeper.merged, refuted + sweeper.refuted
        tally.sat_calls, tally.undecided = calls + sweeper.sat_calls, sweeper.undecided
        yield sweeper.effort - spent
        spent = sweeper.effort
    return sweeper.aliases()


def narrowed(circuit: Circuit) -> Rewriter:
    """Leave only the gates that a ``Sweeper`` takes."""
    rewriter = Rewriter(circuit)
    if (np.diff(circuit.starts) > 3).any():
        diagrams = Diagrams(circuit)
        rewriter.adopt(diagrams.builder, np.asarray(diagrams.forward))
    rewriter.hash(expander=NARROW)
    rewriter.find_selectors()
    rewriter.prune()
    return rewriter


def sweep_circuit(
    circuit: Circuit, conflicts: int, seed: int, tally: Tally, patience: Patience | None = None
) -> Generator[float, None, View[Circuit]]:
    """One pass. The result has the same models; ``tally`` is kept up to date meanwhile."""
    rewriter = narrowed(circuit)
    yield 3e-7 * len(circuit.fanins)
    rewriter.hash((yield from equal_nodes(rewriter.circuit, conflicts, seed, tally, patience)))
    rewriter.prune()
    return rewriter.view()
