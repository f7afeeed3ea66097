"""A short trace as a table: a row a signal, and a column a frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from circuitsat.formats.answers.waves import Bus, loop_wave, sample
from circuitsat.model.arrays import ByteArray
from circuitsat.model.design import Design, Trace
from circuitsat.model.relevance import causes, idle_inputs, is_affordable
from circuitsat.support.terminal import elided, table, terminal_width
from circuitsat.support.text import counted, printable

_MOST_FRAMES = 32
_MOST_SIGNALS = 20_000
# Rows, and lines for all of them once a long trace is cut into blocks.
_MOST_ROWS, _MOST_LINES = 19, 60
_LONGEST_NAME, _MOST_DIGITS, _MOST_BITS = 32, 16, 8
_WIDTH_OF_A_LOG = 120


def trace_table(
    design: Design, signals: Sequence[Bus], trace: Trace, number: int | None, flag: str
) -> list[str]:
    """``number`` is the property that fails, if any. ``flag`` is the one that writes a waveform."""
    if len(trace.inputs) > _MOST_FRAMES or not is_affordable(design, trace):
        return []
    width, ordered = terminal_width(), list(signals[:_MOST_SIGNALS])
    if number is not None:
        ordered = _by_relevance(design, ordered, trace, number)
        if width is not None and trace.idle is None:
            trace = replace(trace, idle=idle_inputs(design, trace, number))
    shown = ordered[:_MOST_ROWS]
    rows = [["frame", *map(str, range(len(trace.inputs)))]]
    rows += [["loop", *map(_digits, loop_wave(trace))]] * (trace.loop is not None)
    for bus, wave in zip(shown, sample(design, trace, shown), strict=True):
        rows.append([elided(printable(bus.name) + bus.indices, _LONGEST_NAME), *map(_digits, wave)])
    blocks = _blocks(rows, width or _WIDTH_OF_A_LOG)
    kept = blocks[-max(_MOST_LINES // len(rows), 1) :]
    hidden = len(signals) - len(shown)
    notes = ["x: any value will do"] * any("x" in "".join(row[1:]) for row in rows)
    notes += [f"and {counted(hidden, 'more signal')}; {flag} writes them all"] * bool(hidden)
    return [line for block in kept for line in block] + notes


def _by_relevance(design: Design, signals: list[Bus], trace: Trace, number: int) -> list[Bus]:
    """First what the failure rests on, outer scopes before inner ones, and last of those the
    property. A signal that only repeats another comes at the end.
    """
    needed = np.append(causes(design, trace, number).any(axis=0), False)
    needed[0] = False
    name = design.property_name(number) or design.property_symbol(number)
    seen: set[tuple[int, ...]] = set()
    ranks = {}
    for bus in sorted(signals, key=lambda bus: (bus.name != name, bus.name.count("."))):
        is_cause = needed[np.array(bus.literals) >> 1].any()
        is_repeat = bus.literals in seen and "." in bus.name
        ranks[bus] = 3 if is_repeat else 1 if bus.name == name else 0 if is_cause else 2
        seen.add(bus.literals)
    ordered = sorted(ranks, key=ranks.__getitem__)
    first = [bus for bus in ordered if ranks[bus] == 0][: _MOST_ROWS - 1]
    leading = first + [bus for bus in ordered if ranks[bus] == 1]
    return leading + [bus for bus in ordered if bus not in leading]


def _digits(bits: ByteArray) -> str:
    """Hexadecimal, with ``x`` for a digit that has an unknown bit; binary if that hides a few."""
    text = bits.tobytes().decode()
    if len(text) <= _MOST_BITS and "x" in text and text.strip("x"):
        return f"'b{text}"
    text = text.zfill(len(text) + -len(text) % 4)
    groups = (text[at : at + 4] for at in range(0, len(text), 4))
    return elided("".join("x" if "x" in g else f"{int(g, 2):x}" for g in groups), _MOST_DIGITS)


def _blocks(rows: list[list[str]], columns: int) -> list[list[str]]:
    names, *frames = (max(map(len, column)) + 2 for column in zip(*rows, strict=True))
    step = max((columns - names) // max(frames), 1)
    return [
        table([[row[0], *row[first : first + step]] for row in rows])
        for first in range(1, len(rows[0]), step)
    ]
