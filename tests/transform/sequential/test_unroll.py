from random import Random

import numpy as np
import pytest

from circuitsat.check.answers import replay
from circuitsat.model.arrays import ints
from circuitsat.model.design import Design
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.sat.oracle import run_kissat
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.unroll import unroll
from tests.helpers.oracles import random_design, shortest_bug


def find_trace(design, last, first=0):
    unrolling = unroll(design, last, first)
    view = circuit_to_cnf(unrolling.circuit)
    found, model = run_kissat(view.representation)
    return unrolling.trace(view.lift(model)) if found else None


@pytest.mark.parametrize("seed", range(150))
def test_unrolling_agrees_with_explicit_search(seed):
    design = random_design(Random(seed))
    depth, properties = shortest_bug(design), range(len(design.properties))
    view = restrict(to_aig(design) if seed % 2 else design, properties)
    if depth is None:
        assert find_trace(design, 8) is None
        assert find_trace(view.design, 8) is None
        return
    assert depth == 0 or find_trace(view.design, depth - 1) is None
    assert replay(design, find_trace(design, depth), properties)[1] == depth
    assert replay(design, view.lift(find_trace(view.design, depth, depth)), properties)[1] == depth
    assert replay(design, view.lift(find_trace(view.design, depth + 3)), properties)[1] >= depth


def test_only_the_cone_of_influence_is_added_and_depth_needs_no_recursion():
    builder = GateBuilder()
    used, unused, latch = (builder.add_input() for _ in range(3))
    following = builder.xor2(used, latch)
    builder.and2(unused, latch)
    design = Design(
        builder.finish(), ints([1, 2]), ints([latch]), ints([3]), ints([following]), ints([0])
    )
    circuit = unroll(design, 100_000, 100_000).circuit
    assert (len(circuit.inputs), circuit.num_gates) == (100_000, 99_999)
    assert not circuit.is_satisfied_by(np.ones(circuit.num_nodes, np.uint8))
