from random import Random

import pytest

from circuitsat import load
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.cnf.mapping.frame import map_frame, mapped_cnf
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.unroll import unroll, window_goal
from tests.helpers.machines import EXAMPLES
from tests.helpers.oracles import bit_rows, node_values, random_circuit, value_of


@pytest.mark.parametrize("seed", range(120))
def test_the_clauses_accept_exactly_the_inputs_that_the_circuit_does(seed):
    rewriter = Rewriter(random_circuit(Random(seed), inputs=7, gates=45, constraints=1))
    rewriter.hash()
    circuit = rewriter.circuit
    view, inputs, oracle = mapped_cnf(circuit, 3 + seed % 4), circuit.inputs.tolist(), Oracle()
    oracle.add(view.representation)
    copies = view.maps[0].forward[inputs].tolist()
    for bits in bit_rows(len(inputs)):
        values = node_values(circuit, dict(zip(inputs, bits, strict=True)))
        holds = all(value_of(values, literal) for literal in circuit.constraints)
        assumed = [copy ^ bit ^ 1 for copy, bit in zip(copies, bits, strict=True) if copy >= 0]
        assert oracle.solve(assumed) == holds
        assert not holds or circuit.is_satisfied_by(view.lift(oracle.model()))


def test_mapping_needs_far_fewer_variables_and_clauses_than_one_for_each_gate():
    design = restrict(load(EXAMPLES / "bmc.aag").problem, [0]).design
    plain = circuit_to_cnf(unroll(design, 12).circuit).representation
    frames = ClauseFrames(map_frame(design))
    window_goal(frames, 12, 0, frames.design.properties)
    mapped = frames.take()
    assert mapped.num_variables < 0.4 * plain.num_variables
    assert mapped.num_constraints < 0.7 * plain.num_constraints
