"""Simplifies a problem for an outside solver. A weighted one keeps its optimum."""

from __future__ import annotations

from dataclasses import replace

from circuitsat.formats.traits import TRAITS
from circuitsat.model.arrays import FALSE, follow
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Format
from circuitsat.model.rows import from_cnf, joined
from circuitsat.transform.blocks.reduction import blocks_of, equal_literals, reduce_problem
from circuitsat.transform.cnf.compact import after_substitution
from circuitsat.transform.cnf.mapping.frame import mapped_cnf
from circuitsat.transform.export.expressing import require_unweighted
from circuitsat.transform.hybrid.normal import normalise
from circuitsat.transform.lowerings.discrete import as_circuit, discrete, in_own_form
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View


def simplified(problem: Combinational, format: Format) -> View[Combinational]:
    """A circuit if ``format`` is one for circuits, and otherwise a formula."""
    source = Source(problem)
    if TRAITS[format].is_circuit:
        require_unweighted(problem, format)
        return _simplified_circuit(source)
    if not isinstance(problem, Circuit) and (
        source.is_weighted or (isinstance(problem, Hybrid) and format in ("hybrid", "opb"))
    ):
        return _substituted(problem, source.hard_part)
    circuit = _simplified_circuit(source)
    choices: list[View[Cnf]] = [circuit.then(mapped_cnf(circuit.representation))]
    plain = source.view(discrete)
    if isinstance(plain.representation, Cnf):
        clauses = reduce_problem(plain.representation, blocks_of(plain.representation))
        assert isinstance(clauses.representation, Cnf)
        choices.insert(0, plain.then(View(clauses.representation, clauses.maps)))
    return min(choices, key=lambda view: _size(view.representation))


def _size(cnf: Cnf) -> int:
    return 0 if cnf.is_refuted else cnf.num_variables + cnf.num_constraints


def _simplified_circuit(source: Source) -> View[Circuit]:
    view = source.view(as_circuit)
    reduced = view.then(reduce_problem(view.representation, blocks_of(view.representation)))
    if isinstance(reduced.representation, Cnf):
        return reduced.then(as_circuit(Source(reduced.representation)))
    return reduced.then(View(reduced.representation))


def _substituted(problem: Cnf | Hybrid, hard_part: Source) -> View[Hybrid]:
    """Puts the values and equivalences that the hard constraints imply into every constraint."""
    view = in_own_form(hard_part)
    blocks = view.then(blocks_of(view.representation))
    rows = from_cnf(problem)
    equal = equal_literals(blocks, problem.num_variables)
    if blocks.representation.is_refuted:
        equal[:] = FALSE
        rows = joined(rows, from_cnf(Cnf.from_clauses([[]])))
    rows = normalise(replace(rows, literals=follow(equal, rows.literals)))
    return after_substitution(rows, equal)
