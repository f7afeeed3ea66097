"""Carries the values and equivalences that blocks reveal back to the circuit or the formula."""

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import FALSE, TRUE, IntArray, ints
from circuitsat.model.blocks import Blocks
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.blocks.steps import cluster, partition, propagate
from circuitsat.transform.circuit.rebuild import rebuild
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.cnf.compact import after_substitution
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.recover.clause_table import ClauseTable
from circuitsat.transform.view import VariableMap, View


def blocks_of(
    problem: Circuit | Cnf, method: str = "structure", *, split: bool = False
) -> View[Blocks]:
    """The propagated blocks of a normal circuit, or of the hard clauses of a formula."""
    clauses = circuit_to_cnf(problem) if isinstance(problem, Circuit) else View(problem)
    view = clauses.then(partition(clauses.representation, method, split=split))
    # Consecutive blocks are propagated but never regrouped.
    return view.then((propagate if method == "consecutive" else cluster)(view.representation))


def equal_literals(view: View[Blocks], variables: int) -> IntArray:
    """For each variable that ``view`` starts from, the least literal known to equal it."""
    own = ints(2 * np.arange(variables + 1))
    roots = view.images(own)
    linked = roots >= 0
    least = np.full(view.representation.num_variables + 1, 2 * variables + 1, np.int32)
    np.minimum.at(least, roots[linked] >> 1, (own ^ (roots & 1))[linked])
    return ints(np.where(linked, arrays.follow(least, roots), own))


def reduce_problem(problem: Circuit | Cnf, view: View[Blocks]) -> View[Circuit | Cnf]:
    """An unweighted problem, simplified by what its blocks ``view`` have learnt."""
    equal = equal_literals(view, problem.num_variables)
    if view.representation.is_refuted:
        refuted = Cnf.from_clauses([[]])
        return View(refuted, (VariableMap(np.zeros_like(equal), 0),))
    if isinstance(problem, Cnf):
        return _substitute_in_clauses(problem, equal)
    # A merged gate leaves a constraint behind, so merging pays only if it lets more gates go.
    is_free = (equal <= TRUE) | (problem.kinds == Kind.INPUT)
    cautious = ints(np.where(is_free, equal, 2 * np.arange(len(equal))))
    choices = [cautious] if np.array_equal(cautious, equal) else [cautious, equal]
    results = [_substitute_in_gates(problem, aliases) for aliases in choices]
    return min(results, key=lambda result: result.representation.num_nodes)


def _substitute_in_clauses(cnf: Cnf, equal: IntArray) -> View[Cnf]:
    literals = arrays.follow(equal, cnf.literals)
    starts = arrays.starts_of(arrays.row_sums(cnf.starts, literals != FALSE))
    shorter = Cnf(cnf.num_variables, starts, literals[literals != FALSE])
    rest = ClauseTable(shorter.select(arrays.row_sums(cnf.starts, literals == TRUE) == 0)).to_cnf()
    return after_substitution(rest, equal)


def _substitute_in_gates(circuit: Circuit, aliases: IntArray) -> View[Circuit]:
    """A replaced gate stays, constrained to equal what replaces it."""
    builder = GateBuilder()
    replaced = (aliases != 2 * np.arange(circuit.num_nodes)) & (circuit.kinds > Kind.INPUT)
    gates = np.flatnonzero(replaced)
    required = arrays.follow(aliases, circuit.constraints)
    roots = np.concatenate((gates, aliases[gates] >> 1, required >> 1))
    built = rebuild(circuit, builder, roots, aliases)
    forward = arrays.follow(built, aliases)
    agreements = ints(list(map(builder.xor2, built[gates].tolist(), forward[gates].tolist()))) ^ 1
    constraints = np.concatenate((arrays.follow(forward, circuit.constraints), agreements))
    result = builder.finish(arrays.distinct(constraints))
    step = VariableMap(forward, result.num_variables, circuit, result)
    return View(result, (step,)).then(simplify(result))
