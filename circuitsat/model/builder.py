"""Builds a circuit in Python, from named signals and operators."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Iterable
from typing import NoReturn, TypeAlias

from circuitsat.model.arrays import TRUE, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Symbols
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.model.instance import Instance
from circuitsat.model.weights import MAX_WEIGHT
from circuitsat.support.errors import InputError

Operand: TypeAlias = "Signal | bool"


class Signal:
    """A wire of a ``Builder``. Combine signals, ``True`` and ``False`` with ``~ & | ^ == !=``."""

    __slots__ = ("_builder", "_literal")

    def __init__(self, builder: Builder, literal: int) -> None:
        self._builder, self._literal = builder, literal

    def __invert__(self) -> Signal:
        return Signal(self._builder, self._literal ^ 1)

    def __and__(self, other: Operand) -> Signal:
        return self._builder.all_of((self, other))

    def __or__(self, other: Operand) -> Signal:
        return self._builder.any_of((self, other))

    def __xor__(self, other: Operand) -> Signal:
        return self._builder.parity((self, other))

    def __eq__(self, other: Operand) -> Signal:  # type: ignore[override]
        return ~(self ^ other)

    def __ne__(self, other: Operand) -> Signal:  # type: ignore[override]
        return self ^ other

    __hash__ = object.__hash__
    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __bool__(self) -> NoReturn:
        raise TypeError("a signal has no truth value; use &, | and ~ in place of and, or and not")


class Builder:
    """A circuit under construction, which ``load`` and ``solve`` accept as it is.

    The question is whether a ``bad`` signal can become true while the constraints hold; with no
    bad signal, whether the constraints can hold.

    >>> circuit = Builder()
    >>> enable, on = circuit.input("enable"), circuit.latch("on")
    >>> circuit.set_next(on, on ^ enable)
    >>> circuit.bad(on & ~enable, "stuck")
    """

    def __init__(self) -> None:
        self._gates = GateBuilder()
        self._names: set[str] = set()
        self._inputs: dict[str, int] = {}
        self._latches: dict[int, tuple[str, int]] = {}
        self._next: dict[int, int] = {}
        self._named: dict[str, int] = {}
        self._properties: list[tuple[str | None, int]] = []
        self._constraints: list[int] = []
        self._soft: list[tuple[int, int]] = []

    def input(self, name: str) -> Signal:
        self._inputs[name] = self._new_node(name)
        return Signal(self, self._inputs[name])

    def latch(self, name: str, *, reset: Operand | None = False) -> Signal:
        """``reset`` is its value in frame 0, or ``None`` for any. It needs a ``set_next``."""
        initial = None if reset is None else self._literal(reset)
        literal = self._new_node(name)
        self._latches[literal] = (name, literal if initial is None else initial)
        return Signal(self, literal)

    def set_next(self, latch: Signal, value: Operand) -> None:
        literal = self._literal(latch)
        if literal not in self._latches:
            raise InputError("set_next needs a signal that latch() returned")
        if literal in self._next:
            raise InputError(f"latch {self._latches[literal][0]!r} already has a next value")
        self._next[literal] = self._literal(value)

    def name(self, signal: Operand, name: str) -> Signal:
        """Make a signal's value available in the result."""
        literal = self._literal(signal)
        self._named[self._claim(name)] = literal
        return Signal(self, literal)

    def constrain(self, signal: Operand) -> None:
        """The signal must hold, in every frame up to and including the bad one."""
        self._constraints.append(self._literal(signal))

    def soft(self, signal: Operand, weight: int = 1) -> None:
        """The weight is a cost if the signal is false, and the solver looks for the least sum."""
        if not isinstance(weight, numbers.Integral) or not 0 <= int(weight) <= MAX_WEIGHT:
            raise InputError(f"a weight must be a whole number from 0 to 2**63 - 1, not {weight!r}")
        self._soft.append((self._literal(signal), int(weight)))

    def bad(self, signal: Operand, name: str | None = None) -> None:
        """Add a property: the solver looks for a way to make this signal true."""
        literal = self._literal(signal)
        self._properties.append((None if name is None else self._claim(name), literal))

    def all_of(self, signals: Iterable[Operand]) -> Signal:
        return self._gate(Kind.AND, signals)

    def any_of(self, signals: Iterable[Operand]) -> Signal:
        return ~self.all_of(Signal(self, self._literal(signal) ^ 1) for signal in signals)

    def parity(self, signals: Iterable[Operand]) -> Signal:
        """True if an odd number of the signals is."""
        return self._gate(Kind.XOR, signals)

    def ite(self, condition: Operand, then: Operand, otherwise: Operand) -> Signal:
        return self._gate(Kind.ITE, (condition, then, otherwise))

    def at_least(self, count: int, signals: Iterable[Operand]) -> Signal:
        listed = list(signals)
        threshold = min(max(operator.index(count), 0), len(listed) + 1)
        return self._gate(Kind.AT_LEAST, listed, threshold)

    def at_most(self, count: int, signals: Iterable[Operand]) -> Signal:
        return ~self.at_least(count + 1, signals)

    def exactly(self, count: int, signals: Iterable[Operand]) -> Signal:
        listed = list(signals)
        return self.at_least(count, listed) & self.at_most(count, listed)

    def _gate(self, kind: Kind, signals: Iterable[Operand], threshold: int = 0) -> Signal:
        literals = [self._literal(signal) for signal in signals]
        return Signal(self, self._gates.raw_gate(kind, literals, threshold))

    def _new_node(self, name: str) -> int:
        self._claim(name)
        return self._gates.add_input()

    def _claim(self, name: str) -> str:
        if not isinstance(name, str) or not name:
            raise InputError(f"a signal's name must be a non-empty string, not {name!r}")
        if name in self._names:
            raise InputError(f"the name {name!r} is already in use")
        self._names.add(name)
        return name

    def _literal(self, signal: Operand) -> int:
        if not isinstance(signal, Signal):
            if signal not in (False, True):
                raise InputError(f"expected a signal, True or False, not {signal!r}")
            return int(signal)
        if signal._builder is not self:
            raise InputError("the signal belongs to another Builder")
        return signal._literal


def lacks_property(source: object) -> bool:
    """A design cannot tell: ``instance_of`` gives such a builder a property that always fails."""
    return isinstance(source, Builder) and not source._properties


def soft_signals(builder: Builder) -> list[tuple[int, int]]:
    return builder._soft


def instance_of(builder: Builder) -> Instance:
    """The circuit as it stands. It answers like an AIGER file, or a BC file if it could be one."""
    latches, properties = builder._latches, builder._properties
    for literal, (name, _) in latches.items():
        if literal not in builder._next:
            raise InputError(f"latch {name!r} has no next value; call set_next")
    symbols = Symbols(
        inputs=dict(enumerate(builder._inputs)),
        latches=dict(enumerate(name for name, _ in latches.values())),
        properties={number: name for number, (name, _) in enumerate(properties) if name},
        gates=dict(builder._named),
    )
    design = Design(
        builder._gates.finish(builder._constraints),
        ints(list(builder._inputs.values())) >> 1,
        ints([literal for _, literal in properties] or [TRUE]),
        ints(list(latches)) >> 1,
        ints([builder._next[literal] for literal in latches]),
        ints([reset for _, reset in latches.values()]),
        symbols=symbols,
    )
    return Instance(design, "aag" if latches or properties else "bc")
