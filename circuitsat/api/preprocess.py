"""``circuitsat.preprocess``."""

from __future__ import annotations

import base64
import hashlib
import os

import numpy as np

from circuitsat import formats
from circuitsat.api.convert import restate
from circuitsat.api.files import Path, content_of, output_format, require_path, require_writable
from circuitsat.formats.bc.spelling import legal
from circuitsat.formats.lift_map import MapFile
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.input import Readable, name_of
from circuitsat.formats.text.names import input_names
from circuitsat.formats.text.output import save
from circuitsat.formats.traits import TRAITS
from circuitsat.model.arrays import NO_LITERAL
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Instance, Problem
from circuitsat.transform.export.decoding import decoder
from circuitsat.transform.export.flatten import Flattened, check_bound, flatten
from circuitsat.transform.export.simplifying import simplified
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
) -> Instance:
    """Write a simplified problem for another solver, and the map that ``lift`` needs.

    ``source`` is a path, bytes or a binary file. Returns what was written to ``target``.
    """
    format = output_format(target, format)
    require_path(map)
    check_bound(bound)
    keep_apart([source], target, map)
    require_writable(target, map)
    content = content_of(source)
    flat = flatten(formats.read_named(content, name_of(source)), bound, property)
    view = simplified(flat.problem, format)
    written, notes = restate(flat, view, format)
    paths = _paths_to(source, map)
    description = MapFile(
        flat.instance.format,
        hashlib.sha256(content).hexdigest(),
        paths,
        "" if paths else base64.b64encode(content).decode(),
        flat.frames,
        list(flat.properties),
        format,
        input_names(written, legal)
        if isinstance(written, Design) and TRAITS[format].names_inputs
        else [],
        not notes,
        formats.render(_decoder(flat, view, written), "aag").decode(),
    )
    problem_text = formats.render(written, format)
    save(map, description.to_bytes())
    save(target, problem_text)
    return Instance(written, format, os.fspath(target), flat.instance.warnings + notes)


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
