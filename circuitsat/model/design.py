"""A circuit with latches, properties and names, and a trace of one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from circuitsat.model.arrays import ByteArray, Frozen, IntArray, ints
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
    to hold, as a BC file does, has the single property ``TRUE``. Justice and fairness literals
    are kept so that they can be written again; nothing checks them.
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

    def property_label(self, number: int) -> str:
        name = self.symbols.properties.get(number)
        return f"b{number}" + (f" ({name})" if name else "")


@dataclass(frozen=True, eq=False)
class Trace:
    """The latch values of frame 0, and one row of input values a frame."""

    initial: ByteArray
    inputs: ByteArray

    @property
    def depth(self) -> int:
        """The last frame, counted from 0."""
        return len(self.inputs) - 1
