"""A trace for people: as a VCD file, and as a table if it is short."""

from __future__ import annotations

import argparse
import contextlib
import glob
import os
import sys
from collections.abc import Mapping
from functools import cached_property, partial

from circuitsat.cli.display import table
from circuitsat.cli.outputs import Outputs, is_stream
from circuitsat.formats.answers.waves import Bit, Bus, buses, check_bits, sample, symbol_bits
from circuitsat.formats.text.faults import counted, printable
from circuitsat.model.arrays import ByteArray
from circuitsat.model.design import Design, Trace
from circuitsat.model.instance import Instance
from circuitsat.support.errors import UsageError
from circuitsat.support.version import VERSION

_MOST_FRAMES = 32
_MOST_BITS = 1000
_MOST_ROWS = 24
_MOST_CHECKS = 6
_SIGNATURE = rb"(?s).*\$version circuitsat "


class Waveforms:
    def __init__(self, instance: Instance, arguments: argparse.Namespace) -> None:
        """Reads ``--symbols``, so that a bad map is refused before any search."""
        if not isinstance(instance.problem, Design):
            raise UsageError(f"{instance.name} is not a circuit, so it has no signals to show")
        self._design = instance.problem
        self._path: str | None = arguments.vcd
        self._mapped: list[Bit] | None = None
        if arguments.symbols is not None:
            from circuitsat.formats.verilog.symbol_map import read_map

            self._mapped = read_map(arguments.symbols, self._design)

    @cached_property
    def _signals(self) -> list[Bus]:
        return buses([*(self._mapped or symbol_bits(self._design)), *check_bits(self._design)])

    def write(self, outputs: Outputs, trace: Trace | None) -> None:
        self._write(outputs, self._path, trace)

    def write_each(self, outputs: Outputs, traces: Mapping[int, Trace | None]) -> None:
        """The trace of property 3 goes to ``bug.b3.vcd`` for ``--vcd bug.vcd``."""
        if self._path is not None:
            stem, extension = os.path.splitext(self._path)
            for number, trace in traces.items():
                path = self._path if is_stream(self._path) else f"{stem}.b{number}{extension}"
                if path == self._path or outputs.admits(path):
                    self._write(outputs, path, trace)
            for path in glob.glob(f"{glob.escape(stem)}.b[0-9]*{glob.escape(extension)}"):
                number_text = path[len(stem) + 2 : len(path) - len(extension)]
                if number_text.isdecimal() and int(number_text) >= len(self._design.properties):
                    outputs.discard(path, _SIGNATURE)

    def _write(self, outputs: Outputs, path: str | None, trace: Trace | None) -> None:
        if path is not None and trace is None:
            outputs.discard(path, _SIGNATURE)
        elif path is not None and trace is not None:
            from circuitsat.formats.answers.vcd import render_vcd

            version = f"circuitsat {VERSION}"
            outputs.write(path, partial(render_vcd, self._design, trace, self._signals, version))

    def table(self, trace: Trace) -> list[str]:
        """A row a signal and a column a frame, wrapped to the terminal; nothing if it is large."""
        design = self._design
        ports = design.inputs, design.latches, design.outputs, design.circuit.constraints
        size = sum(map(len, ports)) + len(design.properties) + len(design.symbols.gates)
        if len(trace.inputs) > _MOST_FRAMES or size > _MOST_BITS:
            return []
        shown = self._rows(trace)
        rows = [["frame", *map(str, range(len(trace.inputs)))]]
        for bus, wave in zip(shown, sample(design, trace, shown), strict=True):
            rows.append([printable(bus.name) + bus.indices, *map(_digits, wave)])
        hidden = len(self._signals) - len(shown)
        note = f"and {counted(hidden, 'more signal')}; --vcd writes them all"
        return _wrapped(rows, _columns()) + [note] * bool(hidden)

    def _rows(self, trace: Trace) -> list[Bus]:
        """If there are too many: the first signals, and the properties that the trace reaches."""
        signals = self._signals
        if len(signals) <= _MOST_ROWS:
            return signals
        bad = set(self._design.properties.tolist())
        checks = [bus for bus in signals[_MOST_ROWS - _MOST_CHECKS :] if bad & set(bus.literals)]
        waves = sample(self._design, trace, checks)
        reached = [bus for bus, wave in zip(checks, waves, strict=True) if ord("1") in wave[-1]]
        return signals[: _MOST_ROWS - _MOST_CHECKS] + reached[-_MOST_CHECKS:]


def _digits(bits: ByteArray) -> str:
    """Hexadecimal, with ``x`` for a digit that has a missing bit."""
    text = bits.tobytes().decode()
    text = text.zfill(len(text) + -len(text) % 4)
    groups = (text[at : at + 4] for at in range(0, len(text), 4))
    return "".join("x" if "x" in group else f"{int(group, 2):x}" for group in groups)


def _columns() -> int:
    with contextlib.suppress(OSError, ValueError, AttributeError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 120


def _wrapped(rows: list[list[str]], columns: int) -> list[str]:
    names, *frames = (max(map(len, column)) + 2 for column in zip(*rows, strict=True))
    step = max((columns - names) // max(frames), 1)
    return [
        line
        for first in range(1, len(rows[0]), step)
        for line in table([[row[0], *row[first : first + step]] for row in rows])
    ]
