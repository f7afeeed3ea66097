"""From a problem without latches."""

from __future__ import annotations

import numpy as np

from circuitsat.api.files import as_written, certificate_in, content_of
from circuitsat.api.lifting.designs import judged
from circuitsat.check.answers import checked
from circuitsat.formats.answers.text import parse_answer
from circuitsat.formats.lift_map import FlatMap, circuit_in, damaged
from circuitsat.formats.text.input import Readable, name_of
from circuitsat.formats.traits import TRAITS
from circuitsat.model.arrays import TRUE, ints, literal_values
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design, Symbols
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance, Problem
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.support.errors import InputError, WrongAnswerError
from circuitsat.support.text import printable
from circuitsat.transform.export.flatten import answer_of
from circuitsat.transform.sequential.certificate import certificate
from circuitsat.transform.sequential.invariants import by_induction


def lifted(description: FlatMap, name: str, original: Instance, solution: Readable) -> Conclusion:
    """``name`` is the map's. Raises ``WrongAnswerError`` if the solution is none."""
    decoder = _decoder(description, name, original.problem)
    if certificate_in(content := content_of(solution), name_of(solution)):
        return _certified(original, tuple(description.properties), name_of(solution))
    try:
        claim = _claim(description, decoder, content, name_of(solution))
    except InputError as error:
        width = f"{len(decoder.inputs)} variables, format {description.output_format}"
        raise InputError(printable(f"{error} (the problem of {name} has {width})")) from None
    answer = _lifted(claim, description, decoder, original.problem)
    cleared = description.frames - 1 if answer.status == Status.BOUNDED else None
    return Conclusion(original, answer, cleared=cleared)


def _certified(original: Instance, properties: tuple[int, ...], name: str) -> Conclusion:
    """A circuit without latches is its own certificate, so it is judged as one."""
    design = original.problem
    if not isinstance(design, Design) or design.is_sequential:
        what = "a formula" if not isinstance(design, Design) else "some frames of a design"
        cause = f"no certificate can be lifted to {what}; give the status"
        raise InputError(printable(f"{name}: {cause}"))
    return judged(original, properties, certificate(design, properties, by_induction(design)))


def _decoder(description: FlatMap, name: str, problem: Problem) -> Design:
    decoder = circuit_in(description.decoder, "decoder", name)
    if isinstance(problem, Design):
        values = len(problem.latches) + description.frames * len(problem.inputs)
        fits = 0 < description.frames < 2**31
        fits &= all(number < len(problem.properties) for number in description.properties)
    else:
        values, fits = problem.num_variables, True
    if not fits or decoder.is_sequential or len(decoder.outputs) != values + 1:
        raise damaged(name, "it does not fit its instance")
    return decoder


class _EveryName(dict[str, int]):
    """A solver of BC files may print gates too, whose names the map does not keep."""

    def __contains__(self, _: object) -> bool:
        return True


def _stand_in(description: FlatMap, decoder: Design) -> Instance:
    """An instance whose answers have the shape of those to the preprocessed problem."""
    format = description.output_format
    if not TRAITS[format].is_circuit:
        return Instance(Cnf.from_clauses([], len(decoder.inputs)), format)
    symbols = Symbols(inputs=dict(enumerate(description.output_names)), gates=_EveryName())
    design = Design(decoder.circuit, decoder.inputs, ints([TRUE]), symbols=symbols)
    return as_written(design, format)


def _claim(description: FlatMap, decoder: Design, text: bytes, name: str) -> Answer:
    """Besides the usual answers, takes the line of input values that ABC writes for a model."""
    bits = text.strip().removesuffix(b"# DONE").strip()
    is_line = len(bits) == len(decoder.inputs) and not bits.strip(b"01")
    if is_line and TRAITS[description.output_format].is_circuit:
        return Answer(Status.SAT, np.frombuffer(b"0" + bits, np.uint8) & np.uint8(1))
    return parse_answer(_stand_in(description, decoder), text, name)


def _lifted(claim: Answer, description: FlatMap, decoder: Design, problem: Problem) -> Answer:
    properties = tuple(description.properties)
    if claim.trace is not None:
        inputs = claim.trace.inputs[0]
    elif claim.assignment is not None:
        inputs = claim.assignment[1:]
    else:
        is_bounded = isinstance(problem, Design) and problem.is_sequential
        status = Status.BOUNDED if claim.status == Status.UNSAT and is_bounded else claim.status
        return Answer(status, properties=properties)
    values = literal_values(decoder.circuit.on_inputs(inputs), decoder.outputs)
    answer = answer_of(problem, claim.status, values[1:], description.frames, properties)
    found = checked(problem, answer)
    must_agree = found.status == Status.OPTIMUM and description.same_costs
    if must_agree and claim.cost not in (None, found.cost):
        raise WrongAnswerError(f"the model costs {found.cost}, not {claim.cost} as stated")
    return found
