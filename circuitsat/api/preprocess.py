"""``circuitsat.preprocess``."""

from __future__ import annotations

import base64
import hashlib
import numbers
import os
from dataclasses import replace
from typing import Any

import numpy as np

from circuitsat import formats
from circuitsat.api import files
from circuitsat.api.convert import is_for_xor_solvers, restate
from circuitsat.api.files import Path, content_of, output_format, read_named
from circuitsat.formats.bc.spelling import legal
from circuitsat.formats.lift_map import DesignMap, FlatMap, MapFile
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.input import Readable, name_of
from circuitsat.formats.text.names import input_names
from circuitsat.formats.text.output import save
from circuitsat.formats.traits import TRAITS
from circuitsat.model.arrays import NO_LITERAL
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Instance, Problem
from circuitsat.support.options import require_number
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.export.decoding import decoder
from circuitsat.transform.export.effort import DEFAULT_EFFORT, SEARCH_SHARE
from circuitsat.transform.export.flatten import Flattened, check_bound, flatten
from circuitsat.transform.export.simplifying import simplified
from circuitsat.transform.sequential.invariants import as_design, by_induction
from circuitsat.transform.sequential.selection import select_properties
from circuitsat.transform.source import Combinational
from circuitsat.transform.view import VariableMap, View


def preprocess(
    source: Readable,
    target: Path,
    map: Path,
    *,
    bound: int | None = None,
    property: int | str | None = None,
    format: Format | None = None,
    effort: float | None = None,
) -> Instance:
    """Write a simplified problem for another solver, and the map that ``lift`` needs.

    ``source`` is a path, bytes or a binary file. A design keeps its latches unless there is a
    ``bound``. ``effort`` limits the work, in nominal seconds.
    Returns what was written.
    """
    format = output_format(target, format)
    files.require_path(map)
    check_bound(bound)
    require_number("effort", effort, numbers.Real, 0)
    effort = DEFAULT_EFFORT if effort is None else effort
    keep_apart([source], target, map)
    files.require_writable(target, map)
    content = content_of(source)
    instance, paths = read_named(content, name_of(source)), _paths_to(source, map)
    design = instance.problem
    common: dict[str, Any] = {
        "instance_format": instance.format,
        "instance_sha256": hashlib.sha256(content).hexdigest(),
        "instance_paths": paths,
        "instance_base64": "" if paths else base64.b64encode(content).decode(),
        "output_format": format,
    }
    keeps_latches = bound is None and TRAITS[format].has_properties
    notes: tuple[str, ...]
    if isinstance(design, Design) and design.is_sequential and keeps_latches:
        properties, notes = select_properties(instance, property), ()
        written, description = _reduced(design, properties, effort, common)
    else:
        flat = flatten(instance, bound, property, effort)
        written, description, notes = _flattened(flat, target, effort, common)
    problem_text = formats.render(written, format)
    save(map, description.to_bytes())
    save(target, problem_text)
    return Instance(written, format, os.fspath(target), instance.warnings + notes)


def _reduced(
    design: Design, properties: tuple[int, ...], effort: float, common: dict[str, Any]
) -> tuple[Problem, MapFile]:
    from circuitsat.pipeline.inductive import proved_or_reduced
    from circuitsat.transform.export.reducing import with_names

    chosen = replace(design, properties=design.properties[list(properties)])
    view = proved_or_reduced(chosen, effort).view
    equalities = view.lift_invariant(by_induction(view.design))
    description = DesignMap(
        **common,
        properties=list(properties),
        inputs=view.inputs.tolist(),
        latches=view.latches.tolist(),
        equalities=formats.render(to_aig(as_design(equalities, design)), "aag").decode(),
        depth=equalities.depth,
    )
    written = with_names(view, design, properties)
    if not len(written.circuit.constraints):  # Then tools that know only AIGER 1.0 can read it.
        symbols = replace(written.symbols, outputs=written.symbols.properties)
        written = replace(written, outputs=written.properties, symbols=symbols)
    return written, description


def _flattened(
    flat: Flattened, target: Path, effort: float, common: dict[str, Any]
) -> tuple[Problem, MapFile, tuple[str, ...]]:
    format: Format = common["output_format"]
    view = simplified(flat.problem, format, effort)
    if format == "cnf" and isinstance(view.representation, Cnf):
        from circuitsat.pipeline.phases import with_phases

        view = with_phases(flat, view.then(View(view.representation)), SEARCH_SHARE * effort)
    written, notes = restate(flat, view, format, is_for_xor_solvers(target))
    has_names = TRAITS[format].names_inputs
    names = input_names(written, legal) if has_names and isinstance(written, Design) else []
    description = FlatMap(
        **common,
        properties=list(flat.properties),
        frames=flat.frames,
        output_names=names,
        same_costs=not notes,
        decoder=formats.render(_decoder(flat, view, written), "aag").decode(),
    )
    return written, description, notes


def _paths_to(source: Readable, map: Path) -> list[str]:
    """From the map's directory and from the root; none unless the source is an ordinary file."""
    if not isinstance(source, str | os.PathLike) or source == "-" or not os.path.isfile(source):
        return []
    path = os.path.realpath(source)
    return [os.path.relpath(path, os.path.dirname(os.path.realpath(map))), path]


def _decoder(flat: Flattened, view: View[Combinational], written: Problem) -> Design:
    if not isinstance(written, Design):
        return decoder(view.maps, written.num_variables, flat.literals)
    circuit = view.representation
    assert isinstance(circuit, Circuit)
    forward = np.full(circuit.num_nodes, NO_LITERAL, np.int32)
    forward[np.append(0, circuit.inputs)] = 2 * np.arange(len(circuit.inputs) + 1)
    last = VariableMap(forward, len(circuit.inputs), circuit)
    return decoder((*view.maps, last), len(circuit.inputs), flat.literals)
