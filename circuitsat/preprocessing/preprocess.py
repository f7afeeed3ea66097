"""``circuitsat.preprocess``."""

from __future__ import annotations

import base64
import hashlib
import io
import os

import numpy as np

from circuitsat import formats
from circuitsat.formats.bc.spelling import legal
from circuitsat.formats.claims import keep_apart
from circuitsat.formats.names import input_names
from circuitsat.formats.output import save
from circuitsat.formats.source import Source, name_of
from circuitsat.model.arrays import NO_LITERAL
from circuitsat.model.circuit import Circuit
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Instance, Problem
from circuitsat.preprocessing.conversion import restate
from circuitsat.preprocessing.decoding import decoder
from circuitsat.preprocessing.files import (
    Path,
    content_of,
    output_format,
    require_path,
    require_writable,
)
from circuitsat.preprocessing.map_file import MapFile
from circuitsat.preprocessing.question import Question, check_bound, pose
from circuitsat.preprocessing.simplifying import simplified
from circuitsat.transform.source import Combinational
from circuitsat.transform.view import VariableMap, View


def preprocess(
    source: Source,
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
    keep_apart(source, target, map)
    require_writable(target, map)
    content = content_of(source)
    question = pose(read_named(content, name_of(source)), bound, property)
    view = simplified(question.problem, format)
    written, notes = restate(question, view, format)
    paths = _paths_to(source, map)
    description = MapFile(
        question.instance.format,
        hashlib.sha256(content).hexdigest(),
        paths,
        "" if paths else base64.b64encode(content).decode(),
        question.frames,
        list(question.properties),
        format,
        input_names(written, legal) if isinstance(written, Design) and format == "bc" else [],
        not notes,
        formats.render(_decoder(question, view, written), "aag").decode(),
    )
    problem_text = formats.render(written, format)
    save(map, description.to_bytes())
    save(target, problem_text)
    return Instance(written, format, os.fspath(target), question.instance.warnings + notes)


def read_named(content: bytes, name: str, format: Format | None = None) -> Instance:
    stream = io.BytesIO(content)
    stream.name = name
    return formats.read(stream, format)


def _paths_to(source: Source, map: Path) -> list[str]:
    """From the map's directory and from the root; none unless the source is an ordinary file."""
    if not isinstance(source, str | os.PathLike) or source == "-" or not os.path.isfile(source):
        return []
    path = os.path.realpath(source)
    return [os.path.relpath(path, os.path.dirname(os.path.realpath(map))), path]


def _decoder(question: Question, view: View[Combinational], written: Problem) -> Design:
    if not isinstance(written, Design):
        return decoder(view.maps, written.num_variables, question.literals)
    circuit = view.representation
    assert isinstance(circuit, Circuit)
    forward = np.full(circuit.num_nodes, NO_LITERAL, np.int32)
    forward[np.append(0, circuit.inputs)] = 2 * np.arange(len(circuit.inputs) + 1)
    last = VariableMap(forward, len(circuit.inputs), circuit)
    return decoder((*view.maps, last), len(circuit.inputs), question.literals)
