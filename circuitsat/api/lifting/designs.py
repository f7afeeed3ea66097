"""From a reduced design: traces and certificates."""

from __future__ import annotations

import numpy as np

from circuitsat import formats
from circuitsat.api.files import as_written, certificate_in, content_of
from circuitsat.check.answers import checked
from circuitsat.check.certificates import own_failures
from circuitsat.formats.aiger.mapping import shared_leaves
from circuitsat.formats.answers.text import parse_answer
from circuitsat.formats.lift_map import DesignMap, circuit_in, damaged
from circuitsat.formats.text.input import Readable, name_of
from circuitsat.model.arrays import FALSE, ints
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Invariant, Status
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.model.instance import Instance
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.support.errors import InputError, WrongAnswerError
from circuitsat.support.text import printable
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.certificate import extended
from circuitsat.transform.sequential.view import DesignView, Reduction

_DEEPEST = 64


def lifted(description: DesignMap, name: str, original: Instance, solution: Readable) -> Conclusion:
    """``name`` is the map's. Raises ``WrongAnswerError`` if the solution is none."""
    design = original.problem
    if not (isinstance(design, Design) and _fits(description, design)):
        raise damaged(name, "it does not fit its instance")
    inputs, latches = ints(description.inputs), ints(description.latches)
    view = DesignView(_stand_in(description, design), (Reduction(design, inputs, latches),))
    content, properties = content_of(solution), tuple(description.properties)
    if witness := certificate_in(content, name_of(solution)):
        proof = _certificate(view, witness, properties, _equalities(description, design, name))
        return judged(original, properties, proof)
    try:
        stand_in = as_written(view.design, description.output_format)
        claim = parse_answer(stand_in, content, name_of(solution))
    except InputError as error:
        shape = f"{len(inputs)} inputs and {len(latches)} latches"
        raise InputError(printable(f"{error} (the design of {name} has {shape})")) from None
    named = tuple(properties[number] for number in claim.properties if number < len(properties))
    if claim.trace is not None:
        answer = checked(design, Answer(Status.SAT, view.lift(claim.trace), named or properties))
    else:
        is_whole = set(named) == set(properties)
        answer = Answer(claim.status if is_whole else Status.UNKNOWN, properties=properties)
    return Conclusion(original, answer)


def _fits(description: DesignMap, design: Design) -> bool:
    lists = description.inputs, description.latches, description.properties
    sizes = len(design.inputs), len(design.latches), len(design.properties)
    return 0 < description.depth <= _DEEPEST and all(
        len(set(kept)) == len(kept) and max(kept, default=-1) < size
        for kept, size in zip(lists, sizes, strict=True)
    )


def _stand_in(description: DesignMap, design: Design) -> Design:
    """A design whose answers have the shape of those to the reduced one."""
    more = Extension(GateBuilder().finish())
    inputs, latches = more.inputs(len(description.inputs)), more.inputs(len(description.latches))
    is_free = (design.resets == 2 * design.latches)[description.latches]
    bad = ints([FALSE] * len(description.properties))
    resets = ints(np.where(is_free, latches, FALSE))
    return Design(more.finish(()), inputs >> 1, bad, latches >> 1, latches, resets)


def _equalities(description: DesignMap, design: Design, name: str) -> Invariant:
    signal = circuit_in(description.equalities, "equalities", name)
    shape = len(signal.inputs), len(signal.latches), len(signal.outputs)
    if shape != (len(design.inputs) + len(design.latches), 0, 1):
        raise damaged(name, "it does not fit its instance")
    inputs, latches = np.split(signal.inputs, [len(design.inputs)])
    return Invariant(signal.circuit, inputs, latches, int(signal.outputs[0]), description.depth)


def _certificate(
    view: DesignView, witness: Instance, properties: tuple[int, ...], equalities: Invariant
) -> Design:
    design, given = view.steps[0].source, witness.problem
    assert isinstance(given, Design)
    ours, theirs = shared_leaves(Instance(view.design, "aig"), witness)
    origins = np.concatenate(([0], design.inputs[view.inputs], design.latches[view.latches]))
    return extended(design, properties, equalities, given, ours, ints(origins[theirs]))


def judged(original: Instance, properties: tuple[int, ...], proof: Design) -> Conclusion:
    """Nothing is taken on trust: the certificate is judged against the original."""
    assert isinstance(original.problem, Design)
    for failure in own_failures(original.problem, proof, properties):
        raise WrongAnswerError(failure)
    answer = Answer(Status.UNSAT, properties=properties, confirmed=True)
    return Conclusion(original, answer, proof=memoryview(formats.render(proof, "aig")))
