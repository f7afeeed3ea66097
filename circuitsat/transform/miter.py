"""Joins two designs into one whose properties say that a pair of outputs differs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from circuitsat.model.arrays import FALSE, IntArray, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design, Symbols
from circuitsat.model.errors import InputError
from circuitsat.model.instance import Instance
from circuitsat.transform.simplify import follow, with_gate, with_nodes

Pairing: TypeAlias = Literal["auto", "name", "order"]


class _Ports(NamedTuple):
    owner: str
    literals: IntArray
    names: Mapping[int, str]

    @property
    def has_names(self) -> bool:
        return len(set(self.names.values())) == len(self.literals) > 0


def miter(left: Instance, right: Instance, pairing: Pairing = "auto") -> Instance:
    """Its inputs and the order of its properties are ``left``'s. Both designs' constraints hold.

    ``auto`` pairs by name if both sides name every port and share a name, and else by order.
    Uninitialised latches that pair up start equal.
    """
    (a, a_outputs), (b, b_outputs) = _prepare(left), _prepare(right)
    inputs = _pair(
        "input",
        _Ports(left.name, a.inputs, a.symbols.inputs),
        _Ports(right.name, b.inputs, b.symbols.inputs),
        pairing,
    )
    outputs = _pair("output", a_outputs, b_outputs, pairing)
    circuit, forward = _side_by_side(a.circuit, b.circuit, b.inputs[inputs], a.inputs)
    pairs = np.column_stack((a_outputs.literals, follow(forward, b_outputs.literals[outputs])))
    differences = ints(2 * (circuit.num_nodes + np.arange(len(pairs))))
    circuit = with_nodes(
        circuit, np.full(len(pairs), Kind.XOR), np.full(len(pairs), 2), pairs.ravel()
    )
    resets = follow(forward, b.resets)
    for ours, theirs in _free_twins(a, b, pairing):
        resets[theirs] = 2 * a.latches[ours]
    latch_names = {n: f"a.{name}" for n, name in a.symbols.latches.items()}
    latch_names |= {len(a.latches) + n: f"b.{name}" for n, name in b.symbols.latches.items()}
    design = Design(
        circuit,
        a.inputs,
        differences,
        ints(np.concatenate((a.latches, forward[b.latches] >> 1))),
        ints(np.concatenate((a.next, follow(forward, b.next)))),
        ints(np.concatenate((a.resets, resets))),
        symbols=Symbols(a.symbols.inputs, latch_names, properties=a_outputs.names),
    )
    return Instance(
        design, "aag" if design.is_sequential else "bc", f"{left.name} and {right.name}"
    )


def _prepare(instance: Instance) -> tuple[Design, _Ports]:
    """What is compared: the outputs, or else the properties; for BC, whether its ASSIGNs hold."""
    design = instance.problem
    if not isinstance(design, Design):
        raise InputError(f"{instance.name}: a miter needs circuits, and this is {instance.format}")
    if instance.format == "bc":
        circuit, holds = with_gate(design.circuit, Kind.AND, design.circuit.constraints)
        free = replace(design, circuit=replace(circuit, constraints=ints()))
        return free, _Ports(instance.name, ints([holds]), {})
    if len(design.outputs):
        return design, _Ports(instance.name, design.outputs, design.symbols.outputs)
    if not len(design.properties):
        raise InputError(f"{instance.name}: there is no output to compare")
    return design, _Ports(instance.name, design.properties, design.symbols.properties)


def _pair(what: str, left: _Ports, right: _Ports, pairing: Pairing) -> IntArray:
    """For each of the left ports, the position of its right one."""
    positions = {name: position for position, name in right.names.items()}
    shared = left.has_names and right.has_names and bool(positions.keys() & left.names.values())
    if pairing == "order" or (pairing == "auto" and not shared):
        if len(left.literals) != len(right.literals):
            counts = (f"{side.owner} has {len(side.literals)}" for side in (left, right))
            raise InputError(f"cannot pair {what}s by order: {' and '.join(counts)}")
        return ints(np.arange(len(left.literals)))
    for side, other in ((left, right), (right, left)):
        if len(side.literals) and not side.has_names:
            raise InputError(f"{side.owner}: cannot pair by name, as not every {what} has its own")
        if missing := sorted(set(side.names.values()) - set(other.names.values())):
            raise InputError(f"{other.owner} has no {what} {missing[0]!r}, which {side.owner} has")
    return ints([positions[left.names[position]] for position in range(len(left.literals))])


def _free_twins(a: Design, b: Design, pairing: Pairing) -> list[tuple[int, int]]:
    """Pairs of uninitialised latches: of one name, or in order if none is and the counts agree."""
    ours, theirs = (np.flatnonzero(d.resets == 2 * d.latches).tolist() for d in (a, b))
    named = {b.symbols.latches[n]: n for n in theirs if n in b.symbols.latches}
    twins = [
        (n, named.pop(a.symbols.latches[n])) for n in ours if a.symbols.latches.get(n) in named
    ]
    by_order = pairing == "order" or (pairing == "auto" and not twins)
    if not by_order:
        return twins
    return list(zip(ours, theirs, strict=True)) if len(ours) == len(theirs) else []


def _side_by_side(
    a: Circuit, b: Circuit, shared: IntArray, twins: IntArray
) -> tuple[Circuit, IntArray]:
    """``a``, then ``b`` with its ``shared`` nodes replaced; and the new literals of ``b``."""
    own = np.ones(b.num_nodes, np.bool_)
    own[0] = own[shared] = False
    forward = ints(2 * (a.num_variables + np.cumsum(own)))
    forward[0], forward[shared] = FALSE, 2 * twins
    joined = with_nodes(
        a, b.kinds[own], np.diff(b.starts)[own], follow(forward, b.fanins), b.thresholds[own]
    )
    constraints = np.concatenate((a.constraints, follow(forward, b.constraints)))
    return replace(joined, constraints=ints(constraints)), forward
