"""A circuit with latches, properties and names, and a trace of one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from circuitsat.model.arrays import BoolArray, ByteArray, Frozen, IntArray, ints
from circuitsat.model.circuit import Circuit


@dataclass(frozen=True)
class Symbols:
    """Names by position in the design's arrays of the same name. Any may be missing."""

    inputs: Mapping[int, str] = field(default_factory=dict)
    latches: Mapping[int, str] = field(default_factory=dict)
    outputs: Mapping[int, str] = field(default_factory=dict)
    properties: Mapping[int, str] = field(default_factory=dict)
    constraints: Mapping[int, str] = field(default_factory=dict)
    justice: Mapping[int, str] = field(default_factory=dict)
    fairness: Mapping[int, str] = field(default_factory=dict)
    gates: Mapping[str, int] = field(default_factory=dict)
    """The literal of each other named signal."""


@dataclass(frozen=True, eq=False)
class Design(Frozen):
    """The question is whether some property can become true.

    ``circuit`` is one frame. Its input nodes are the design's ``inputs`` and ``latches``, and its
    constraints must hold from frame 0 up to and including the frame in which the property does.
    ``next`` and ``resets`` have one literal a latch. A reset is evaluated in frame 0; a latch
    whose reset is its own literal is uninitialised. A circuit that only asks for its constraints
    to hold, as a BC file does, has the single property ``TRUE``.

    A justice property fails on an endless run that keeps the constraints, and in which each of its
    literals and each of ``fairness`` is true again and again. Where properties are numbered, the
    justice properties follow the bad states.
    """

    circuit: Circuit
    inputs: IntArray
    properties: IntArray
    latches: IntArray = field(default_factory=ints)
    next: IntArray = field(default_factory=ints)
    resets: IntArray = field(default_factory=ints)
    outputs: IntArray = field(default_factory=ints)
    justice: tuple[IntArray, ...] = ()
    fairness: IntArray = field(default_factory=ints)
    symbols: Symbols = field(default_factory=Symbols)
    comment: str = ""

    @property
    def is_sequential(self) -> bool:
        return len(self.latches) > 0

    @property
    def num_properties(self) -> int:
        return len(self.properties) + len(self.justice)

    def is_justice(self, number: int) -> bool:
        return len(self.properties) <= number < self.num_properties

    def recurring(self, number: int) -> IntArray:
        """The literals that a loop must see for this justice property to fail."""
        return ints(np.append(self.justice[self.own_number(number)], self.fairness))

    def own_number(self, number: int) -> int:
        """Among the properties of its kind."""
        return number - len(self.properties) * self.is_justice(number)

    def property_symbol(self, number: int) -> str:
        return f"{'j' if self.is_justice(number) else 'b'}{self.own_number(number)}"

    def property_name(self, number: int) -> str | None:
        names = self.symbols.justice if self.is_justice(number) else self.symbols.properties
        return names.get(self.own_number(number))

    def property_label(self, number: int) -> str:
        name = self.property_name(number)
        return self.property_symbol(number) + (f" ({name})" if name else "")


@dataclass(frozen=True, eq=False)
class Trace:
    """The latch values of frame 0, and one row of input values a frame."""

    initial: ByteArray
    inputs: ByteArray
    loop: int | None = None
    """Of a lasso: the frame whose state comes again after the last."""
    idle: BoolArray | None = None
    """Marks inputs that may have any value."""

    @property
    def depth(self) -> int:
        """The last frame, counted from 0."""
        return len(self.inputs) - 1
