"""py-aiger circuits."""

from __future__ import annotations

from typing import Any

from circuitsat.interop.graphs import fold
from circuitsat.model.arrays import FALSE, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Symbols
from circuitsat.model.errors import InputError
from circuitsat.model.extras import require
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.model.instance import Instance
from circuitsat.pipeline.solve import Loadable, load


def adopt(source: Any) -> Instance:
    """The outputs are the properties. py-aiger keeps no order, so everything is sorted by name."""
    from aiger import aig

    circuit = getattr(source, "aig", None)
    if not isinstance(circuit, aig.AIG):
        raise InputError(f"a py-aiger {type(source).__name__} is not a circuit")
    inputs, latches, outputs = (
        sorted(names, key=str) for names in (circuit.inputs, circuit.latches, circuit.outputs)
    )
    if not outputs:
        raise InputError("the py-aiger circuit has no output, so there is nothing to ask")
    resets = [_reset(circuit, name) for name in latches]
    gates = GateBuilder()
    leaves = {aig.Input(name): gates.add_input() for name in inputs}
    leaves |= {aig.LatchIn(name): gates.add_input() for name in latches}

    def combine(node: Any, fanins: list[int]) -> int:
        if isinstance(node, aig.AndGate):
            return gates.raw_gate(Kind.AND, fanins)
        if isinstance(node, aig.Inverter):
            return fanins[0] ^ 1
        if isinstance(node, aig.ConstFalse):
            return FALSE
        if isinstance(node, aig.Input | aig.LatchIn) and node in leaves:
            return leaves[node]
        raise InputError(f"the py-aiger circuit uses {node!r}, which it does not declare")

    roots = [*(circuit.node_map[o] for o in outputs), *(circuit.latch_map[x] for x in latches)]
    literals = ints(fold(roots, lambda node: getattr(node, "children", ()), combine))
    nodes, goals = ints(list(leaves.values())) >> 1, literals[: len(outputs)]
    input_names, latch_names, output_names = (
        dict(enumerate(map(str, names))) for names in (inputs, latches, outputs)
    )
    design = Design(
        gates.finish(),
        nodes[: len(inputs)],
        goals,
        nodes[len(inputs) :],
        literals[len(outputs) :],
        ints(resets),
        goals,
        symbols=Symbols(input_names, latch_names, output_names, output_names),
    )
    return Instance(design, "aag", "<py-aiger>")


def _reset(circuit: Any, latch: str) -> int:
    if latch not in circuit.latch_map:
        raise InputError(f"latch {latch!r} of the py-aiger circuit has no next value")
    if circuit.latch2init[latch] not in (False, True):
        raise InputError(f"latch {latch!r} of the py-aiger circuit must start at True or False")
    return int(circuit.latch2init[latch])


def to_aiger(
    source: Loadable, *, bound: int | None = None, property: int | str | None = None
) -> Any:
    """Anything that ``load`` takes as an ``aiger.AIG``, with one output for each property.

    An output is true where its property is, and the constraints have held so far. A formula, or a
    design that is unrolled to ``bound``, has one output.
    """
    from circuitsat.interop.circuits import design_of
    from circuitsat.transform.expand import to_aig

    aig = require("aiger", "interop", "to_aiger").aig
    return _Export(aig, to_aig(design_of(load(source), bound, property))).circuit()


class _Export:
    """py-aiger has only constant resets and no constraints; two more latches make up for that."""

    def __init__(self, aig: Any, design: Design) -> None:
        from circuitsat.interop.circuits import Namer

        self._aig = aig
        self._design = design
        self._input_name, latch_name, self._output_name = Namer(), Namer(), Namer()
        symbols = design.symbols
        self._inputs = {
            node: self._input_name(symbols.inputs.get(position, f"i{position}"))
            for position, node in enumerate(design.inputs.tolist())
        }
        self._latches = {
            node: latch_name(symbols.latches.get(position, f"l{position}"))
            for position, node in enumerate(design.latches.tolist())
        }
        self._resets = dict(zip(self._latches, design.resets.tolist(), strict=True))
        self._started, self._broken = latch_name("started"), latch_name("constraint_broken")

    def circuit(self) -> Any:
        aig, design = self._aig, self._design
        groups = design.properties, design.next, design.circuit.constraints
        roots = [literal for group in groups for literal in group.tolist()]
        signals = dict(zip(roots, fold(roots, self._children, self._combine, int), strict=True))
        following = dict(
            zip(self._latches.values(), (signals[x] for x in design.next.tolist()), strict=True)
        )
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
