"""Samples as ``v`` lines, as CSV and as a waveform."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

import numpy as np

from circuitsat.api.sample.call import Samples, as_numbers
from circuitsat.formats.answers.vcd import render_vcd
from circuitsat.formats.answers.waves import Bus
from circuitsat.model.arrays import ByteArray, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.circuit.extend import Extension


class Writer:
    """Its methods take batches of ``bits_of``."""

    def __init__(self, samples: Samples) -> None:
        self._space, self._written = samples._space, 0
        self.is_formula = self._space.formula is not None

    def lines(self, bits: ByteArray) -> str:
        line = np.frombuffer(
            f"v{''.join(f' -{key}' for key in self._space.over)} 0\n".encode(), np.uint8
        )
        signs = np.cumsum([3, *(len(f" -{key}".encode()) for key in self._space.over)])[:-1] - 1
        is_kept = np.ones((len(bits), len(line)), np.bool_)
        is_kept[:, signs] = bits[:, 0] == 0
        return np.broadcast_to(line, is_kept.shape)[is_kept].tobytes().decode()

    def table(self, bits: ByteArray, first: int) -> str:
        """With its header if the ``first`` of these samples is number 0."""
        space, text = self._space, io.StringIO()
        widths = [len(bus.literals) for bus in space.over.values()]
        parts = np.split(
            bits.reshape(-1, bits.shape[-1] or 1)[:, : sum(widths)], np.cumsum(widths)[:-1], axis=1
        )
        columns = {
            str(key): as_numbers(part) + np.uint8(0)
            for key, part in zip(space.over, parts, strict=False)
        }
        places = np.divmod(np.arange(len(bits) * space.frames) + first * space.frames, space.frames)
        names, values = (["sample", "frame"], [*places]) if space.frames > 1 else ([], [])
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([[*names, *columns]] * (first == 0))
        writer.writerows(
            zip(*(column.tolist() for column in (*values, *columns.values())), strict=True)
        )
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
        return render_vcd(
            Design(circuit, circuit.inputs, ints()), Trace(rows[0, :0], rows), signals
        )
