"""Samples as ``v`` lines, as CSV and as a waveform."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

import numpy as np

from circuitsat.api.sample.call import Samples
from circuitsat.formats.answers.vcd import render_vcd
from circuitsat.formats.answers.waves import Bus
from circuitsat.model.arrays import ByteArray, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.circuit.extend import Extension


class Writer:
    """Its methods take batches of ``bits_of``."""

    def __init__(self, samples: Samples) -> None:
        self._space = samples._space
        self.is_formula = self._space.formula is not None

    def lines(self, bits: ByteArray) -> str:
        words = [f" -{key}".encode() for key in self._space.over]
        line = np.frombuffer(b"v%b 0\n" % b"".join(words), np.uint8)
        signs = np.cumsum([3, *map(len, words)])[:-1] - 1
        is_kept = np.ones((len(bits), len(line)), np.bool_)
        is_kept[:, signs] = bits[:, 0] == 0
        return np.broadcast_to(line, is_kept.shape)[is_kept].tobytes().decode()

    def table(self, bits: ByteArray, first: int) -> str:
        """With its header if the ``first`` of these samples is number 0."""
        space, text = self._space, io.StringIO()
        rows = bits.reshape(-1, bits.shape[-1] or 1)[:, : len(space.literals)]
        columns = {str(key): values + np.uint8(0) for key, values in space.numbers(rows).items()}
        places = np.divmod(np.arange(len(bits) * space.frames) + first * space.frames, space.frames)
        names, values = (["sample", "frame"], [*places]) if space.frames > 1 else ([], [])
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([[*names, *columns]] * (first == 0))
        cells = [column.tolist() for column in (*values, *columns.values())]
        writer.writerows(zip(*cells, strict=True))
        return text.getvalue()

    def waveform(self, batches: Sequence[ByteArray]) -> str:
        """One sample after the other. With several frames, the signal ``first`` marks each."""
        space, more = self._space, Extension(GateBuilder().finish())
        rows = np.concatenate(batches).reshape(-1, len(space.literals))
        marks = [Bus("first", None, (0,), ())] * (space.frames > 1)
        signals = []
        for bus in (*space.over.values(), *marks):
            literals = tuple(more.inputs(len(bus.literals)).tolist())
            signals.append(bus._replace(literals=literals, initial=literals))
        rows = np.column_stack((rows, *[np.arange(len(rows)) % space.frames == 0] * len(marks)))
        circuit = more.finish(())
        design = Design(circuit, circuit.inputs, ints())
        return render_vcd(design, Trace(rows[0, :0], rows), signals)
