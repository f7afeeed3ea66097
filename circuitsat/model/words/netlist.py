"""A design over bit-vectors and arrays. A node is the index of its cell."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import NamedTuple, TypeAlias

from circuitsat.support.errors import InputError
from circuitsat.support.text import printable


class Op(IntEnum):
    """Arithmetic is unsigned and modular, and division by zero is as in SMT-LIB."""

    CONST = auto()
    INPUT = auto()
    STATE = auto()
    WIRE = auto()
    """It stands for a node that is not known yet. A finished netlist has none."""
    NOT = auto()
    AND = auto()
    OR = auto()
    XOR = auto()
    ADD = auto()
    SUB = auto()
    MUL = auto()
    UDIV = auto()
    UREM = auto()
    SHL = auto()
    """The amount of a shift has any width."""
    LSHR = auto()
    ASHR = auto()
    EQ = auto()
    """Also of two arrays."""
    ULT = auto()
    PARITY = auto()
    ITE = auto()
    CONCAT = auto()
    """Of any number of parts, the least significant first."""
    SLICE = auto()
    REPEAT = auto()
    """One bit in every position."""
    READ = auto()
    WRITE = auto()
    """Of an array, an address, a value, and a mask of the bits that change."""
    FILL = auto()
    """An array with one value at every address."""


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"

    def fault(self, cause: str) -> InputError:
        return InputError(printable(f"{self}: {cause}"))


class Cell(NamedTuple):
    op: Op
    width: int
    """Of an array: that of its words."""
    args: tuple[int, ...] = ()
    value: int = 0
    """Of a constant; the lowest bit of a slice; how many words of a leaf's array are ever read."""
    address_bits: int = 0
    """0 for a bit-vector."""


class Part(NamedTuple):
    """A field of a struct, or all of an enumeration."""

    path: str
    low: int
    width: int
    labels: Mapping[int, str] | None = None


class Name(NamedTuple):
    """A signal as its author declared it. The words of an array are ``name[first]`` and so on."""

    name: str
    node: int
    lowest: int = 0
    """The least index of its bits."""
    ascends: bool = False
    """It is declared like ``[0:3]``."""
    rows: tuple[range, ...] = ()
    """Of an array: the indices of each dimension, in the order of their addresses."""
    offset: int | None = None
    """Of a leaf that is only a part of the signal: how many bits lie below it."""
    parts: tuple[Part, ...] = ()


class Goal(NamedTuple):
    name: str
    nodes: tuple[int, ...]
    """One, except in a justice property."""


@dataclass(eq=False)
class Words:
    """Each cell comes after its arguments. Properties and constraints are as in a ``Design``.

    A state without ``init`` starts free, as do the bits at which its ``init`` is the state itself.
    One without ``next`` is free in every later frame.
    """

    cells: list[Cell] = field(default_factory=list)
    places: list[Place | None] = field(default_factory=list)
    inputs: list[int] = field(default_factory=list)
    states: list[int] = field(default_factory=list)
    init: dict[int, int] = field(default_factory=dict)
    next: dict[int, int] = field(default_factory=dict)
    leaf_names: dict[int, Name] = field(default_factory=dict)
    names: list[Name] = field(default_factory=list)
    """All that a waveform shows."""
    outputs: list[Name] = field(default_factory=list)
    bad: list[Goal] = field(default_factory=list)
    justice: list[Goal] = field(default_factory=list)
    constraints: list[Goal] = field(default_factory=list)
    fairness: list[Goal] = field(default_factory=list)

    def goal_nodes(self) -> Iterator[int]:
        for goals in (self.bad, self.justice, self.constraints, self.fairness):
            for goal in goals:
                yield from goal.nodes

    def roots(self) -> list[int]:
        """Every node that something other than a cell refers to."""
        named = (each.node for each in (*self.names, *self.outputs))
        steps = *self.init.values(), *self.next.values()
        return [*self.inputs, *self.states, *steps, *named, *self.goal_nodes()]

    def word_names(self, name: Name, addresses: Iterable[int] | None = None) -> Iterator[str]:
        """One for a bit-vector. By default of all addresses; those past the end have none."""
        address_bits = self.cells[name.node].address_bits
        rows = name.rows or [range(1 << address_bits)] * bool(address_bits)
        size = math.prod(abs(row.stop - row.start) for row in rows)
        for address in range(size) if addresses is None else filter(size.__gt__, addresses):
            indices, rest = "", address
            for row in reversed(rows):
                rest, at = divmod(rest, abs(row.stop - row.start))
                indices = f"[{row[at]}]{indices}"
            yield name.name + indices

    def cone(self, roots: Iterable[int], *, through_states: bool = False) -> list[int]:
        """The nodes and all that they depend on, ascending."""
        cells, seen = self.cells, set(roots)
        pending = list(seen)
        while pending:
            node = pending.pop()
            sources = cells[node].args
            if through_states and cells[node].op is Op.STATE:
                sources = self.init.get(node, node), self.next.get(node, node)
            for source in sources:
                if source not in seen:
                    seen.add(source)
                    pending.append(source)
        return sorted(seen)


class Memory:
    """The value of an array. A write leaves it as it is, and copies only the latest writes."""

    __slots__ = ("_recent", "_settled", "default")
    _MOST_RECENT = 256

    def __init__(self, default: int = 0, words: Mapping[int, int] | None = None) -> None:
        self.default = default
        self._settled: Mapping[int, int] = words or {}
        self._recent: dict[int, int] = {}

    def __getitem__(self, address: int) -> int:
        value = self._recent.get(address)
        return self._settled.get(address, self.default) if value is None else value

    @property
    def words(self) -> Mapping[int, int]:
        """Those that may differ from ``default``."""
        return {**self._settled, **self._recent} if self._recent else self._settled

    def written(self, address: int, value: int, mask: int) -> Memory:
        if not mask:
            return self
        is_full = len(self._recent) >= self._MOST_RECENT
        copy = Memory(self.default, self.words if is_full else self._settled)
        word = self[address] & ~mask | value & mask
        copy._recent = {address: word} if is_full else {**self._recent, address: word}
        return copy

    def equals(self, other: Memory, address_bits: int) -> bool:
        known = self.words.keys() | other.words.keys()
        is_rest_equal = self.default == other.default or len(known) >> address_bits > 0
        return is_rest_equal and all(self[address] == other[address] for address in known)


Value: TypeAlias = int | Memory
Run: TypeAlias = list[dict[int, Value]]
"""For each frame, the values of the inputs and of the states that are free. The rest are 0."""
