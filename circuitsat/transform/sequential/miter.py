"""Joins two designs into one whose properties say that a pair of outputs differs."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from circuitsat.formats.traits import design_with_properties
from circuitsat.model.arrays import IntArray, follow, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Symbols
from circuitsat.model.instance import Format, Instance
from circuitsat.support.errors import InputError
from circuitsat.transform.circuit.extend import Extension, with_gate
from circuitsat.transform.sequential.pairing import Matcher, Pairing, Ports


class _Side(NamedTuple):
    design: Design
    inputs: Ports
    outputs: Ports
    """Without outputs, the bad states; of a BC file, whether all its ASSIGNs hold."""
    bad_states: Ports
    """Those that come on top of ``outputs``."""


def miter(left: Instance, right: Instance, pairing: Pairing = "auto") -> Instance:
    """Its inputs and the order of its properties are ``left``'s. Both designs' constraints hold.

    Uninitialised latches that pair up start equal.
    """
    sides, matcher = (_prepare(left), _prepare(right)), Matcher(pairing)
    a, b = (side.design for side in sides)
    inputs = matcher.ports("input", sides[0].inputs, sides[1].inputs)
    ours, theirs = _compared(*sides, matcher, not all(map(design_with_properties, (left, right))))
    twins = matcher.free_latches(a, b)
    both = Extension(a.circuit)
    forward = both.copy(b.circuit, b.inputs[inputs], 2 * a.inputs)
    differences = both.columns(Kind.XOR, ours.literals, follow(forward, theirs))
    circuit = both.finish(np.append(a.circuit.constraints, follow(forward, b.circuit.constraints)))
    resets = follow(forward, b.resets)
    for own, twin in twins:
        resets[twin] = 2 * a.latches[own]
    latch_names = {n: f"a.{name}" for n, name in a.symbols.latches.items()}
    latch_names |= {len(a.latches) + n: f"b.{name}" for n, name in b.symbols.latches.items()}
    design = Design(
        circuit,
        a.inputs,
        differences,
        ints(np.concatenate((a.latches, forward[b.latches] >> 1))),
        ints(np.concatenate((a.next, follow(forward, b.next)))),
        ints(np.concatenate((a.resets, resets))),
        symbols=Symbols(a.symbols.inputs, latch_names, properties=ours.names),
    )
    name = f"{left.name} and {right.name}"
    format: Format = "aag" if design.is_sequential else "bc"  # Without latches, inputs by name.
    premises = tuple(_premises(sides, bool(twins)))
    return Instance(design, format, name, tuple(matcher.warnings), premises=premises)


def _prepare(instance: Instance) -> _Side:
    design, name = instance.problem, instance.name
    if not isinstance(design, Design):
        raise InputError(f"{name}: a miter needs circuits, and this is {instance.format}")
    inputs, none = Ports(name, design.inputs, design.symbols.inputs), Ports(name, ints(), {})
    if not design_with_properties(instance):
        if not len(design.circuit.constraints):
            raise InputError(f"{name}: a BC file is compared by its ASSIGNs, and this has none")
        circuit, holds = with_gate(design.circuit, Kind.AND, design.circuit.constraints)
        free = replace(design, circuit=replace(circuit, constraints=ints()))
        return _Side(free, inputs, Ports(name, ints([holds]), {}), none)
    outputs = Ports(name, design.outputs, design.symbols.outputs)
    bad_states = Ports(name, design.properties, design.symbols.properties)
    if not len(design.outputs) + len(design.properties):
        raise InputError(f"{name}: there is no output to compare")
    if not len(design.outputs):
        return _Side(design, inputs, bad_states, none)
    is_same = np.array_equal(design.outputs, design.properties)
    return _Side(design, inputs, outputs, none if is_same else bad_states)


def _compared(a: _Side, b: _Side, matcher: Matcher, has_bc: bool) -> tuple[Ports, IntArray]:
    """The signals of ``a`` to compare, and the literal of ``b`` for each."""
    if has_bc:
        matcher.warnings.append("of a BC file, only whether all its ASSIGNs hold is compared")
    order = (Matcher("order") if has_bc else matcher).ports("output", a.outputs, b.outputs)
    ours, theirs = a.outputs, b.outputs.literals[order]
    having = [side.bad_states.owner for side in (a, b) if len(side.bad_states.literals)]
    if len(having) == 1:
        matcher.warnings.append(f"only {having[0]} has bad states, so they are not compared")
    if len(having) < 2:
        return ours, theirs
    extra, order = a.bad_states, matcher.ports("bad state", a.bad_states, b.bad_states)
    names = {len(theirs) + n: extra.names.get(n, f"b{n}") for n in range(len(order))}
    literals = ints(np.concatenate((ours.literals, extra.literals)))
    return (
        Ports(ours.owner, literals, {**ours.names, **names}),
        ints(np.concatenate((theirs, b.bad_states.literals[order]))),
    )


def _premises(sides: tuple[_Side, _Side], has_twins: bool) -> list[str]:
    owners = [side.inputs.owner for side in sides if len(side.design.circuit.constraints)]
    premises = [f"the constraints of {' and '.join(dict.fromkeys(owners))} hold"] * bool(owners)
    return premises + ["paired uninitialised latches start equal"] * has_twins
