"""Simplifies a problem for an outside solver. A weighted one keeps its optimum."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeAlias, cast

import numpy as np

from circuitsat.formats.traits import TRAITS
from circuitsat.model.arrays import FALSE, follow
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Format
from circuitsat.model.rows import from_cnf, joined
from circuitsat.support.steps import finished
from circuitsat.transform.blocks.reduction import blocks_of, equal_literals, reduce_problem
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.cnf.compact import after_substitution
from circuitsat.transform.cnf.mapping.frame import mapped_cnf
from circuitsat.transform.export.effort import BLOCKS_SHARE, DEFAULT_EFFORT, GAUSS_SHARE
from circuitsat.transform.export.expressing import require_unweighted
from circuitsat.transform.hybrid.normal import normalise
from circuitsat.transform.lowerings.discrete import as_circuit, discrete, in_own_form, recovered
from circuitsat.transform.lowerings.parity import with_parity_facts
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.sweep.limits import CONFLICTS
from circuitsat.transform.sweep.passes import sweep_circuit
from circuitsat.transform.sweep.tally import Tally
from circuitsat.transform.view import View

Discrete: TypeAlias = View[Circuit | Cnf]
# Sweeping starts with a small share of the effort, and earns more with each node that it merges.
_SWEEP_SHARE, _SWEEP_SHARE_A_MERGE, _MOST_SWEEP_SHARE = 0.02, 5e-5, 0.6
# Nominal seconds for one literal or fan-in, of the steps that cannot be interrupted.
_BLOCKS_COST, _PARITY_COST = 2.5e-6, 5e-7


def simplified(
    problem: Combinational, format: Format, effort: float = DEFAULT_EFFORT
) -> View[Combinational]:
    """A circuit if ``format`` is one for circuits, and otherwise a formula.

    ``effort`` limits all but the passes that take about as long as reading the problem.
    """
    source = Source(problem)
    if TRAITS[format].is_circuit:
        require_unweighted(problem, format)
    elif not isinstance(problem, Circuit) and (
        source.is_weighted or (isinstance(problem, Hybrid) and format in ("hybrid", "opb"))
    ):
        return _substituted(problem, source.hard_part, effort)
    plain = source.view(discrete)
    if isinstance(plain.representation, Cnf):
        plain = _eliminated(plain, effort)
    circuit = _swept(plain.then(recovered(Source(plain.representation))), effort)
    if isinstance(plain.representation, Circuit):
        circuit = _as_circuit(_eliminated(circuit, effort))
    if TRAITS[format].is_circuit:
        return _as_circuit(_propagated(circuit, effort))
    return _smaller_formula(plain, circuit, effort)


def _smaller_formula(plain: Discrete, circuit: View[Circuit], effort: float) -> View[Cnf]:
    """Blocks are dear, so only the form that is ahead without them gets them."""
    mapped = _mapped(circuit)
    clauses = plain.representation
    if isinstance(clauses, Cnf) and _size(clauses) < _size(mapped.representation):
        return cast("View[Cnf]", _propagated(plain, effort))
    fewer = _propagated(circuit, effort)
    return mapped if fewer is circuit else _mapped(_as_circuit(fewer))


def _size(cnf: Cnf) -> int:
    return 0 if cnf.is_refuted else cnf.num_variables + cnf.num_constraints


def _length(problem: Combinational) -> int:
    """About the literals of its clauses."""
    return 3 * len(problem.fanins) if isinstance(problem, Circuit) else len(problem.literals)


def _mapped(view: View[Circuit]) -> View[Cnf]:
    return view.then(mapped_cnf(view.representation))


def _as_circuit(view: Discrete) -> View[Circuit]:
    problem = view.representation
    return view.then(View(problem) if isinstance(problem, Circuit) else as_circuit(Source(problem)))


def _swept(view: View[Circuit], effort: float) -> View[Circuit]:
    def patience(merged: int) -> float:
        return effort * min(_SWEEP_SHARE + _SWEEP_SHARE_A_MERGE * merged, _MOST_SWEEP_SHARE)

    circuit = view.representation
    if not effort:
        return view.then(simplify(circuit))
    swept = finished(sweep_circuit(circuit, CONFLICTS, 0, Tally(), patience))
    choices = [swept.then(simplify(swept.representation))]
    # Sweeping spells such gates out, and nothing puts them together again.
    is_wide = (circuit.kinds == Kind.XOR) & (np.diff(circuit.starts) > 2)
    if (is_wide | (circuit.kinds == Kind.AT_LEAST)).any():
        choices.insert(0, simplify(circuit))
    return view.then(min(choices, key=lambda choice: _length(choice.representation)))


def _eliminated(view: Discrete, effort: float) -> Discrete:
    seconds = GAUSS_SHARE * effort - _PARITY_COST * _length(view.representation)
    step = with_parity_facts(view.representation, seconds) if seconds > 0 else None
    if step is None:
        return view
    stronger = cast(Discrete, view.then(step))
    problem = stronger.representation
    return stronger.then(simplify(problem)) if isinstance(problem, Circuit) else stronger


def _propagated(view: Discrete, effort: float) -> Discrete:
    problem = view.representation
    if _BLOCKS_COST * _length(problem) > BLOCKS_SHARE * effort:
        return view
    return view.then(reduce_problem(problem, blocks_of(problem)))


def _substituted(problem: Cnf | Hybrid, hard_part: Source, effort: float) -> View[Hybrid]:
    """Puts the values and equivalences that the hard constraints imply into every constraint."""
    rows = from_cnf(problem)
    if _BLOCKS_COST * _length(hard_part.problem) > effort:
        return View(rows)
    view = in_own_form(hard_part)
    blocks = view.then(blocks_of(view.representation))
    equal = equal_literals(blocks, problem.num_variables)
    if blocks.representation.is_refuted:
        equal[:] = FALSE
        rows = joined(rows, from_cnf(Cnf.from_clauses([[]])))
    rows = normalise(replace(rows, literals=follow(equal, rows.literals)))
    return after_substitution(rows, equal)
