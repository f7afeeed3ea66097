"""``circuitsat.to_aiger``."""

from __future__ import annotations

from typing import Any

from circuitsat.api.adopt.graphs import fold
from circuitsat.api.interchange.circuits import Namer, design_of
from circuitsat.api.load import Loadable, load
from circuitsat.model.design import Design
from circuitsat.support.extras import require
from circuitsat.transform.circuit.expand import to_aig


def to_aiger(
    source: Loadable, *, bound: int | None = None, property: int | str | None = None
) -> Any:
    """Anything that ``load`` takes as an ``aiger.AIG``, with one output for each property.

    An output is true where its property is, and the constraints have held so far. A formula, or a
    design that is unrolled to ``bound``, has one output.
    """
    aig = require("aiger", "interop", "to_aiger").aig
    return _Export(aig, to_aig(design_of(load(source), bound, property))).circuit()


class _Export:
    """py-aiger has only constant resets and no constraints; two more latches make up for that."""

    def __init__(self, aig: Any, design: Design) -> None:
        self._aig = aig
        self._design = design
        self._input_name, latch_name, self._output_name = Namer(), Namer(), Namer()
        self._inputs = self._input_name.leaves(design.inputs, design.symbols.inputs, "i")
        self._latches = latch_name.leaves(design.latches, design.symbols.latches, "l")
        self._resets = dict(zip(self._latches, design.resets.tolist(), strict=True))
        self._started, self._broken = latch_name("started"), latch_name("constraint_broken")

    def circuit(self) -> Any:
        aig, design = self._aig, self._design
        groups = design.properties, design.next, design.circuit.constraints
        roots = [literal for group in groups for literal in group.tolist()]
        signals = dict(zip(roots, fold(roots, self._children, self._combine, int), strict=True))
        nexts = zip(self._latches.values(), design.next.tolist(), strict=True)
        following = {name: signals[literal] for name, literal in nexts}
        initial = {name: self._resets[node] == 1 for node, name in self._latches.items()}
        allowed = true = ~aig.ConstFalse()
        for literal in design.circuit.constraints.tolist():
            allowed &= signals[literal]
        if design.is_sequential and len(design.circuit.constraints):
            allowed &= ~aig.LatchIn(self._broken)
            following[self._broken], initial[self._broken] = ~allowed, False
        if (design.resets > 1).any():
            following[self._started], initial[self._started] = true, False
        names = design.symbols.properties
        outputs = {
            self._output_name(names.get(number, f"b{number}")): allowed & signals[literal]
            for number, literal in enumerate(design.properties.tolist())
        }
        return aig.AIG(frozenset(self._inputs.values()), outputs, following, initial)

    def _children(self, literal: int) -> list[int]:
        if literal & 1:
            return [literal ^ 1]
        reset = self._resets.get(literal >> 1)
        if reset is None:
            return self._design.circuit.fanins_of(literal >> 1).tolist()
        return [] if reset in (0, 1, literal) else [reset]

    def _combine(self, literal: int, fanins: list[Any]) -> Any:
        aig, node = self._aig, literal >> 1
        if literal & 1:
            return ~fanins[0]
        if node in self._latches:
            return self._latch(node, fanins)
        if node in self._inputs:
            return aig.Input(self._inputs[node])
        return fanins[0] & fanins[-1] if fanins else aig.ConstFalse()

    def _latch(self, node: int, reset: list[Any]) -> Any:
        """Its register starts at 0 if its value in frame 0 is a function, or a new input."""
        aig, name = self._aig, self._latches[node]
        if self._resets[node] <= 1:
            return aig.LatchIn(name)
        if not reset:
            self._inputs[node] = self._input_name(f"{name}@0")
            reset = [aig.Input(self._inputs[node])]
        return ~(~aig.LatchIn(name) & ~(reset[0] & ~aig.LatchIn(self._started)))
