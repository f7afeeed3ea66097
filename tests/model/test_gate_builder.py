from random import Random

import numpy as np
import pytest

from circuitsat.model.circuit import Kind
from circuitsat.model.gate_builder import GateBuilder
from tests.helpers.oracles import bit_rows, node_values, random_circuit, value_of


def rebuilt(circuit):
    builder, literals = GateBuilder(), [0]
    for node in range(1, circuit.num_nodes):
        if circuit.kinds[node] == Kind.INPUT:
            literals.append(builder.add_input())
            continue
        fanins = [literals[x >> 1] ^ (x & 1) for x in circuit.fanins_of(node).tolist()]
        literals.append(builder.gate(circuit.kinds[node], fanins, circuit.thresholds[node]))
    return builder.finish(), literals


@pytest.mark.parametrize("seed", range(60))
def test_hashed_gates_compute_the_same_and_are_normal(seed):
    raw = random_circuit(Random(seed), inputs=3, gates=25)
    hashed, literals = rebuilt(raw)
    for bits in bit_rows(3):
        inputs = dict(enumerate(bits, 1))
        expected, values = node_values(raw, inputs), node_values(hashed, inputs)
        assert [value_of(values, literal) for literal in literals] == expected
        assert raw.evaluate(np.array([0, *bits] + [0] * 25, np.uint8)).tolist() == expected
    for node in range(hashed.num_nodes):
        children = (hashed.fanins_of(node) >> 1).tolist()
        assert 0 not in children
        assert len(set(children)) == len(children)


def test_equal_gates_are_shared_while_the_table_grows():
    builder = GateBuilder()
    inputs = [builder.add_input() for _ in range(60)]
    first = [builder.and2(a, b) for a in inputs for b in inputs]
    assert [builder.and2(b, a) for a in inputs for b in inputs] == first
    assert builder.num_nodes == 1 + 60 + 60 * 59 // 2


def test_a_foreign_literal_is_refused():
    with pytest.raises(ValueError, match="literal 8 is not in the circuit"):
        GateBuilder().gate(Kind.AND, [1, 8])
