"""The incremental structures are compared with the paper's definitions after every move."""

import itertools
from random import Random

import numpy as np
import pytest

from circuitsat.engines.bcsls.engine import Bcsls
from circuitsat.engines.bcsls.frontier import FrontierWalk
from circuitsat.engines.bcsls.propagation import PropagatingWalk
from circuitsat.engines.interface import Turn
from circuitsat.engines.options import BcslsOptions
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Kind
from circuitsat.model.evidence import Status
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.circuit.simplify import simplify
from tests.helpers.oracles import bit_rows, circuit_models, gate_value, random_circuit, value_of

FOREVER = 2**60


def is_justified(circuit, values, node):
    bits = [value_of(values, literal) for literal in circuit.fanins_of(node)]
    kind = int(circuit.kinds[node])
    return kind <= Kind.INPUT or gate_value(kind, bits, circuit.thresholds[node]) == values[node]


def minimal_justifications(circuit, node, wanted):
    """Every subset-minimal partial assignment to the fan-ins that forces the wanted value."""
    fanins, found = circuit.fanins_of(node).tolist(), []
    choices = itertools.product((None, 0, 1), repeat=len(fanins))
    for choice in sorted(choices, key=lambda bits: -bits.count(None)):
        rows = (
            r
            for r in bit_rows(len(fanins))
            if all(c in (None, b) for c, b in zip(choice, r, strict=True))
        )
        forces = all(
            gate_value(circuit.kinds[node], r, circuit.thresholds[node]) == wanted for r in rows
        )
        items = {
            (x >> 1, bit ^ x & 1) for x, bit in zip(fanins, choice, strict=True) if bit is not None
        }
        if forces and not any(smaller <= items for smaller in found):
            found.append(items)
    return found


class Definitions:
    def __init__(self, circuit):
        self.circuit = circuit
        gates = np.flatnonzero(circuit.kinds > Kind.INPUT).tolist()
        self.justifications = {
            (g, v): minimal_justifications(circuit, g, v) for g in gates for v in (0, 1)
        }

    def sets(self, values):
        """The justification cone, the frontier and the interest set."""
        circuit, cone = self.circuit, set((self.circuit.constraints >> 1).tolist())
        frontier, interest = set(), set()
        for node in range(circuit.num_variables, 0, -1):
            if node in cone and not is_justified(circuit, values, node):
                frontier.add(node)
                interest.add(node)
            elif node in cone:
                for items in self.justifications.get((node, values[node]), ()):
                    if all(values[child] == bit for child, bit in items):
                        cone |= {child for child, _ in items}
            if node in interest:
                interest |= set((circuit.fanins_of(node) >> 1).tolist())
        return cone, frontier, interest


def normal_circuit(seed, **shape):
    """Constraints are not propagated, so they may sit on inner gates."""
    for attempt in itertools.count():
        rewriter = Rewriter(random_circuit(Random(1000 * seed + attempt), **shape))
        rewriter.hash()
        if not rewriter.circuit.is_refuted and rewriter.circuit.num_gates > 8:
            return rewriter.circuit
    raise AssertionError


def scrambled(circuit, random):
    values = random.integers(2, size=circuit.num_nodes, dtype=np.uint8)
    values[0], values[circuit.constraints >> 1] = 0, 1 - (circuit.constraints & 1)
    return values


def full_adder():
    """Figure 1 of the paper, and the literal of each gate."""
    builder = GateBuilder()
    a0, b0, c0 = (builder.add_input() for _ in range(3))
    t3, t2 = builder.xor2(a0, b0), builder.and2(a0, b0)
    t1, o0 = builder.and2(t3, c0), builder.xor2(t3, c0)
    c1 = builder.or2(t1, t2)
    names = {"a0": a0, "b0": b0, "c0": c0, "t1": t1, "t2": t2, "t3": t3, "o0": o0, "c1": c1}
    return builder.finish([c1]), names


def figure_1_walk(true):
    circuit, names = full_adder()
    values = np.zeros(circuit.num_nodes, np.uint8)
    for name, literal in names.items():
        values[literal >> 1] = (name in true) ^ (literal & 1)
    walk = FrontierWalk(circuit, 0.5, False, 1)
    walk.restart(values)
    return circuit, walk, lambda nodes: {n for n, literal in names.items() if literal >> 1 in nodes}


def sets_of(walk):
    """Its cone, frontier and interest set."""
    walk.update_interest()
    cone, interesting = (set(np.flatnonzero(x)) for x in (walk.cone_users, walk.interest_users))
    assert len(interesting) == walk.interest
    return cone, walk.unjustified(), interesting


def test_figure_1_has_the_papers_cone_frontier_and_interest_set():
    _, walk, named = figure_1_walk({"c1", "t1", "t3", "c0"})
    cone, frontier, interesting = sets_of(walk)
    assert named(cone) == {"c1", "t1", "t3", "c0"}
    assert named(frontier) == {"t3"}
    assert named(interesting) == {"t3", "a0", "b0"}


def test_the_search_stops_early_although_a_dont_care_is_unjustified():
    circuit, walk, _ = figure_1_walk({"c1", "t1", "t3", "c0", "a0", "o0"})
    assert walk.run(FOREVER, FOREVER)
    assert walk.moves == 0
    assert not np.array_equal(circuit.evaluate(walk.values()), walk.values())
    assert circuit.is_satisfied_by(walk.values())


@pytest.mark.parametrize("seed", range(30))
def test_cone_frontier_and_interest_follow_their_definitions(seed):
    circuit = normal_circuit(seed, inputs=6, gates=40, constraints=4)
    definitions, random = Definitions(circuit), np.random.default_rng(seed)
    walk = FrontierWalk(circuit, 0.3, True, seed)
    walk.restart(scrambled(circuit, random))
    for _ in range(60):
        if walk.run(walk.moves + 1, FOREVER):
            assert circuit.is_satisfied_by(walk.values())
            walk.restart(scrambled(circuit, random))
        assert sets_of(walk) == definitions.sets(walk.values())


@pytest.mark.parametrize("seed", range(15))
def test_a_greedy_move_is_a_cheapest_justification_of_a_frontier_gate(seed):
    circuit = normal_circuit(
        seed, inputs=8, gates=40, constraints=5, kinds=(Kind.AND, Kind.AND, Kind.ITE)
    )
    definitions, random = Definitions(circuit), np.random.default_rng(seed)
    fixed = set((circuit.constraints >> 1).tolist())
    walk = FrontierWalk(circuit, 0.0, False, seed)
    for _ in range(15):
        before, allowed = scrambled(circuit, random), []
        walk.restart(before)
        for gate in walk.unjustified():
            results = []
            for items in definitions.justifications[gate, before[gate]]:
                after = before.copy()
                after[[child for child, _ in items]] = [bit for _, bit in items]
                if all(after[node] == before[node] for node in fixed):
                    results.append((len(definitions.sets(after)[2]), after.tolist()))
            stuck = before.copy()
            stuck[gate] ^= gate not in fixed
            allowed += [after for cost, after in results if cost == min(results)[0]] or [
                stuck.tolist()
            ]
        walk.run(walk.moves + 1, FOREVER)
        assert walk.values().tolist() in (allowed or [before.tolist()])


@pytest.mark.parametrize("seed", range(30))
def test_propagation_keeps_exactly_the_unjustified_gates(seed):
    circuit = normal_circuit(seed, inputs=6, gates=40, constraints=4)
    random = np.random.default_rng(seed)
    walk = PropagatingWalk(circuit, 0.2, True, seed)
    walk.deepest_first = seed % 2
    walk.restart(scrambled(circuit, random))
    for _ in range(60):
        if walk.run(walk.moves + 1, FOREVER):
            walk.restart(scrambled(circuit, random))
        values, nodes = walk.values(), range(circuit.num_nodes)
        assert walk.unjustified() == {n for n in nodes if not is_justified(circuit, values, n)}
        assert all(value_of(values, literal) for literal in circuit.constraints)


@pytest.mark.parametrize("variant", ["paper", "propagate"])
@pytest.mark.parametrize("seed", range(40))
def test_the_engine_finds_a_model_exactly_if_there_is_one(seed, variant):
    circuit = simplify(normal_circuit(seed, inputs=7, gates=30, constraints=3)).representation
    models = [model.tolist() for model in circuit_models(circuit)]
    if circuit.is_refuted:
        assert not models
        return
    outcome = Bcsls(circuit, BcslsOptions(variant=variant), seed).run(
        None, Turn(0.05 if models else 0.001)
    )
    assert outcome.status == (Status.SAT if models else Status.UNKNOWN)
    assert outcome.assignment.tolist() in models if models else outcome.backbone.best


def test_noise_rises_on_a_plateau_and_advice_is_the_starting_point():
    builder = GateBuilder()
    inputs = [builder.add_input() for _ in range(40)]
    odd = builder.gate(Kind.XOR, inputs)
    chained = builder.xor2(builder.gate(Kind.XOR, inputs[1:]), inputs[0])
    walk = PropagatingWalk(builder.finish([odd, chained ^ 1]), 0.01, True, 0)
    walk.restart(scrambled(builder.finish([odd, chained ^ 1]), np.random.default_rng(0)))
    assert not walk.run(2000, FOREVER)
    assert walk.noise > 0.1

    circuit = builder.finish([builder.gate(Kind.AT_LEAST, inputs, 38)])
    model = circuit.evaluate(np.ones(circuit.num_nodes, np.uint8))
    outcome = Bcsls(circuit, BcslsOptions(), 0).run(PseudoBackbone.from_optima([model]), Turn(0.01))
    assert (outcome.status, outcome.stats["moves"]) == (Status.SAT, 0)
