"""Walks another library's expression graph, or one of our circuits, without recursion."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from circuitsat.model.builder import Builder, Signal
from circuitsat.support.errors import InputError

Node = TypeVar("Node")
Value = TypeVar("Value")
# For a builder and its operands, the signal of each operator of PySAT and PyEDA, by PyEDA's name.
OPERATORS: dict[str, Callable[[Builder, list[Signal]], Signal]] = {
    "not": lambda _, operands: ~operands[0],
    "and": Builder.all_of,
    "or": Builder.any_of,
    "xor": Builder.parity,
    "eq": lambda builder, operands: builder.all_of(operands) | ~builder.any_of(operands),
    "impl": lambda _, operands: ~operands[0] | operands[1],
    "ite": lambda builder, operands: builder.ite(*operands),
}


def fold(
    roots: Iterable[Node],
    children: Callable[[Node], Sequence[Node]],
    combine: Callable[[Node, list[Value]], Value],
    key: Callable[[Node], Hashable] = id,
) -> list[Value]:
    """The value of each root. A node that is shared is combined once, after its children."""
    listed = list(roots)
    values: dict[Hashable, Value] = {}
    opened: dict[Hashable, Sequence[Node]] = {}
    stack = [(root, False) for root in reversed(listed)]
    while stack:
        node, is_ready = stack.pop()
        identity = key(node)
        if is_ready:
            values[identity] = combine(node, [values[key(child)] for child in opened[identity]])
        elif identity not in opened:
            opened[identity] = children(node)
            stack.append((node, True))
            stack.extend((child, False) for child in reversed(opened[identity]))
        elif identity not in values:
            raise InputError("the expression contains itself")
    return [values[key(root)] for root in listed]


class Variables:
    """One input of a builder for each variable, named as the variable prints."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._inputs: dict[str, tuple[object, Signal]] = {}

    def signal(self, identity: object, name: str) -> Signal:
        if name not in self._inputs:
            self._inputs[name] = identity, self._builder.input(name)
        owner, signal = self._inputs[name]
        if owner != identity:
            raise InputError(f"two different variables are both called {name!r}")
        return signal
