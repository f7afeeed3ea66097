"""Value change dumps. Frame N of a trace is time N; with a running clock, time 10 N."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from vcd.writer import VCDWriter

from circuitsat.formats.answers.waves import Bus, Clock, loop_wave, sample, top_module
from circuitsat.model.design import Design, Trace
from circuitsat.support.text import printable
from circuitsat.support.version import VERSION

_PERIOD = 10
_SIMPLE = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")


def render_vcd(
    design: Design,
    trace: Trace,
    signals: Sequence[Bus],
    clock: Clock | None = None,
    attempt: tuple[int, str] | None = None,
) -> str:
    """The text has no date, so equal traces give equal files. A lasso gets the signal ``loop``.

    ``attempt`` is the frame in which a failing attempt began, and the part that it failed on.
    """
    text, waves, period = io.StringIO(), sample(design, trace, signals), _PERIOD if clock else 1
    comments, signals = [], list(signals)

    def mark(name: str, first: int, label: str = "") -> None:
        signals.append(Bus(name, None, (-1,), (-1,), labels=((0, "-"), (1, label)) * bool(label)))
        waves.append(loop_wave(replace(trace, loop=first)))

    if trace.loop is not None:
        comments.append(f"the loop is frames {trace.loop} to {trace.depth}, again and again")
        mark("loop", trace.loop)
    if attempt is not None:
        comments.append(f"the attempt begins in frame {attempt[0]}")
        mark("attempt", attempt[0])
        if attempt[1]:
            mark("failed_on", trace.depth, attempt[1])
    comment = "; ".join(comments)
    writer = VCDWriter(text, "1 ns", "", comment, f"circuitsat {VERSION}", check_values=False)
    variables = []
    for bus, place in zip(signals, _declarations(top_module(design), signals), strict=True):
        kind = ("string",) if bus.labels else ("wire", len(bus.literals))
        variables.append(writer.register_var(*place, *kind))
    changed = np.ones((len(trace.inputs), len(signals)), np.bool_)
    for column, wave in enumerate(waves):
        changed[1:, column] = (wave[1:] != wave[:-1]).any(axis=1)
    ticking = [n for n, bus in enumerate(signals) if clock and clock.literal in bus.literals]
    changed[:, ticking] = True
    for frame, columns in enumerate(changed):
        for time, written in ((0, np.flatnonzero(columns).tolist()), (period // 2, ticking)):
            for column in written:
                value = waves[column][frame]
                if clock and column in ticking:
                    level = ord("0") + (clock.rises == (time == 0))
                    value[np.equal(signals[column].literals, clock.literal)] = level
                shown = _shown(signals[column], value.tobytes().decode())
                writer.change(variables[column], period * frame + time, shown)
    writer.close(period * len(trace.inputs))
    return text.getvalue()


def _shown(bus: Bus, bits: str) -> str:
    label = dict(bus.labels).get(int(bits, 2)) if bus.labels and "x" not in bits else None
    return bits if label is None else _identifier(label).removeprefix("\\").replace("\\", "/")


def _declarations(top: str, signals: Sequence[Bus]) -> Iterator[tuple[tuple[str, ...], str]]:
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
        yield (_identifier(top), *scope), f"{unique} {bus.indices}".rstrip()


def _identifier(name: str) -> str:
    """A Verilog identifier, escaped if need be: one word of printable ASCII without ``$end``."""
    text = printable(name.replace(" ", "_")).encode("ascii", "backslashreplace").decode()
    text = text.replace("$end", r"\x24end")
    return text if _SIMPLE.fullmatch(text) else f"\\{text or '_'}"
