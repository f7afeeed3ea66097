"""``circuitsat.convert``."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath

import numpy as np

from circuitsat import formats
from circuitsat.api.files import Path, output_format
from circuitsat.api.load import Loadable, load
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.output import save
from circuitsat.formats.traits import TRAITS, design_with_properties
from circuitsat.model.arrays import TRUE, IntArray, ints
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Instance, Problem
from circuitsat.model.rows import from_cnf
from circuitsat.model.weights import MAX_WEIGHT
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.export import expressing
from circuitsat.transform.export.effort import DEFAULT_EFFORT
from circuitsat.transform.export.expressing import express_design, express_formula, goal_design
from circuitsat.transform.export.flatten import Flattened, check_bound, flatten
from circuitsat.transform.export.simplifying import simplified
from circuitsat.transform.hybrid.gather import gather_at_most_ones, gather_xors
from circuitsat.transform.hybrid.normal import normalise
from circuitsat.transform.lowerings.discrete import recovered
from circuitsat.transform.sequential.selection import select_properties
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View


def convert(
    source: Loadable,
    target: Path,
    *,
    bound: int | None = None,
    property: int | str | None = None,
    simplify: bool = False,
    format: Format | None = None,
) -> Instance:
    """Write anything that ``load`` takes in the format that ``target`` is named for, or ``format``.

    Returns what was written, with the ``warnings`` of reading and converting.
    """
    format = output_format(target, format)
    check_bound(bound)
    keep_apart([source], target)
    instance = load(source)
    problem, warnings = instance.problem, instance.warnings
    converted: Problem
    if isinstance(problem, Design) and _stays_a_design(problem, format, bound):
        chosen = problem
        if property is not None or format not in ("aag", "aig", "btor2"):
            chosen = _with_properties(problem, select_properties(instance, property))
        tidy = tidied(chosen) if simplify else chosen
        needs_goal = TRAITS[format].has_properties and np.array_equal(chosen.properties, [TRUE])
        needs_goal &= not design_with_properties(instance)
        converted = express_design(_with_goal(tidy) if needs_goal else tidy, format)
    else:
        flat = flatten(instance, bound, property, DEFAULT_EFFORT if simplify else 0)
        view = simplified(flat.problem, format) if simplify else _plain(flat, format)
        converted, notes = restate(flat, view, format, is_for_xor_solvers(target))
        warnings += notes
    keeps_words = format == "btor2" and converted is problem and instance.word_level
    save(target, formats.render(keeps_words.words if keeps_words else converted, format))
    return Instance(converted, format, str(target), warnings)


def is_for_xor_solvers(target: Path) -> bool:
    """CryptoMiniSat's files have clauses and XORs, and no other hybrid lines."""
    return ".xcnf" in PurePath(target).suffixes[-2:]


def restate(
    flat: Flattened, view: View[Combinational], format: Format, only_xors: bool = False
) -> tuple[Problem, tuple[str, ...]]:
    """The view's problem, ready to write, and any warnings. It keeps its variables or inputs."""
    problem = view.representation
    if isinstance(problem, Circuit):
        names = _input_names(flat, problem, view.images(flat.literals))
        return express_design(goal_design(problem, names), format), ()
    if format == "hybrid" and isinstance(problem, Cnf):
        problem = gather_xors(normalise(from_cnf(problem)))
        problem = problem if only_xors else gather_at_most_ones(problem)
    rows = express_formula(problem, format, only_xors)
    if format == "opb" or rows.offset == 0:
        return rows, ()
    if 0 < rows.offset <= MAX_WEIGHT:
        return expressing.without_offset(rows), ()
    note = f"format {format} cannot hold a constant cost of {rows.offset}; add it to each cost"
    return replace(rows, offset=0), (note,)


def _stays_a_design(design: Design, format: Format, bound: int | None) -> bool:
    if design.is_sequential:
        return TRAITS[format].has_properties and bound is None
    return TRAITS[format].is_circuit


def _plain(flat: Flattened, format: Format) -> View[Combinational]:
    problem = flat.problem
    if TRAITS[format].is_circuit:
        expressing.require_unweighted(problem, format)
        return recovered(Source(problem))
    if isinstance(problem, Circuit):
        return View(expressing.numbered_clauses(View(problem), flat.literals))
    return View(problem)


def _input_names(flat: Flattened, circuit: Circuit, found: IntArray) -> dict[int, str]:
    """Each input is named after the first of the question's values that equals it."""
    literals, indices = np.unique(found, return_index=True)
    _, positions, matches = np.intersect1d(2 * circuit.inputs, literals, return_indices=True)
    return dict(zip(positions.tolist(), map(flat.name, indices[matches].tolist()), strict=True))


def _with_properties(design: Design, chosen: tuple[int, ...]) -> Design:
    """Outputs that stand for the properties go with them, or other tools would check them all."""
    if len(chosen) == len(design.properties):
        return design
    names = design.symbols.properties
    kept = {new: names[old] for new, old in enumerate(chosen) if old in names}
    symbols, properties = replace(design.symbols, properties=kept), design.properties[list(chosen)]
    if np.array_equal(design.outputs, design.properties):
        design, symbols = replace(design, outputs=properties), replace(symbols, outputs=kept)
    return replace(design, properties=properties, symbols=symbols)


def _with_goal(design: Design) -> Design:
    """A BC file's constraints become the one output, which is how other tools pose a question."""
    goals = np.concatenate((design.circuit.constraints, design.properties))
    goal = goal_design(replace(design.circuit, constraints=ints(goals[goals != TRUE])), {})
    symbols = replace(goal.symbols, inputs=design.symbols.inputs, gates=design.symbols.gates)
    return replace(goal, inputs=design.inputs, symbols=symbols)
