"""BTOR2 witnesses."""

from __future__ import annotations

import re
from collections.abc import Iterator

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.text.input import lines_of
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import WordLevel
from circuitsat.model.words.netlist import Cell, Memory, Run, Value, Words
from circuitsat.support.text import counted

_VERDICTS = {b"sat": Status.SAT, b"unsat": Status.UNSAT, b"unknown": Status.UNKNOWN}
_ASSIGNMENT = re.compile(rb"(\d{1,10})\s+(?:\[([01]+|\*)\]\s*)?([01]+)(?:\s.*)?")


def render(view: WordLevel, answer: Answer) -> str:
    words, bad = view.words, len(view.words.bad)
    numbers = answer.properties or (0,)
    names = [f"j{n - bad}" if words.justice and n >= bad else f"b{n}" for n in numbers]
    if answer.trace is None:
        verdict = "unsat" if answer.status is Status.UNSAT else "unknown"
        return "".join(f"{verdict}\n{name}\n" for name in names)
    lines = ["sat", " ".join(names)]
    for frame, values in enumerate(view.lift(answer.trace)):
        states = list(_assignments(words, words.states, values, f"#{frame}"))
        lines += [f"#{frame}", *states] if states or not frame else []
        lines += [f"@{frame}", *_assignments(words, words.inputs, values, f"@{frame}")]
    return "\n".join(lines) + "\n.\n"


def _assignments(
    words: Words, leaves: list[int], values: dict[int, Value], frame: str
) -> Iterator[str]:
    """Of an array, only the words that are not 0: a simulator takes the others for that."""
    for position, leaf in enumerate(leaves):
        value, cell = values.get(leaf), words.cells[leaf]
        name = words.leaf_names[leaf].name + frame
        if isinstance(value, Memory):
            for address, word in value.words.items():
                yield f"{position} [{address:0{cell.address_bits}b}] {word:0{cell.width}b} {name}"
        elif value is not None:
            yield f"{position} {value:0{cell.width}b} {name}"


def parse(words: Words, text: bytes) -> list[tuple[Answer, Run]]:
    """Each claim, which has no evidence yet, and its run. Values that it leaves out are 0."""
    claims: list[tuple[Answer, Run]] = []
    leaves, is_open = words.inputs, False
    lines = iter([line for line in lines_of(text) if line[1] and not line[1].startswith(b";")])
    for offset, line in lines:
        if not is_open and line in _VERDICTS:
            is_open, (offset, named) = line == b"sat", next(lines, (offset, b""))
            properties = _properties(words, named, offset) if named or is_open else ()
            claims.append((Answer(_VERDICTS[line], properties=properties), []))
        elif line == b"." and claims:
            if is_open and not claims[-1][1]:
                raise ParseError("the trace has no frame", offset)
            is_open = False
        elif not is_open:
            raise ParseError(f"expected sat, unsat or unknown, found {quoted(line)}", offset)
        elif line[:1] in b"#@":
            run, follows_states = claims[-1][1], leaves is words.states and line[:1] == b"@"
            run += [] if follows_states and line == b"@%d" % (len(run) - 1) else [{}]
            if line[1:] != b"%d" % (len(run) - 1):
                raise ParseError(f"expected frame {len(run) - 1}, found {quoted(line)}", offset)
            leaves = words.states if line[:1] == b"#" else words.inputs
        elif not (claims[-1][1] and (found := _ASSIGNMENT.fullmatch(line))):
            raise ParseError(f"expected a frame or an assignment, found {quoted(line)}", offset)
        elif int(found[1]) >= len(leaves):
            has = counted(len(leaves), "state" if leaves is words.states else "input")
            raise ParseError(f"the design has {has}, so none is number {int(found[1])}", offset)
        else:
            leaf, values = leaves[int(found[1])], claims[-1][1][-1]
            values[leaf] = _value(words.cells[leaf], values.get(leaf), found[2], found[3], offset)
    if is_open or not claims:
        raise ParseError("the witness has no closing '.'; is it truncated?", len(text))
    return claims


def _value(cell: Cell, known: Value | None, address: bytes | None, bits: bytes, at: int) -> Value:
    if len(bits) != cell.width:
        raise ParseError(f"expected {counted(cell.width, 'bit')}, found {len(bits)}", at)
    if address in (None, b"*") and cell.address_bits:
        return Memory(int(bits, 2), known.words if isinstance(known, Memory) else None)
    if len(address or b"") != cell.address_bits:
        raise ParseError(f"expected an address of {counted(cell.address_bits, 'bit')}", at)
    if address is None:
        return int(bits, 2)
    memory = known if isinstance(known, Memory) else Memory()
    return memory.written(int(address, 2), int(bits, 2), -1)


def _properties(words: Words, line: bytes, offset: int) -> tuple[int, ...]:
    if not re.fullmatch(rb"(?:[bj][0-9]{1,10}\s*)+", line):
        raise ParseError(f"expected a property such as b0, found {quoted(line)}", offset)
    numbers = []
    for kind, digits in re.findall(r"([bj])(\d+)", line.decode()):
        goals, first = (words.bad, 0) if kind == "b" else (words.justice, len(words.bad))
        if int(digits) >= len(goals):
            raise ParseError(f"the design has no property {kind}{digits}", offset)
        numbers.append(first + int(digits))
    return tuple(numbers)
