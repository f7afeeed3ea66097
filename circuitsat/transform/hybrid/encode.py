"""Lowers hybrid constraints to a circuit, or to weighted clauses with the same optimum.

A cardinality becomes a cardinality gate. A linear sum becomes its decision diagram, on which unit
propagation is complete, while that is small; otherwise a network of adders, which is linear in
the digits of the coefficients.
"""

from collections import defaultdict, deque
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import FALSE, TRUE, BoolArray, IntArray, follow, ints, starts_of
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import Row, each_row, joined, take, uniform, weights_of
from circuitsat.transform.circuit.expand import exceeds
from circuitsat.transform.circuit.extend import with_constrained_gates
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.hybrid.diagram import diagram, reordered, size_bound
from circuitsat.transform.hybrid.normal import normal_row, normalise
from circuitsat.transform.view import VariableMap, View

# A diagram may have this many nodes for each bit that adders would take in.
_NODES_PER_BIT = 64
_ALL_DIAGRAM_NODES = 300_000


def hybrid_to_discrete(hybrid: Hybrid) -> View[Circuit | Cnf]:
    """Clauses if the problem is weighted or has nothing else; otherwise a circuit."""
    normal = normalise(hybrid)
    if normal.weights is None and (normal.relations != Relation.CLAUSE).any():
        circuit = rows_as_circuit(normal)
        forward = ints(2 * np.arange(normal.num_variables + 1))
        return View(circuit, (VariableMap(forward, circuit.num_variables, None, circuit),))
    return _to_cnf(with_pairs_as_clauses(normal))


def rows_as_circuit(hybrid: Hybrid) -> Circuit:
    """Variable ``v`` is input ``v``, and row ``k`` constraint ``k``. Clauses are added in bulk."""
    is_clause = hybrid.relations == Relation.CLAUSE
    encoder, clauses = _Encoder(hybrid.num_variables), take(hybrid, is_clause)
    gates = encoder.builder.finish(encoder.encode(take(hybrid, ~is_clause)))
    starts, negations = clauses.starts, clauses.literals ^ 1
    whole = with_constrained_gates(gates, Kind.AND, starts, negations, negated=True)
    places = np.argsort(np.argsort(is_clause, kind="stable"))
    return replace(whole, constraints=whole.constraints[places])


def with_pairs_as_clauses(hybrid: Hybrid) -> Hybrid:
    """A false XOR of two literals falsifies exactly one of its two clauses."""
    pairs = (hybrid.relations == Relation.XOR) & (np.diff(hybrid.starts) == 2)
    if not pairs.any():
        return hybrid
    xors = take(hybrid, pairs)
    both = xors.literals.reshape(-1, 2)
    literals = np.hstack((both, both ^ 1)).ravel()
    weights = None if xors.weights is None else np.repeat(xors.weights, 2)
    starts = ints(np.arange(0, len(literals) + 1, 2))
    clauses = uniform(hybrid.num_variables, Relation.CLAUSE, starts, literals, 0, weights)
    return joined(take(hybrid, ~pairs), clauses)


def _to_cnf(hybrid: Hybrid) -> View[Cnf]:
    is_clause = hybrid.relations == Relation.CLAUSE
    if is_clause.all():
        parts = hybrid.starts, hybrid.literals, hybrid.weights, hybrid.offset
        return View(Cnf(hybrid.num_variables, *parts))
    clauses, others = take(hybrid, is_clause), take(hybrid, ~is_clause)
    soft = ~others.hard
    gates, forward = _encode_with_selectors(others, soft)
    variables, selectors = np.split(forward, [hybrid.num_variables + 1])
    lengths = np.diff(gates.starts), np.diff(clauses.starts), np.ones(len(selectors), np.int32)
    starts = starts_of(np.concatenate(lengths))
    literals = np.concatenate((gates.literals, follow(variables, clauses.literals), selectors))
    weights = np.concatenate((weights_of(gates), weights_of(clauses), weights_of(others)[soft]))
    cnf = Cnf(gates.num_variables, starts, ints(literals), weights, hybrid.offset)
    return View(cnf, (VariableMap(variables, cnf.num_variables),))


def _encode_with_selectors(hybrid: Hybrid, soft: BoolArray) -> tuple[Cnf, IntArray]:
    """Hard clauses, and a literal for each variable and then for a selector of each soft row.

    A selector implies its row.
    """
    inputs = hybrid.num_variables + int(soft.sum())
    encoder = _Encoder(inputs)
    outputs = encoder.encode(hybrid)
    for selector, row in enumerate(np.flatnonzero(soft).tolist(), hybrid.num_variables + 1):
        outputs[row] = encoder.builder.or2(2 * selector + 1, outputs[row])
    view = circuit_to_cnf(encoder.builder.finish(outputs))
    forward = view.images(ints(2 * np.arange(inputs + 1)))
    dropped, cnf = np.flatnonzero(forward < 0), view.representation
    forward[dropped] = 2 * (cnf.num_variables + 1 + np.arange(len(dropped)))
    return replace(cnf, num_variables=cnf.num_variables + len(dropped)), forward


class _Encoder:
    """Builds a gate that is true exactly when a row holds."""

    def __init__(self, inputs: int) -> None:
        self.builder = GateBuilder()
        self._nodes_left = _ALL_DIAGRAM_NODES
        for _ in range(inputs):
            self.builder.add_input()

    def encode(self, hybrid: Hybrid) -> list[int]:
        rows = map(normal_row, each_row(hybrid))
        return [self._gate(row) if isinstance(row, Row) else int(row) for row in rows]

    def _gate(self, row: Row) -> int:
        builder = self.builder
        if row.relation == Relation.XOR:
            return builder.gate(Kind.XOR, row.literals)
        if row.relation == Relation.CLAUSE:
            return builder.gate(Kind.AND, [literal ^ 1 for literal in row.literals]) ^ 1
        if row.relation == Relation.TABLE:
            return diagram(row, builder.ite, (FALSE, TRUE))
        if row.relation == Relation.NOT_ALL_EQUAL:
            return self._count_between(row, 1, len(row.literals) - 1)
        if max(row.coefficients) > 1:
            return self._linear(row)
        high = row.bound if row.relation == Relation.EXACTLY else len(row.literals)
        return self._count_between(row, row.bound, high)

    def _count_between(self, row: Row, low: int, high: int) -> int:
        enough = self.builder.gate(Kind.AT_LEAST, row.literals, low)
        too_many = self.builder.gate(Kind.AT_LEAST, row.literals, high + 1)
        return self.builder.and2(enough, too_many ^ 1)

    def _linear(self, row: Row) -> int:
        row = reordered(row, lambda _, coefficient: -coefficient)
        size, bits = size_bound(row), sum(amount.bit_count() for amount in row.coefficients)
        if size > max(bits, min(_NODES_PER_BIT * bits, self._nodes_left)):
            return self._compare(self._add_up(row), row)
        self._nodes_left -= size
        node = self.builder.ite if row.relation == Relation.EXACTLY else self._monotone_node
        return diagram(row, node, (FALSE, TRUE))

    def _monotone_node(self, literal: int, then: int, otherwise: int) -> int:
        """``otherwise`` implies ``then``, which this form lets unit propagation use."""
        if then == otherwise:
            return then
        return self.builder.and2(then, self.builder.or2(literal, otherwise))

    def _add_up(self, row: Row) -> list[int]:
        """The binary digits of the row's sum, the lowest first."""
        columns: defaultdict[int, deque[int]] = defaultdict(deque)
        for literal, coefficient in zip(row.literals, row.coefficients, strict=True):
            for place in range(coefficient.bit_length()):
                if coefficient >> place & 1:
                    columns[place].append(literal)
        digits: list[int] = []
        while columns:
            column = columns.pop(len(digits), deque())
            while len(column) > 1:
                addends = [column.popleft() for _ in range(min(3, len(column)))]
                column.append(self.builder.gate(Kind.XOR, addends))
                columns[len(digits) + 1].append(self.builder.gate(Kind.AT_LEAST, addends, 2))
            digits.append(column[0] if column else FALSE)
        return digits

    def _compare(self, digits: list[int], row: Row) -> int:
        """A normal bound is at most the sum of the coefficients, so it has no more digits."""
        if row.relation != Relation.EXACTLY:
            return exceeds(self.builder, digits, row.bound, or_equals=True)
        agreeing = [digit ^ (row.bound >> place & 1) ^ 1 for place, digit in enumerate(digits)]
        return self.builder.gate(Kind.AND, agreeing)
