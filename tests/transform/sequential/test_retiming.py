from dataclasses import replace
from random import Random

import numpy as np

from circuitsat import Instance, miter, solve
from circuitsat.check.answers import replay
from circuitsat.check.invariants import flaw
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Trace
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.model.replay import watch
from circuitsat.pipeline.result import conclusion_of
from circuitsat.support.steps import finished
from circuitsat.transform.cnf.validity import follows
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.retiming import retimed
from circuitsat.transform.sequential.unroll import with_resets
from circuitsat.transform.sweep import correspondence
from circuitsat.transform.sweep.designs import Context, narrowed, pair_reductions
from circuitsat.transform.sweep.tally import Tally
from tests.helpers.oracles import bit_rows, node_values, random_design, shortest_bug, value_of
from tests.helpers.sequential import redundant_design


def retimings(count):
    for seed in range(count):
        design = restrict(random_design(Random(seed), inputs=1, latches=5), [0]).design
        if view := retimed(design):
            yield design, view


def test_a_retimed_design_has_the_same_bugs_and_its_traces_come_back():
    found = 0
    for design, view in retimings(150):
        depth = shortest_bug(design)
        assert shortest_bug(view.design) == depth
        if depth is not None:
            result = solve(Instance(view.design, "aag"), jobs=1, shortest=True)
            assert replay(design, view.lift(conclusion_of(result).answer.trace), [0]) == (0, depth)
            found += 1
    assert found > 10


def test_the_reductions_of_a_miter_bring_their_invariants_back(monkeypatch):
    monkeypatch.setattr(correspondence, "_MOST_PUT_OFF", 1)
    proved = 0
    for seed in range(40):
        design = narrowed(redundant_design(seed))
        view = restrict(design, None)
        for _, reduction in pair_reductions(1)[3 * (seed % 2) :]:
            view = view.then(finished(reduction(view.design, Context(1, seed, Tally(), True))))
        assert shortest_bug(view.design) == shortest_bug(design)
        invariant, is_safe = (
            view.lift_invariant(by_induction(view.design)),
            not view.design.properties.any(),
        )
        assert (
            finished(flaw(design if is_safe else replace(design, properties=ints()), invariant))
            == ""
        )
        proved += is_safe
    assert proved > 3


def test_a_design_equals_its_retiming():
    for seed in range(12):
        design = random_design(Random(seed), inputs=2, latches=12, gates=60)
        design = replace(
            design, circuit=replace(design.circuit, constraints=ints()), resets=0 * design.resets
        )
        left = right = restrict(design, None).design
        for _ in range(3):
            moved = retimed(right)
            right = (
                moved.design if moved and len(moved.design.inputs) == len(left.inputs) else right
            )
        both = miter(Instance(left, "aag"), Instance(right, "aag"))
        inputs = np.random.default_rng(seed).integers(
            2, size=(20, len(left.inputs)), dtype=np.uint8
        )
        run = with_resets(
            both.problem, Trace(np.zeros(len(both.problem.latches), np.uint8), inputs)
        )
        assert not watch(both.problem, run, both.problem.properties).any()
        assert solve(both, engines="sweep", options={"sweep.pairs": True}, jobs=1).confirmed


def test_many_equalities_follow_exactly_if_all_assignments_say_so():
    random, seen = Random(0), set()
    for _ in range(60):
        gates = GateBuilder()
        nodes = [gates.add_input() for _ in range(4)]
        for _ in range(60):
            fanins = [literal ^ random.randrange(2) for literal in random.sample(nodes, 2)]
            nodes.append(gates.raw_gate(random.choice([Kind.AND, Kind.XOR]), fanins))
        claims = [gates.raw_gate(Kind.XOR, random.sample(nodes, 2)) ^ n % 2 for n in range(500)]
        circuit, premises = gates.finish(), claims[:2]
        rows = [node_values(circuit, (0, *bits)) for bits in bit_rows(4)]
        rows = [row for row in rows if all(value_of(row, x) for x in premises)]
        true = [x for x in claims if all(value_of(row, x) for row in rows)]
        goals = true + random.sample(claims, random.randrange(2))
        expected = set(goals) <= set(true)
        assert finished(follows(circuit, ints(premises), ints(goals))) == expected
        seen.add((expected, len(goals) > 30))
    assert {(True, True), (False, True)} <= seen
