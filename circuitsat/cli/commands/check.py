"""Replay any tool's witness or model on a problem.

Every trace in an AIGER witness must start in a reset state, keep the constraints, and reach each
property that it names. A model must satisfy the hard constraints and have the cost that it states.

exit codes:
  0 it holds   3 it fails, or has no trace or model   1 a file cannot be read   2 bad usage

examples:
  circuitsat check design.aig bug.aiw
  circuitsat check design.aig bug.aiw --symbols design.aim --vcd bug.vcd
  kissat formula.cnf | circuitsat check formula.cnf -
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from dataclasses import replace

from circuitsat.cli.arguments import UNEXPECTED, add_softening_flags, add_waveform_flags
from circuitsat.cli.commands._writing import INPUT_HELP
from circuitsat.cli.display import property_label
from circuitsat.cli.outputs import Outputs
from circuitsat.cli.streams import say
from circuitsat.cli.waveforms import Waveforms
from circuitsat.formats import source
from circuitsat.formats.answers import parse_answer
from circuitsat.formats.faults import ParseError, printable
from circuitsat.model.design import Design
from circuitsat.model.errors import InputError, UsageError, WrongAnswerError
from circuitsat.model.instance import Instance, Problem
from circuitsat.model.result import Answer
from circuitsat.pipeline.check import checked
from circuitsat.pipeline.question import softened
from circuitsat.pipeline.solve import load

_BLOCK_END = re.compile(rb"^[ \t]*\.[ \t\r]*$", re.MULTILINE)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=INPUT_HELP)
    add("witness", metavar="WITNESS", help="an AIGER witness, or `s` and `v` lines; or -")
    add_softening_flags(add)
    add_waveform_flags(add)
    add("-q", "--quiet", action="store_true", help="print only the outcome and errors")


def run(arguments: argparse.Namespace) -> int:
    if arguments.file == arguments.witness == "-":
        raise UsageError("only one of FILE and WITNESS can be standard input")
    outputs = Outputs([arguments.file, arguments.witness, arguments.symbols], arguments.vcd)
    instance = load(arguments.file)
    problem = softened(instance, arguments.maxsat, arguments.tolerance)
    evidence = _evidence(instance, arguments.witness)
    if isinstance(problem, Design) or arguments.vcd or arguments.symbols:
        _show(instance, evidence, arguments, outputs)
    outcomes = [
        _judge(instance, problem, claim, arguments.tolerance)
        for answer in evidence
        for claim in [replace(answer, properties=(n,)) for n in answer.properties] or [answer]
    ] or [(False, "the answer has no trace or model to check")]
    lines = (f"{'valid' if holds else 'invalid'}: {printable(why)}\n" for holds, why in outcomes)
    if arguments.vcd == "-":
        for line in lines:
            say(line.rstrip())
    else:
        outputs.answer("".join(lines))
    outputs.finish()
    return 0 if all(holds for holds, _ in outcomes) else UNEXPECTED


def _evidence(instance: Instance, path: str) -> list[Answer]:
    """The model, or each trace of the witness."""
    name = source.name_of(path)
    try:
        text = source.plain_text(source.load(path))
    except ParseError as error:
        raise error.located(name, b"") from None
    is_witness = isinstance(instance.problem, Design) and instance.format != "bc"
    ends = [end.end() for end in _BLOCK_END.finditer(text)] if is_witness else []
    if ends and not re.search(rb"^\s*[012]\s*$", text[ends[-1] :], re.MULTILINE):
        ends.pop()
    answers = []
    for start, end in zip([0, *ends], [*ends, len(text)], strict=True):
        try:
            answers.append(parse_answer(instance, text[start:end], name))
        except InputError:
            # Again, with the line numbers of the whole file.
            parse_answer(instance, b"\n" * text.count(b"\n", 0, start) + text[start:end], name)
            raise
    return [a for a in answers if a.trace is not None or a.assignment is not None]


def _judge(
    instance: Instance, problem: Problem, claim: Answer, tolerance: int | None
) -> tuple[bool, str]:
    design = problem if isinstance(problem, Design) and instance.format != "bc" else None
    try:
        found = checked(problem, claim)
    except WrongAnswerError as error:
        if design and claim.properties:
            return False, f"{property_label(design, claim.properties[0])}: {error}"
        return False, str(error)
    if design and found.trace is not None:
        label = property_label(design, found.properties[0])
        return True, f"the trace reaches {label} in frame {found.trace.depth}"
    if found.cost is None:
        return True, "the model satisfies every constraint"
    if claim.cost not in (None, found.cost):
        return False, f"the model costs {found.cost}, not {claim.cost} as stated"
    return not tolerance or found.cost <= tolerance, f"the model costs {found.cost}"


def _show(
    instance: Instance, evidence: Sequence[Answer], arguments: argparse.Namespace, outputs: Outputs
) -> None:
    """A trace that fails is shown too, since that is how one finds out why."""
    waveforms = Waveforms(instance, arguments)
    if len(evidence) > 1:
        traces = {number: answer.trace for answer in evidence for number in answer.properties[:1]}
        waveforms.write_each(outputs, traces)
        return
    trace = evidence[0].trace if evidence else None
    waveforms.write(outputs, trace)
    if trace is not None and not arguments.quiet and instance.format != "bc":
        for line in waveforms.table(trace):
            say(line)
