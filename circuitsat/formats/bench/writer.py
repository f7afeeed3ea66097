"""Writes .bench, with the design's properties as its outputs."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from circuitsat.formats.text.faults import as_design, cannot_write
from circuitsat.formats.text.names import Naming, comment_lines, gates_of, one_line
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Problem

_UNSPELLABLE = re.compile(r"[\s(),=#\ufeff]")


def render(problem: Problem, format: Format) -> bytes:
    design = as_design(problem, ".bench")
    if np.isin(design.circuit.kinds, (Kind.ITE, Kind.AT_LEAST)).any():
        raise cannot_write(".bench", "ITE or cardinality gates; expand them first")
    if (design.resets > 1).any():
        raise cannot_write(".bench", "latches that are uninitialised or have a reset function")
    if design.is_sequential and len(design.circuit.constraints):
        raise cannot_write(".bench", "the constraints of a sequential design")
    return _Writer(replace(design, symbols=replace(design.symbols, outputs={}))).render()


def _legal(name: str) -> str:
    return _UNSPELLABLE.sub("_", one_line(name)) or "_"


class _Writer:
    """``signals`` names the literals that are not a node's own name, each made when needed."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.naming = naming = Naming(design, _legal)
        self.lines: list[str] = []
        for latch in design.latches[design.resets == 1].tolist():
            # A flip-flop resets to 0, so this one stores the latch's negation.
            naming.aliases[naming.names[latch]] = 2 * latch
            naming.names[latch], naming.phases[latch] = f"{naming.prefix}{latch}_low", 1
        self.signals = {literal: name for name, literal in reversed(naming.aliases.items())}

    def render(self) -> bytes:
        design, naming = self.design, self.naming
        for name, literal in naming.aliases.items():
            self._define_copy(name, literal)
        for latch, literal in zip(design.latches.tolist(), design.next.tolist(), strict=True):
            self._define(naming.names[latch], "DFF", [literal ^ naming.phases[latch]])
        for node, kind, fanins in gates_of(design.circuit):
            self._define_gate(node, kind, fanins)
        ports = [f"INPUT({naming.names[node]})" for node in design.inputs.tolist()]
        ports += [f"OUTPUT({self._output(index)})" for index in range(len(design.properties))]
        if not ports and not self.lines:
            self._signal(0)  # An empty file would not be read again.
        return "\n".join([*comment_lines("#", design.comment), *ports, *self.lines, ""]).encode()

    def _output(self, index: int) -> str:
        """The constraints of a combinational design are part of each output."""
        literal, constraints = int(self.design.properties[index]), self.design.circuit.constraints
        if not len(constraints):
            wish = self.design.symbols.properties.get(index)
            return self._signal(literal) if wish is None else self.naming.granted[wish, literal]
        valid, name = f"{self.naming.prefix}0_valid", f"{self.naming.prefix}{index}_out"
        if index == 0:
            self._define(valid, "AND" if len(constraints) > 1 else "BUFF", constraints.tolist())
        self.lines.append(f"{name} = AND({valid}, {self._signal(literal)})")
        return name

    def _define_gate(self, node: int, kind: int, fanins: list[int]) -> None:
        name, phases = self.naming.names[node], self.naming.phases
        negated = phases[node]
        if len(fanins) < 2:
            self._define_copy(name, (fanins[0] if fanins else int(kind == Kind.AND)) ^ negated)
        elif kind == Kind.XOR:
            self._define_parity(node, fanins)
        elif all(literal & 1 != phases[literal >> 1] for literal in fanins):
            self._define(name, ("NOR", "OR")[negated], [literal ^ 1 for literal in fanins])
        else:
            self._define(name, ("AND", "NAND")[negated], fanins)

    def _define_parity(self, node: int, fanins: list[int]) -> None:
        """As a chain, since ABC takes only two inputs."""
        first, *middle, last = map(self._signal, fanins)
        for step, signal in enumerate(middle):
            partial = f"{self.naming.prefix}{node}_xor{step}"
            self.lines.append(f"{partial} = XOR({first}, {signal})")
            first = partial
        gate = ("XOR", "XNOR")[self.naming.phases[node]]
        self.lines.append(f"{self.naming.names[node]} = {gate}({first}, {last})")

    def _define_copy(self, name: str, literal: int) -> None:
        node, free = literal >> 1, self.design.inputs
        if node:
            gate = "NOT" if literal & 1 != self.naming.phases[node] else "BUFF"
            self.lines.append(f"{name} = {gate}({self.naming.names[node]})")
        elif len(free):
            self._define(name, ("XOR", "XNOR")[literal], [2 * int(free[0])] * 2)
        else:
            self.lines.append(f"{name} = {('gnd', 'vdd')[literal]}")

    def _define(self, name: str, gate: str, literals: list[int]) -> None:
        arguments = ", ".join(map(self._signal, literals))
        self.lines.append(f"{name} = {gate}({arguments})")

    def _signal(self, literal: int) -> str:
        node = literal >> 1
        if node and literal & 1 == self.naming.phases[node]:
            return self.naming.names[node]
        if literal not in self.signals:
            self.signals[literal] = f"{self.naming.prefix}{node}_{literal & 1}"
            self._define_copy(self.signals[literal], literal)
        return self.signals[literal]
