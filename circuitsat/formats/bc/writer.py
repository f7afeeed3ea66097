"""Writes BC 1.1. The file is satisfiable if the constraints and some property can hold."""

from __future__ import annotations

from circuitsat.formats.bc.spelling import legal, spelling_of
from circuitsat.formats.text.faults import as_design, cannot_write
from circuitsat.formats.text.names import Naming, comment_lines, gates_of
from circuitsat.model.arrays import TRUE
from circuitsat.model.circuit import Kind
from circuitsat.model.instance import Format, Problem

_FUNCTIONS: dict[int, str] = {Kind.AND: "AND", Kind.XOR: "ODD", Kind.ITE: "ITE"}


def render(problem: Problem, format: Format) -> bytes:
    design = as_design(problem, "BC")
    if design.is_sequential:
        raise cannot_write("BC", "latches; unroll the design first")
    naming = Naming(design, legal)
    names = [spelling_of(name) for name in naming.names]
    terms = ["F", "T"]
    for name, phase in zip(names[1:], naming.phases[1:], strict=True):
        terms += ("!" + name, name) if phase else (name, "!" + name)
    lines = ["BC1.1", *comment_lines("//", design.comment)]
    lines += [f"{names[node]};" for node in design.inputs.tolist()]
    for node, kind, fanins in gates_of(design.circuit):
        threshold = max(int(design.circuit.thresholds[node]), 0) if kind == Kind.AT_LEAST else 0
        formula = _call(kind, [terms[literal] for literal in fanins], threshold)
        lines.append(f"{names[node]} := {'!' * naming.phases[node]}{formula};")
    lines += [f"{spelling_of(name)} := {terms[x]};" for name, x in naming.aliases.items()]
    assigned = [terms[literal] for literal in design.circuit.constraints.tolist()]
    goals = [terms[literal] for literal in design.properties.tolist()]
    if goals != [terms[TRUE]] or not assigned:
        assigned.append(" | ".join(goals) or "F")
    lines += [f"ASSIGN {formula};" for formula in assigned]
    return "\n".join([*lines, ""]).encode()


def _call(kind: int, arguments: list[str], threshold: int) -> str:
    if not arguments:
        return "F" if kind == Kind.XOR or threshold else "T"
    function = _FUNCTIONS.get(kind) or f"[{threshold},{max(threshold, len(arguments))}]"
    return f"{function}({', '.join(arguments)})"
