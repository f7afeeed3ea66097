"""Our solver beside CaDiCaL, on random circuits and random sequences of queries."""

from random import Random

import numpy as np
import pytest

from circuitsat.model.arrays import ints, literal_values
from circuitsat.model.circuit import Kind
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.sat.circuit.gates import Gates
from circuitsat.sat.circuit.solver import CircuitSolver
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.cnf.clause_writer import gate_clauses

PLENTY = 10**12


def random_circuit(random, inputs, gates):
    builder = GateBuilder()
    for _ in range(inputs):
        builder.add_input()
    while builder.num_nodes <= inputs + gates:
        kind = random.choice((Kind.AND, Kind.AND, Kind.XOR, Kind.ITE))
        width = 3 if kind == Kind.ITE else random.choice((2, 2, 3))
        builder.gate(kind, [random.randrange(2, 2 * builder.num_nodes) for _ in range(width)])
    return builder.finish()


def clauses_of(circuit):
    return gate_clauses(circuit, ints(2 * np.arange(circuit.num_nodes)))


class Pair:
    """One solver of ours, and CaDiCaL with the same clauses."""

    def __init__(self, circuit, gates, blank, defaults):
        self.circuit, self.defaults = circuit, defaults
        self.solver, self.oracle, self.added = CircuitSolver(gates, blank), Oracle(), []
        self.oracle.add(gates.cnf)

    def add(self, clause):
        self.solver.add_clause(clause)
        self.oracle.add_clause(clause)
        self.added.append(clause)

    def truth(self, assumptions, temporary):
        switch = 2 * max(self.oracle.num_variables, self.circuit.num_nodes) + 2
        self.oracle.add_clause([switch ^ 1, *temporary] if temporary else [switch])
        return self.oracle.solve([switch, *assumptions])

    def compare(self, assumptions, temporary, random):
        answer = self.solver.ask(assumptions, temporary, PLENTY)
        if not answer:
            core = self.solver.last_core()
            assert answer is False
            assert set(core) <= set(assumptions)
            assert not self.truth(core, temporary)
            return False
        values = np.array([random.randrange(2) for _ in range(self.circuit.num_nodes)], np.uint8)
        for literals in (self.defaults, self.solver.last_model()):
            values[literals >> 1] = 1 - (literals & 1)
        values = self.circuit.evaluate(values)
        clauses = [*self.added, *([x] for x in assumptions), temporary or [1]]
        assert all(literal_values(values, ints(clause)).any() for clause in clauses)
        return True


@pytest.mark.parametrize("seed", range(60))
def test_models_and_cores_hold_over_a_sequence_of_queries(seed):
    random = Random(seed)
    inputs = random.choice((3, 8, 20))
    circuit = random_circuit(random, inputs, random.choice((5, 40, 150)))
    gates = Gates(clauses_of(circuit))
    defaults = ints([2 * v + random.randrange(2) for v in range(1, inputs + 1) if seed % 3])
    blank = CircuitSolver(gates)
    blank.set_defaults(defaults)
    pairs = [Pair(circuit, gates, blank, defaults) for _ in range(2)]

    def literals(count, limit=circuit.num_nodes):
        variables = random.sample(range(limit), min(count, limit))
        return [2 * variable + random.randrange(2) for variable in variables]

    answers = set()
    for _ in range(120):
        pair = random.choice(pairs)
        if random.random() < 0.2:
            limit = random.choice((inputs + 1, inputs + 1, circuit.num_nodes))
            pair.add(literals(random.choice((1, 2, 3, 3, 3, 4, 4)), limit))
        temporary = literals(random.choice((0, 0, 1, 3)))
        answers.add(pair.compare(literals(random.randrange(7)), temporary, random))
    assert False in answers


def pigeons(holes):
    """A circuit, and literals that cannot all hold."""
    builder = GateBuilder()
    rows = [[builder.add_input() for _ in range(holes)] for _ in range(holes + 1)]
    goals = [builder.gate(Kind.AND, [x ^ 1 for x in row]) ^ 1 for row in rows]
    for n, row in enumerate(rows):
        goals += [
            builder.and2(a, b) ^ 1 for other in rows[:n] for a, b in zip(row, other, strict=True)
        ]
    return builder.finish(), goals


@pytest.mark.parametrize("is_temporary", [False, True])
def test_a_hard_query_can_be_given_up_and_asked_again(is_temporary):
    circuit, goals = pigeons(7)
    solver = CircuitSolver(Gates(clauses_of(circuit)))
    first_row = list(range(2, 16, 2))
    question = (goals[1:], first_row) if is_temporary else (goals, [])
    assert solver.ask(*question, 2000) is None
    assert solver.ask(*question, PLENTY) is False
    assert solver.conflicts > 2000
    assert solver.ask(goals[1:], [], PLENTY) is True


def test_a_query_pays_only_for_its_cone():
    builder = GateBuilder()
    shared, other = builder.add_input(), builder.add_input()
    small, chain = builder.and2(shared, other), shared
    for _ in range(20_000):
        chain = builder.xor2(builder.and2(chain, other), shared ^ 1)
    solver = CircuitSolver(Gates(clauses_of(builder.finish())))
    solver.ask([small], [], PLENTY)
    assert sorted(solver.last_model().tolist()) == [1, shared, other, small]
