"""Recovers the gates of a weighted problem's hard part, and puts its costs on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from circuitsat.model.arrays import DoubleArray, IntArray, follow, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.transform.circuit.expand import NARROW
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.lowerings.discrete import discrete
from circuitsat.transform.source import Source
from circuitsat.transform.view import VariableMap, View

# It counts as a circuit with so many gates for each input, and for each constraint that is left.
_GATES_AN_INPUT, _GATES_A_CONSTRAINT = 2, 8


@dataclass(frozen=True, eq=False)
class Scored:
    """A circuit of two-input ANDs and XORs, and ITEs. A false ``soft`` literal costs its weight."""

    circuit: Circuit
    hard: IntArray
    soft: IntArray
    weights: DoubleArray

    @cached_property
    def muxes(self) -> IntArray:
        """Each gate as a row of three literals: if, then, else. Other nodes have zeros."""
        circuit = self.circuit
        first, second, third = np.append(circuit.fanins, [0] * 3)[circuit.starts[:-1] + np.c_[:3]]
        is_xor, is_gate = circuit.kinds == Kind.XOR, circuit.kinds > Kind.INPUT
        otherwise = np.where(is_xor, second, third * (circuit.kinds == Kind.ITE))
        return ints(np.column_stack((first, second ^ is_xor, otherwise)) * is_gate[:, np.newaxis])

    @cached_property
    def unit(self) -> float:
        """About the mean weight."""
        return max(float(self.weights.mean()), 1.0)

    def slopes(self, literals: IntArray, weights: DoubleArray) -> DoubleArray:
        """For each node, how much more these false literals cost if the node is true."""
        signed = np.where(literals & 1, weights, -weights)
        return np.bincount(literals >> 1, signed, self.circuit.num_nodes).astype(np.float64)


def as_scored(source: Source) -> View[Scored] | None:
    """``None`` if there are too few gates."""
    view = source.view(discrete)
    cnf = view.representation
    assert isinstance(cnf, Cnf)
    if cnf.weights is None or not cnf.num_variables <= cnf.hard.sum() < cnf.num_constraints:
        return None
    from circuitsat.transform.recover.gates import recover

    hard = recover(cnf.select(cnf.hard), one_sided=False).view
    circuit, soft = hard.representation, cnf.select(~cnf.hard)
    least = _GATES_AN_INPUT * len(circuit.inputs), _GATES_A_CONSTRAINT * len(circuit.constraints)
    # The gates that encode a sum are not the problem's.
    own = view.then(hard).images(ints(2 + 2 * np.arange(source.problem.num_variables)))
    gates = np.count_nonzero(circuit.kinds[np.maximum(own, 0) >> 1] > Kind.INPUT)
    if gates <= max(least) or not len(circuit.inputs):
        return None
    more = Extension(circuit)
    holds = more.gates(Kind.AND, np.diff(soft.starts), hard.images(soft.literals) ^ 1) ^ 1
    roots = ints(np.append(holds, circuit.own_literals))
    rewriter = Rewriter(more.finish(circuit.constraints), roots)
    rewriter.hash(expander=NARROW)
    if rewriter.circuit.is_refuted:
        return None
    narrow, forward = rewriter.circuit, rewriter.forward
    step = VariableMap(forward[: circuit.num_nodes], narrow.num_variables, None, narrow)
    weights = cnf.weights[~cnf.hard].astype(np.float64)
    scored = Scored(narrow, narrow.constraints, follow(forward, holds), weights)
    return view.then(hard).then(View(scored, (step,)))


def with_exact_blocks(scored: Scored) -> Scored:
    """The same function of the same inputs, with each reconvergent block as a BDD."""
    from circuitsat.transform.objective.blocks import expanded

    circuit, forward = expanded(scored.circuit)
    kept = follow(forward, scored.hard), follow(forward, scored.soft)
    rewriter = Rewriter(circuit, np.concatenate((2 * circuit.inputs, *kept)))
    rewriter.hash()
    hard, soft = (follow(rewriter.forward, literals) for literals in kept)
    return Scored(rewriter.circuit, hard, soft, scored.weights)
