"""Random problems and brute-force answers, sharing no logic with the product."""

import itertools

import numpy as np

from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.gate_builder import GateBuilder

ALL_KINDS = (Kind.AND, Kind.AND, Kind.AND, Kind.XOR, Kind.ITE, Kind.AT_LEAST)


def gate_value(kind, bits, threshold=0):
    if kind == Kind.AND:
        return int(all(bits))
    if kind == Kind.XOR:
        return sum(bits) % 2
    if kind == Kind.ITE:
        return bits[1] if bits[0] else bits[2]
    return int(sum(bits) >= threshold)


def value_of(values, literal):
    return int(values[literal >> 1]) ^ (int(literal) & 1)


def node_values(circuit, input_values):
    """The value of every node, given a dictionary from input node to bit."""
    values = [0]
    for node in range(1, circuit.num_nodes):
        if circuit.kinds[node] == Kind.INPUT:
            values.append(int(input_values[node]))
        else:
            bits = [value_of(values, literal) for literal in circuit.fanins_of(node).tolist()]
            values.append(gate_value(int(circuit.kinds[node]), bits, circuit.thresholds[node]))
    return values


def bit_rows(width):
    return itertools.product((0, 1), repeat=width)


def circuit_models(circuit):
    """Every consistent assignment that satisfies the constraints."""
    inputs = circuit.inputs.tolist()
    rows = (node_values(circuit, dict(zip(inputs, b, strict=True))) for b in bit_rows(len(inputs)))
    return [
        np.array(values, np.uint8)
        for values in rows
        if all(value_of(values, literal) for literal in circuit.constraints)
    ]


def cnf_models(cnf):
    clauses = cnf.to_clauses()
    rows = ((0, *bits) for bits in bit_rows(cnf.num_variables))
    return [
        np.array(values, np.uint8)
        for values in rows
        if all(any(values[abs(x)] == (x > 0) for x in clause) for clause in clauses)
    ]


def random_cnf(random, variables=8, clauses=24, widths=(1, 2, 3, 3, 3, 3, 4)):
    """Clauses may repeat a variable. ``random`` is a ``random.Random``, here and below."""
    rows = [
        [
            random.choice((-1, 1)) * random.randint(1, variables)
            for _ in range(random.choice(widths))
        ]
        for _ in range(clauses)
    ]
    return Cnf.from_clauses(rows, variables)


def random_gates(random, inputs, gates, kinds):
    """A builder with raw gates, which may have constant and repeated fan-ins."""
    builder = GateBuilder()
    for _ in range(inputs):
        builder.add_input()
    for _ in range(gates):
        kind = random.choice(kinds)
        width = 3 if kind == Kind.ITE else random.choice((2, 2, 2, 3, 4))
        fanins = [random.randrange(2 * builder.num_nodes) for _ in range(width)]
        builder.raw_gate(kind, fanins, random.randint(0, width + 1) if kind == Kind.AT_LEAST else 0)
    return builder


def late_literals(random, builder, count):
    return [random.randrange(builder.num_nodes, 2 * builder.num_nodes) for _ in range(count)]


def random_circuit(random, inputs=5, gates=14, constraints=2, kinds=ALL_KINDS):
    builder = random_gates(random, inputs, gates, kinds)
    return builder.finish(late_literals(random, builder, constraints))


def random_design(random, inputs=2, latches=4, gates=14, kinds=ALL_KINDS):
    """With constraints, several properties, and every kind of reset."""
    builder = random_gates(random, inputs + latches, gates, kinds)
    nodes = list(range(inputs + 1, inputs + latches + 1))
    following = [random.randrange(2, 2 * builder.num_nodes) for _ in nodes]
    resets = [random.choice((0, 0, 0, 1, 2 * node, random.randrange(2 * node))) for node in nodes]
    constraints = late_literals(random, builder, random.choice((0, 0, 1)))
    properties = []
    for _ in range(random.choice((1, 1, 2))):
        state = [2 * node + random.randint(0, 1) for node in nodes if random.random() < 0.8]
        properties.append(builder.raw_gate(Kind.AND, state + late_literals(random, builder, 1)))
    return Design(
        builder.finish(constraints),
        ints(range(1, inputs + 1)),
        ints(properties),
        ints(nodes),
        ints(following),
        ints(resets),
    )


def shortest_bug(design):
    """The last frame of the shortest counterexample, by explicit-state search; None if safe."""
    nodes = design.inputs.tolist() + design.latches.tolist()
    frontier, seen = set(bit_rows(len(design.latches))), set()
    depth = 0
    while frontier:
        reached = set()
        for state, stimulus in itertools.product(frontier, bit_rows(len(design.inputs))):
            values = node_values(design.circuit, dict(zip(nodes, stimulus + state, strict=True)))
            if depth == 0 and tuple(value_of(values, x) for x in design.resets) != state:
                continue
            if not all(value_of(values, x) for x in design.circuit.constraints):
                continue
            if any(value_of(values, x) for x in design.properties):
                return depth
            reached.add(tuple(value_of(values, x) for x in design.next))
        frontier = reached - seen
        seen |= reached
        depth += 1
    return None
