from random import Random

import numpy as np
import pytest

from circuitsat import Builder, load
from circuitsat.check.answers import replay
from circuitsat.model.circuit import Kind
from circuitsat.sat.oracle import run_kissat
from circuitsat.support.steps import finished
from circuitsat.transform.circuit.expand import Expander, expand
from circuitsat.transform.cnf.mapping.frame import mapped_cnf
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.unroll import unroll
from circuitsat.transform.sweep.designs import sweep_design
from circuitsat.transform.sweep.passes import sweep_circuit
from circuitsat.transform.sweep.sweeper import HARD_PROOF, Sweeper
from circuitsat.transform.sweep.tally import Tally
from tests.helpers.machines import adders, counter, design_of
from tests.helpers.oracles import random_circuit, random_design, shortest_bug


def truth_tables(circuit):
    """One integer a node, with a bit for each row of the inputs."""
    inputs = circuit.inputs.tolist()
    rows, tables = np.arange(1 << len(inputs)), [0]
    ones = (1 << len(rows)) - 1
    for node in range(1, circuit.num_nodes):
        fanins = [tables[x >> 1] ^ ones * (x & 1) for x in circuit.fanins_of(node).tolist()]
        if node in inputs:
            tables.append(int.from_bytes(np.packbits(rows >> inputs.index(node) & 1).tobytes()))
        elif circuit.kinds[node] == Kind.ITE:
            tables.append(fanins[0] & fanins[1] | ~fanins[0] & fanins[2])
        else:
            tables.append(
                fanins[0] & fanins[1] if circuit.kinds[node] == Kind.AND else fanins[0] ^ fanins[1]
            )
    return tables, ones


@pytest.mark.parametrize("conflicts", [HARD_PROOF - 1, HARD_PROOF])
@pytest.mark.parametrize("seed", range(30))
def test_a_pass_merges_exactly_the_equal_nodes(seed, conflicts):
    raw = random_circuit(Random(seed), inputs=4 + seed // 2, gates=500, constraints=200)
    circuit = expand(raw, Expander(2, 2, keep_ite=True)).representation
    sweeper = Sweeper(circuit, circuit.kinds > Kind.CONSTANT, conflicts, seed)
    assert sweeper.run_until(100)
    tables, ones = truth_tables(circuit)
    first = {}
    for node, table in enumerate(tables):
        first.setdefault(table, 2 * node)
        first.setdefault(table ^ ones, 2 * node + 1)
    assert sweeper.aliases().tolist() == [first[table] for table in tables]


def test_a_miter_collapses_unless_it_has_a_fault_that_simulation_cannot_find():
    assert finished(
        sweep_circuit(load(adders(32, False)).problem.circuit, 100, 0, Tally())
    ).representation.is_refuted
    circuit, tally = load(adders(32, True)).problem.circuit, Tally()
    view = finished(sweep_circuit(circuit, 100, 0, tally))
    clauses = view.then(mapped_cnf(view.representation))
    assert tally.refuted > 0
    assert circuit.is_satisfied_by(clauses.lift(run_kissat(clauses.representation)[1]))


@pytest.mark.parametrize("seed", range(250))
def test_sweeping_a_design_keeps_its_shortest_bug(seed):
    design = random_design(Random(seed), gates=4 + seed % 12)
    depth, properties = shortest_bug(design), range(len(design.properties))
    view = restrict(design, properties)
    view = view.then(finished(sweep_design(view.design, 100, seed, Tally())))
    assert shortest_bug(view.design) == depth
    if depth is not None:
        unrolling = unroll(view.design, depth)
        clauses = mapped_cnf(unrolling.circuit)
        trace = unrolling.trace(clauses.lift(run_kissat(clauses.representation)[1]))
        assert replay(design, view.lift(trace), properties)[1] == depth


def test_twin_and_constant_latches_go_but_slow_counter_bits_stay():
    builder = Builder()
    enable, stuck = builder.input("enable"), builder.latch("stuck")
    builder.set_next(stuck, stuck & enable)
    first, second = counter(builder, 20, enable, "a"), counter(builder, 20, enable | stuck, "b")
    builder.bad(first[-1] & second[-1])
    assert len(finished(sweep_design(design_of(builder), 100, 0, Tally())).design.latches) == 20
