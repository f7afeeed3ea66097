"""Makes a design of Yosys's AIGER file: names its properties by their marks, and drops those."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from circuitsat.formats.answers.waves import Bit
from circuitsat.formats.verilog.source.checks import Check, Statement, instance_of, without_scopes
from circuitsat.formats.verilog.source.text import Place
from circuitsat.model.arrays import FALSE, TRUE, IntArray, follow, ints
from circuitsat.model.design import Design, Symbols
from circuitsat.model.evaluation import mark_dependants
from circuitsat.transform.circuit.rewriter import Rewriter, carried_over

_NAMELESS = (2**31, Check("assert", "", Place("", 0)))


class Marked(NamedTuple):
    design: Design
    """It has no outputs."""
    checks: list[Check]
    """For each bad state, and then for each justice property."""
    present: set[int]
    """The statements that have a part in the design."""
    bits: list[Bit]


class _Marks:
    def __init__(self, design: Design, marks: Mapping[int, tuple[int, Check]]) -> None:
        self._design, self._marks = design, marks
        self._next = dict(zip(design.latches.tolist(), design.next.tolist(), strict=True))
        self.unclaimed = dict(marks)
        self.present: set[int] = set()
        self._reads = reads = np.zeros(design.circuit.num_nodes, np.uint8)
        reads[list(marks)], count = 1, -1
        while count < (count := int(reads.sum())):
            mark_dependants(design.circuit.starts, design.circuit.fanins, reads)
            reads[design.latches] |= reads[design.next >> 1]

    def claim(self, literal: int) -> tuple[int, Check]:
        """The mark that a literal depends on."""
        nodes, seen = [literal >> 1], set()
        while nodes:
            node = nodes.pop()
            if node in self._marks:
                self.unclaimed.pop(node, None)
                self.present.add(self._marks[node][0])
                return self._marks[node]
            if self._reads[node] and node not in seen:
                seen.add(node)
                fanins = self._design.circuit.fanins_of(node).tolist() or [self._next[node]]
                nodes += [fanin >> 1 for fanin in fanins]
        return _NAMELESS

    def ordered(self, literals: Iterable[int]) -> list[tuple[Check, int]]:
        """By statement and instance."""
        claimed = [(*self.claim(literal), literal) for literal in literals]
        return [(check, literal) for _, check, literal in sorted(claimed, key=_source_order)]


def named(design: Design, bits: list[Bit], statements: list[Statement]) -> Marked:
    """A cover that Yosys has found dead stays, as a property that is false."""
    found = {
        bit.literal >> 1: instance_of(bit.name, statements) for bit in bits if "__" in bit.name
    }
    marks = _Marks(design, {node: mark for node, mark in found.items() if mark and node})
    nodes = ints(sorted(marks.unclaimed))
    bad = marks.ordered(design.properties.tolist())
    justice = marks.ordered(int(literals[0]) for literals in design.justice)
    fairness = marks.ordered(design.fairness.tolist())
    kept = [c for c in marks.ordered(design.circuit.constraints.tolist()) if c[0].kind != "cover"]
    for number, check in marks.unclaimed.values():
        if check.kind == "cover":
            bad.append((check, FALSE))
            marks.present.add(number)
    checks = _distinct([check for check, _ in bad + justice])
    symbols = Symbols(
        design.symbols.inputs,
        {at: without_scopes(name) for at, name in design.symbols.latches.items()},
        properties=_names(checks[: len(bad)]),
        constraints=_names(_distinct([check for check, _ in kept])),
        justice=_names(checks[len(bad) :]),
        fairness=_names([check for check, _ in fairness]),
    )
    design = replace(
        design,
        circuit=replace(design.circuit, constraints=_literals(kept)),
        properties=_literals(bad),
        outputs=ints(),
        justice=tuple(ints([literal]) for _, literal in justice),
        fairness=_literals(fairness),
        symbols=symbols,
    )
    shown = (bit for bit in bits if "$" not in bit.name and not bit.name.endswith(".__mark"))
    own = [bit._replace(name=without_scopes(bit.name)) for bit in shown]
    design, own = _without_marks(design, nodes, own)
    return Marked(design, checks, marks.present, own)


def _without_marks(design: Design, marks: IntArray, bits: list[Bit]) -> tuple[Design, list[Bit]]:
    """Hashed, which Yosys's file is not. Free inputs that are then unused go too."""
    aliases, literals = design.circuit.own_literals, ints([bit.literal for bit in bits])
    aliases[marks] = FALSE
    roots = design.next, design.properties, design.fairness, *design.justice, 2 * design.latches
    rewriter = Rewriter(design.circuit, ints(np.concatenate((literals, *roots))))
    rewriter.hash(aliases)
    rewriter.prune()
    kept = np.flatnonzero(rewriter.forward[design.inputs] > TRUE)
    names = design.symbols.inputs
    inputs = {new: names[old] for new, old in enumerate(kept.tolist()) if old in names}
    design = replace(
        design, inputs=design.inputs[kept], symbols=replace(design.symbols, inputs=inputs)
    )
    moved = zip(bits, follow(rewriter.forward, literals).tolist(), strict=True)
    return (
        carried_over(design, rewriter.circuit, rewriter.forward),
        [bit._replace(literal=literal) for bit, literal in moved],
    )


def _source_order(claimed: tuple[int, Check, int]) -> tuple[int, list[str | int]]:
    parts = re.split(r"(\d+)", claimed[1].name)
    return claimed[0], [int(part) if at % 2 else part for at, part in enumerate(parts)]


def _distinct(checks: list[Check]) -> list[Check]:
    """The second of one name gets ``#2``."""
    uses: Counter[str] = Counter()
    renamed = []
    for check in checks:
        uses[check.name] += 1
        is_taken = check.name and uses[check.name] > 1
        renamed.append(
            check._replace(name=f"{check.name}#{uses[check.name]}") if is_taken else check
        )
    return renamed


def _names(checks: list[Check]) -> dict[int, str]:
    return {number: check.name for number, check in enumerate(checks) if check.name}


def _literals(pairs: list[tuple[Check, int]]) -> IntArray:
    return ints([literal for _, literal in pairs])
