"""A normal circuit as hybrid constraints, with a variable for each node."""

import numpy as np

from circuitsat.model.arrays import BoolArray, IntArray, ints, owners, starts_of
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import joined, led_by, uniform
from circuitsat.transform.hybrid.normal import normalise
from circuitsat.transform.view import VariableMap, View


def circuit_to_hybrid(circuit: Circuit) -> View[Hybrid]:
    """A constrained gate without a parent is stated outright, and its variable goes unused."""
    constraints, kinds = np.unique(circuit.constraints), circuit.kinds
    stated = np.bincount(constraints >> 1, minlength=circuit.num_nodes) == 1
    stated &= (kinds > Kind.INPUT) & (kinds != Kind.ITE)
    stated[circuit.fanins >> 1] = False
    outright = stated[constraints >> 1]
    false = np.zeros(circuit.num_nodes, np.bool_)
    false[constraints[outright] >> 1] = constraints[outright] & 1
    gates = _Gates(circuit)
    rows = joined(
        gates.clauses(constraints[~outright, None]),
        *gates.stated(stated & ~false, 0),
        *gates.stated(false, 1),
        *gates.definitions(~stated),
    )
    forward = ints(np.where(stated, false ^ 1, 2 * np.arange(circuit.num_nodes)))
    return View(normalise(rows), (VariableMap(forward, circuit.num_variables, circuit),))


class _Gates:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._widths = np.diff(circuit.starts)

    def clauses(self, table: IntArray) -> Hybrid:
        """One for each row of a rectangular table."""
        starts = ints(table.shape[1] * np.arange(len(table) + 1))
        return self._rows(Relation.CLAUSE, starts, table.ravel())

    def stated(self, marks: BoolArray, negated: int) -> list[Hybrid]:
        _, starts, fanins = self._of(Kind.AND, marks)
        one_each = ints(np.arange(len(fanins) + 1))
        ands = self._rows(Relation.CLAUSE, starts if negated else one_each, fanins ^ negated)
        _, starts, fanins = self._of(Kind.XOR, marks)
        fanins[starts[:-1]] ^= negated
        xors = self._rows(Relation.XOR, starts, fanins)
        return [ands, xors, self._counts(marks, negated)[1]]

    def definitions(self, marks: BoolArray) -> list[Hybrid]:
        outputs, starts, fanins = self._of(Kind.AND, marks)
        rows = [
            self.clauses(np.column_stack((outputs[owners(starts)] ^ 1, fanins))),
            led_by(outputs, self._rows(Relation.CLAUSE, starts, fanins ^ 1)),
        ]
        outputs, starts, fanins = self._of(Kind.XOR, marks)
        rows.append(led_by(outputs ^ 1, self._rows(Relation.XOR, starts, fanins)))
        outputs, _, fanins = self._of(Kind.ITE, marks)
        condition, then, otherwise = fanins.reshape(-1, 3).T
        for negated in (0, 1):
            for guard, value in ((condition ^ 1, then), (condition, otherwise)):
                table = np.column_stack((guard, value ^ negated, outputs ^ negated ^ 1))
                rows.append(self.clauses(table))
            counted, counts = self._counts(marks, negated)
            rows.append(led_by(counted ^ negated ^ 1, counts))
        return rows

    def _counts(self, marks: BoolArray, negated: int) -> tuple[IntArray, Hybrid]:
        outputs, starts, fanins = self._of(Kind.AT_LEAST, marks)
        thresholds = self._circuit.thresholds[outputs >> 1]
        bounds = np.diff(starts) - thresholds + 1 if negated else thresholds
        count = self._circuit.num_variables
        return outputs, uniform(count, Relation.AT_LEAST, starts, fanins ^ negated, bounds)

    def _of(self, kind: Kind, marks: BoolArray) -> tuple[IntArray, IntArray, IntArray]:
        """The literals of the marked gates of this kind, and the table of their fan-ins."""
        chosen = marks & (self._circuit.kinds == kind)
        fanins = self._circuit.fanins[np.repeat(chosen, self._widths)]
        return ints(2 * np.flatnonzero(chosen)), starts_of(self._widths[chosen]), fanins

    def _rows(self, relation: Relation, starts: IntArray, literals: IntArray) -> Hybrid:
        return uniform(self._circuit.num_variables, relation, starts, literals)
