"""The whole way from the sources to a design, and an account of each statement that is left out."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from circuitsat import formats
from circuitsat.formats.aiger.symbols import signal_listing
from circuitsat.formats.answers.waves import Bit, Clock
from circuitsat.formats.text.faults import counted, printable
from circuitsat.formats.verilog.netlist import Netlist
from circuitsat.formats.verilog.script import Settings
from circuitsat.formats.verilog.source.checks import Check, Statement, excluded
from circuitsat.formats.verilog.source.reading import Sources, preprocessed
from circuitsat.formats.verilog.source.text import Text
from circuitsat.formats.verilog.symbol_map import render_map
from circuitsat.formats.verilog.yosys import Yosys
from circuitsat.model.arrays import ints
from circuitsat.model.design import Design
from circuitsat.transform.verilog.assembly import named
from circuitsat.transform.verilog.elaboration import Again, Changed, Lowered, lower
from circuitsat.transform.verilog.memories import with_memories

_NOUNS = {"assert": "assertion", "cover": "cover"}


class LeftOut(NamedTuple):
    check: Check
    reason: str


class Synthesis(NamedTuple):
    top: str
    design: Design
    checks: list[Check]
    """One for each property."""
    left_out: list[LeftOut]
    bits: list[Bit]
    """Every named signal."""
    ports: set[str]
    """The inputs among them."""
    clock: Clock | None
    files: list[str]
    """All that Yosys has read: includes and memory contents too."""
    warnings: list[str]

    @property
    def symbol_map(self) -> bytes:
        return render_map(self.design, self.bits, self.ports)


def synthesise(
    yosys: Yosys, sources: Sources, multiclock: bool, with_covers: bool, passes: str | None = None
) -> Synthesis:
    code, libraries = preprocessed(yosys, sources)
    outcome: Lowered | Again = Again(set(), set())
    while isinstance(outcome, Again):
        changed = Changed(
            Text(code, yosys.restored), sources, libraries, with_covers, outcome.shortened
        )
        settings = Settings(changed.top, sources.flags, multiclock, passes, outcome.racing_ports)
        outcome = lower(yosys, changed, settings, is_last=any(outcome))
    raw = formats.read(yosys.content("aiger"), "aig").problem
    assert isinstance(raw, Design)
    if raw.properties is raw.outputs:  # There is no bad state.
        raw = replace(raw, properties=ints())
    raw = with_memories(raw, outcome.netlist.memories if passes is None else (), multiclock)
    netlist, symbols = outcome.netlist, raw.symbols
    bits = [
        netlist.bit(name, 2 * int(raw.inputs[at])) for at, name in sorted(symbols.inputs.items())
    ]
    bits += [
        netlist.bit(name, int(raw.outputs[at])) for at, name in sorted(symbols.outputs.items())
    ]
    design, checks, present, bits = named(raw, bits, changed.statements)
    files = list(dict.fromkeys([*changed.text.files, *yosys.files_read()]))
    left_out = list(_left_out(changed, present, with_covers))
    return Synthesis(
        changed.top,
        _described(design, changed.top, netlist, bits),
        checks,
        left_out,
        bits,
        set(netlist.inputs),
        _clock(outcome, bits),
        [file for file in files if os.path.isfile(file)],
        [*outcome.warnings, *changed.warnings, *_summary(left_out)],
    )


def _described(design: Design, top: str, netlist: Netlist, bits: Sequence[Bit]) -> Design:
    """Outputs count their bits from 0, as Yosys's names of inputs and latches do."""
    outputs = {}
    for bit in bits:
        if bit.name in netlist.outputs:
            offset, width = netlist.offset_of(bit.name)
            index = f"[{(bit.position or 0) - offset}]" if width > 1 else ""
            outputs[bit.name + index] = bit.literal
    lines = [design.comment, f"module {top}", *signal_listing(outputs, design.circuit.num_nodes)]
    return replace(design, symbols=replace(design.symbols, gates=outputs), comment="\n".join(lines))


def _clock(lowered: Lowered, bits: Sequence[Bit]) -> Clock | None:
    if lowered.clock is None:
        return None
    name, position, rises = lowered.clock
    found = (bit.literal for bit in bits if (bit.name, bit.position or 0) == (name, position))
    return Clock(next(found), rises)


def _left_out(changed: Changed, present: set[int], with_covers: bool) -> Iterator[LeftOut]:
    def left(statement: Statement, reason: str) -> list[LeftOut]:
        is_wanted = statement.kind == "assert" or (statement.kind == "cover" and with_covers)
        return [LeftOut(Check(*statement[:3]), reason)] * is_wanted

    for number, statement in enumerate(changed.statements):
        if number in present:
            continue
        if statement.module and statement.module not in changed.modules:
            yield from left(statement, f"module {statement.module} is not part of {changed.top}")
        else:
            yield from left(statement, "a constant condition keeps the code from running")
    seen = {statement.place for statement in changed.statements}
    for file in filter(os.path.isfile, changed.text.files):
        for statement in excluded(file, Path(file).read_text("utf-8", "replace"), seen):
            yield from left(statement, "the preprocessor drops the code")


def _summary(left_out: Sequence[LeftOut]) -> Iterator[str]:
    """A line for each file, kind and reason."""
    lines: dict[tuple[str, str, str], list[str]] = {}
    for (kind, _, place), reason in left_out:
        lines.setdefault((place.file, _NOUNS[kind], reason), []).append(str(place.line))
    for (file, noun, reason), numbers in lines.items():
        count = counted(len(numbers), noun)
        yield printable(f"{count} left out, as {reason}: {file}:{','.join(numbers)}")
