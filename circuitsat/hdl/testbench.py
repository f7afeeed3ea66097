"""A Verilog testbench that replays a run on the sources."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import Any

from circuitsat.hdl.translation import Translation
from circuitsat.model.design import Trace
from circuitsat.model.instance import WordLevel
from circuitsat.model.words.netlist import Memory, Name, Op
from circuitsat.model.words.simulation import simulate
from circuitsat.support.text import printable

_SIMPLE = re.compile(r"([A-Za-z_][\w$]*)((?:\[-?\d+\])*)", re.ASCII)
_HEAD = """\
// {title}
// Compile it with the design's sources and macros, and with FORMAL defined. Frame N begins at time
// 10 N. What the design leaves undefined is x here, so a failure that rests on that may not show.
/* verilator lint_off ENUMVALUE */ /* verilator lint_off MULTIDRIVEN */
/* verilator lint_off PINMISSING */ /* verilator lint_off BLKANDNBLK */
module circuitsat_replay;
  reg step = 0;
  integer frame = 0;
"""


def _escaped(name: str) -> str:
    parts = (printable(part).replace(" ", "_") for part in name.split("."))
    return ".".join(part if _SIMPLE.fullmatch(part) else f"\\{part} " for part in parts)


class _Bench:
    """Clocks change at once, and all other inputs after the processes that they wake have run."""

    def __init__(self, source: Translation, view: WordLevel, trace: Trace) -> None:
        run, self._whole = view.lift(trace), {n for n, bits in view.bits.items() if not len(bits)}
        """Of those memories, only the words that the trace reads are set."""
        self._source, self._words, self._cells = source, source.words, source.words.cells
        own = {name.name for name in source.inputs if "." not in name.name}
        self._ports = [name for name in source.inputs if name.name in own]
        free = [name for name in self._words.leaf_names.values() if name.name not in own]
        self._forced = [name for name in free if name.node not in source.undefined]
        self._clocks = {self._leaf(edge.bit): edge for edge in source.clocks}
        watched = [name.node for name in (*self._ports, *self._forced, *source.registers)]
        watched += [*self._clocks, source.tick or 0]
        self._frames = [{n: row[n] for n in watched} for row in simulate(self._words, run, watched)]
        self._names = {name.node: f"in{at}" for at, name in enumerate(self._ports + self._forced)}
        self._names |= {leaf: f"clock{leaf}" for leaf in self._clocks if leaf not in self._names}

    def lines(self) -> Iterator[str]:
        source = self._source
        for node, own in self._names.items():
            yield f"  reg [{self._cells[node].width - 1}:0] {own} = {self._value(node, 0, False)};"
        yield from self._instances()
        yield "  initial begin"
        undriven = self._clocks.keys() & source.undefined
        for name in self._forced + [name for name in self._words.names if name.node in undriven]:
            yield f"    force {self._path(name.name)} = {self._names[name.node]};"
        for name in source.registers:
            yield from self._starting(name)
        for frame in range(1, len(self._frames) + 1):
            yield f"    #5 step = 0;{self._clock_levels(frame - 1, False)}"
            yield f"    #5 frame = {frame};{self._clock_levels(frame, True)} step = 1;"
        yield "    #1 $finish;\n  end\n  always @(posedge step) case (frame)"
        for frame in range(1, len(self._frames)):
            data = (node for node in self._names if node not in self._clocks)
            changes = (n for n in data if self._frames[frame][n] != self._frames[frame - 1][n])
            body = "".join(f"{self._names[n]} <= {self._value(n, frame, False)}; " for n in changes)
            yield f"    {frame}: begin {body}end"
        yield "    default: ;\n  endcase\nendmodule"

    def _instances(self) -> Iterator[str]:
        source, joined = self._source, dict[str, list[str]]()
        for name in self._ports:
            joined.setdefault(name.name.partition("[")[0], []).append(self._names[name.node])
        ports = []
        for at, (port, (size, width)) in enumerate(source.arrays.items()):
            yield f"  wire [{width - 1}:0] array{at} {''.join(f'[{n}]' for n in size)};"
            yield f"  assign {{>>{{array{at}}}}} = {{{', '.join(joined[port])}}};"
            joined[port] = [f"array{at}"]
        for port, kind in source.interfaces.items():
            yield f"  {_escaped(kind)} {_escaped(port)}();"
            ports.append(f".{_escaped(port)}({_escaped(port)})")
        ports += (f".{_escaped(port)}({parts[0]})" for port, parts in joined.items())
        values = ", ".join(f".{_escaped(n)}({value})" for n, value in source.parameters.items())
        yield f"  {_escaped(source.top)} {f'#({values}) ' * bool(values)}dut({', '.join(ports)});"

    def _path(self, name: str) -> str:
        is_outside = name.partition(".")[0] in self._source.interfaces
        return _escaped(name if is_outside else f"dut.{name}")

    def _starting(self, name: Name) -> Iterator[str]:
        """The braces let an enum take a number."""
        value: Any = self._frames[0][name.node]
        is_whole = name.node in self._whole
        addresses = sorted(value.words) if is_whole else None
        names = self._words.word_names(name, addresses)
        for address, word in zip(addresses or itertools.count(), names, strict=False):
            number = value[address] if isinstance(value, Memory) else value
            yield f"    {{{self._path(word)}}} = {self._cells[name.node].width}'h{number:x};"

    def _clock_levels(self, frame: int, is_edge: bool) -> str:
        levels = (f" {self._names[n]} = {self._value(n, frame, is_edge)};" for n in self._clocks)
        return "".join(levels)

    def _value(self, node: int, frame: int, is_edge: bool) -> str:
        """``is_edge`` is for the moment at which the frame begins."""
        value, tick = self._frames[min(frame, len(self._frames) - 1)][node], self._source.tick
        if tick is not None and node in self._clocks:
            bit, rises = self._clocks[node]
            position = self._cells[bit].value * (bit != node)
            is_active = is_edge and bool(self._frames[frame - 1][tick])
            value = value & ~(1 << position) | (is_active == rises) << position
        return f"{self._cells[node].width}'h{value:x}"

    def _leaf(self, bit: int) -> int:
        return self._cells[bit].args[0] if self._cells[bit].op is Op.SLICE else bit


def render_testbench(source: Translation, view: WordLevel, trace: Trace, title: str) -> str:
    body = "".join(f"{line}\n" for line in _Bench(source, view, trace).lines())
    return _HEAD.format(title=printable(title)) + body
