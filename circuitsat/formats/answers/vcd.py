"""Value change dumps. Frame N of a trace is time N."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from vcd.writer import VCDWriter

from circuitsat.formats.answers.waves import Bus, sample
from circuitsat.formats.text.faults import printable
from circuitsat.model.design import Design, Trace

_TOP = "top"
_SIMPLE = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")


def render_vcd(design: Design, trace: Trace, signals: Sequence[Bus], version: str) -> str:
    """The text has no date, so equal traces give equal files."""
    text = io.StringIO()
    writer = VCDWriter(text, timescale="1 ns", date="", version=version, check_values=False)
    variables = [
        writer.register_var(scope, reference, "wire", len(bus.literals))
        for bus, (scope, reference) in zip(signals, _declarations(signals), strict=True)
    ]
    waves = sample(design, trace, signals)
    changed = np.ones((len(trace.inputs), len(signals)), np.bool_)
    for column, wave in enumerate(waves):
        changed[1:, column] = (wave[1:] != wave[:-1]).any(axis=1)
    for frame, columns in enumerate(changed):
        for column in np.flatnonzero(columns).tolist():
            writer.change(variables[column], frame, waves[column][frame].tobytes().decode())
    writer.close(len(trace.inputs))
    return text.getvalue()


def _declarations(signals: Sequence[Bus]) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each signal's scope and reference. Dots make scopes, and a name that is taken gets ``_2``."""
    uses: Counter[tuple[str, ...]] = Counter()
    for bus in signals:
        parts = bus.name.split(".")
        *scope, name = map(_identifier, parts if all(parts) else [bus.name])
        unique = name
        while uses[*scope, unique]:
            uses[*scope, name] += 1
            unique = f"{name}_{uses[*scope, name]}"
        uses[*scope, unique] = 1
        yield (_TOP, *scope), f"{unique} {bus.indices}".rstrip()


def _identifier(name: str) -> str:
    """A Verilog identifier, escaped if need be: one word of printable ASCII without ``$end``."""
    text = printable(name.replace(" ", "_")).encode("ascii", "backslashreplace").decode()
    text = text.replace("$end", r"\x24end")
    return text if _SIMPLE.fullmatch(text) else f"\\{text or '_'}"
