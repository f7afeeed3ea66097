"""Writes an and-inverter graph as BLIF, with the design's properties as its outputs."""

from __future__ import annotations

import re
from dataclasses import replace

from circuitsat.formats.text.faults import as_design, cannot_write
from circuitsat.formats.text.names import Naming, comment_lines, gates_of, one_line
from circuitsat.model.circuit import Kind
from circuitsat.model.instance import Format, Problem


def render(problem: Problem, format: Format) -> bytes:
    design = as_design(problem, "BLIF")
    constraints = design.circuit.constraints.tolist()
    if (design.circuit.kinds > Kind.AND).any():
        raise cannot_write("BLIF", "gates other than AND; expand them first")
    if ((design.resets > 1) & (design.resets != 2 * design.latches)).any():
        raise cannot_write("BLIF", "latches that have a reset function")
    if design.is_sequential and constraints:
        raise cannot_write("BLIF", "the constraints of a sequential design")
    unnamed = {"outputs": {}, "properties": {}} if constraints else {"outputs": {}}
    design = replace(design, symbols=replace(design.symbols, **unnamed))
    naming = Naming(design, lambda name: re.sub(r"[\s#\\\ufeff]", "_", one_line(name)) or "_")
    names, lines = naming.names, [f".names {naming.names[0]}"]

    def define(name: str, literals: list[int], negated: int = 0) -> str:
        cube = "".join("10"[literal & 1 ^ naming.phases[literal >> 1]] for literal in literals)
        pins = [names[literal >> 1] for literal in literals]
        lines.extend((" ".join([".names", *pins, name]), f"{cube} {1 - negated}".lstrip()))
        return name

    for name, literal in naming.aliases.items():
        define(name, [literal])
    for node, _, fanins in gates_of(design.circuit):
        define(names[node], fanins, naming.phases[node])
    for node, following, reset in zip(design.latches, design.next, design.resets, strict=True):
        lines.append(f".latch {naming.prefix}{node}_next {names[node]} {min(reset, 2)}")
        define(f"{naming.prefix}{node}_next", [int(following)])
    outputs = [
        naming.granted[design.symbols.properties[index], literal]
        if index in design.symbols.properties
        else define(f"{naming.prefix}{index}_out", [*constraints, literal])
        for index, literal in enumerate(design.properties.tolist())
    ]
    ports = [" ".join([".inputs", *(names[node] for node in design.inputs.tolist())])]
    ports.append(" ".join([".outputs", *outputs]))
    heading = [*comment_lines("#", design.comment), ".model top"]
    return "\n".join([*heading, *ports, *lines, ".end", ""]).encode()
