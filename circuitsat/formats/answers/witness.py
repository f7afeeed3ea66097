"""AIGER witnesses."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.text.input import lines_of
from circuitsat.model.arrays import BoolArray, ByteArray, literal_values
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.support.text import counted

Line = tuple[int, bytes]


def render(design: Design, answer: Answer) -> str:
    properties = [design.property_symbol(number) for number in answer.properties or (0,)]
    if answer.trace is None:
        status = 0 if answer.status is Status.UNSAT else 2
        return "".join(f"{status}\n{name}\n.\n" for name in properties)
    state = _bit_lines(answer.trace.initial[np.newaxis])
    frames = _bit_lines(answer.trace.inputs, answer.trace.idle)
    return f"1\n{' '.join(properties)}\n{state}{frames}.\n"


def _bit_lines(rows: ByteArray, idle: BoolArray | None = None) -> str:
    text = np.full((rows.shape[0], rows.shape[1] + 1), ord("\n"), np.uint8)
    text[:, :-1] = rows + ord("0") if idle is None else np.where(idle, ord("x"), rows + ord("0"))
    return text.tobytes().decode()


def parse(design: Design, text: bytes) -> Answer:
    """The first trace among the witness's blocks; without one, what all of them say together."""
    lines = (line for line in lines_of(text) if not line[1].startswith((b"c", b"u")))
    if text.rstrip().endswith(b"# DONE"):
        return _parse_bare(design, text)
    statuses: set[bytes] = set()
    listed: list[int] = []
    for offset, status in lines:
        if not status:
            continue
        if status not in (b"0", b"1", b"2"):
            raise ParseError(f"expected the status 0, 1 or 2, found {quoted(status)}", offset)
        block = _block(lines, len(text))
        properties = _properties(design, block, offset)
        if status == b"1":
            if not properties or max(properties) >= design.num_properties:
                raise ParseError("the trace names no bad state of the design", offset)
            return Answer(Status.SAT, _trace(design, block, offset), properties)
        statuses.add(status)
        listed += properties
    if not statuses:
        raise ParseError("there is no status line", len(text))
    return Answer(Status.UNKNOWN if b"2" in statuses else Status.UNSAT, properties=tuple(listed))


def _parse_bare(design: Design, text: bytes) -> Answer:
    """ABC's ``write_cex -a`` gives the values alone, so it may reach any property.

    Its first line has the resets of the latches that ABC's commands have left: ``fold`` adds one,
    ``zero`` negates some and ``scorr`` removes some. So ours take their own resets. ``undc`` adds
    an input for each uninitialised latch, which has its first value.
    """
    values = text.rstrip().removesuffix(b"# DONE")
    lines = lines_of(values if len(design.inputs) else values + b"\n")
    is_free, width = design.resets == 2 * design.latches, len(design.inputs)
    if not design.is_sequential and len(lines) < 2:
        return Answer(Status.SAT, _trace(design, lines, 0))
    (offset, given), *frames = lines or [(0, b"")]
    _values([(offset, given)], len(given), "latch")
    state = np.full(len(is_free), ord("x"), np.uint8)
    if frames and is_free.any() and len(frames[0][1]) == width + is_free.sum():
        _values([line for line in frames if line[1]], len(frames[0][1]), "input")
        state[is_free] = np.frombuffer(frames[0][1][width:], np.uint8)
        frames = [(offset, line[:width]) for offset, line in frames]
    elif len(given) >= len(state):
        state[is_free] = np.frombuffer(given, np.uint8)[: len(state)][is_free]
    return Answer(Status.SAT, _trace(design, [(offset, state.tobytes()), *frames], 0))


def _block(lines: Iterator[Line], size: int) -> list[Line]:
    block: list[Line] = []
    for line in lines:
        if line[1] == b".":
            return block
        if line[1] or block:
            block.append(line)
    raise ParseError("the witness has no closing '.'; is it truncated?", size)


def _properties(design: Design, block: list[Line], start: int) -> tuple[int, ...]:
    """Take the block's first line, which lists bad states and justice properties."""
    offset, line = block.pop(0) if block else (start, b".")
    if not re.fullmatch(rb"(?:[bj][0-9]{1,10}\s*)+", line):
        raise ParseError(f"expected a property such as b0, found {quoted(line)}", offset)
    named = re.findall(r"([bj])(\d+)", line.decode())
    for kind, index in named:
        count = len(design.justice if kind == "j" else design.properties)
        if int(index) >= max(count, kind == "b" and not design.justice):
            noun = "justice propert" if kind == "j" else "propert"
            has = counted(count, f"{noun}y", f"{noun}ies")
            raise ParseError(f"there is no {kind}{index}: the design has {has}", offset)
    named.sort(key=lambda each: each[0])
    return tuple(int(index) + len(design.properties) * (kind == "j") for kind, index in named)


def _trace(design: Design, block: list[Line], start: int) -> Trace:
    """Blank lines count only where they are the frames of a design without inputs."""
    if len(design.inputs):
        block = [(start, b"")] * (not design.is_sequential) + [x for x in block if x[1]]
    if len(block) < 2:
        raise ParseError("the trace has no frame", start)
    state = _values(block[:1], len(design.latches), "latch")[0]
    inputs = (_values(block[1:], len(design.inputs), "input") == ord("1")).astype(np.uint8)
    initial = (state == ord("1")).astype(np.uint8)
    _reset(design, initial, state > ord("1"), inputs[0])
    return Trace(initial, inputs)


def _values(lines: list[Line], width: int, noun: str) -> ByteArray:
    for offset, line in lines:
        if line.translate(None, b"01xX"):
            raise ParseError(f"expected {noun} values of 0, 1 or x, found {quoted(line)}", offset)
        if len(line) != width:
            wanted = counted(width, f"{noun} value")
            raise ParseError(f"expected {wanted}, found {len(line)}", offset)
    return np.frombuffer(b"".join(line for _, line in lines), np.uint8).reshape(len(lines), width)


def _reset(design: Design, initial: ByteArray, is_open: BoolArray, stimulus: ByteArray) -> None:
    """Give each latch with an ``x`` its reset value. Resets are acyclic, so this settles."""
    values = np.zeros(design.circuit.num_nodes, np.uint8)
    values[design.inputs] = stimulus
    for _ in range(np.count_nonzero(is_open)):
        values[design.latches] = initial
        settled = literal_values(design.circuit.evaluate(values), design.resets[is_open])
        if np.array_equal(settled, initial[is_open]):
            break
        initial[is_open] = settled
