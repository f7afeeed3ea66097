"""``circuitsat.check``."""

from __future__ import annotations

import contextlib
import numbers
from dataclasses import dataclass, field, replace

from circuitsat import formats
from circuitsat.api.files import certificate_in, content_of, expanded
from circuitsat.api.load import Loadable, loaded
from circuitsat.check.answers import checked
from circuitsat.formats.answers.text import parse_runs, parse_solutions
from circuitsat.formats.text.input import Readable, name_of, plain_text
from circuitsat.formats.traits import design_with_properties
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer
from circuitsat.model.instance import Instance, Problem
from circuitsat.pipeline.request import softened
from circuitsat.support.errors import UsageError, WrongAnswerError
from circuitsat.support.options import require_flag, require_number
from circuitsat.support.text import listed
from circuitsat.transform.sequential.selection import select_properties


@dataclass(frozen=True, eq=False)
class Judgement:
    """What ``check`` returns. It is true if every claim is valid."""

    claims: tuple[tuple[bool, str], ...]
    """For each claim of the answer: whether it is valid, and what was found."""
    _answers: tuple[Answer, ...] = field(repr=False)

    def __bool__(self) -> bool:
        return all(is_valid for is_valid, _ in self.claims)


def check(
    source: Loadable,
    answer: Readable,
    *,
    property: int | str | None = None,
    maxsat: bool = False,
    tolerance: int | None = None,
) -> Judgement:
    """Judge any tool's witness, model or certificate, given as a path, bytes or a binary file.

    A certificate must prove all of the design's properties, or just ``property``.

    >>> check([[1, 2], [-1]], b"s SATISFIABLE\\nv -1 2 0\\n").claims
    ((True, 'the model satisfies every constraint'),)
    """
    require_flag("maxsat", maxsat)
    require_number("tolerance", tolerance, numbers.Integral, 0)
    instance = loaded(source)
    problem = softened(instance, maxsat, tolerance)
    content, name = content_of(answer), name_of(answer)
    if isinstance(problem, Design) and (certificate := certificate_in(content, name)):
        properties = select_properties(instance, property)
        return Judgement(_judge_certificate(expanded(instance), certificate, properties), ())
    if property is not None:
        raise UsageError(f"property is for certificates; a witness such as {name} names its own")
    text = content_of(formats.named(content, name), plain_text)
    if instance.format == "btor2" and instance.word_level:
        from circuitsat.check.runs import require_consistent

        runs = [each for each in parse_runs(instance, text, name) if each[1]]
        answers = tuple(answer for answer, _ in runs)
        try:
            for _, run in runs:
                require_consistent(instance.word_level.words, run)
        except WrongAnswerError as error:
            return Judgement(((False, str(error)),), answers)
    else:
        answers = tuple(parse_solutions(instance, text, name))
    claims = tuple(
        _judge(instance, problem, claim, tolerance)
        for found in answers
        for claim in [replace(found, properties=(n,)) for n in found.properties] or [found]
    )
    claims = claims or ((False, "the answer has no trace or model to check"),)
    return Judgement(claims, tuple(_as_found(problem, found) for found in answers))


def _as_found(problem: Problem, answer: Answer) -> Answer:
    """A witness does not say where its loop begins."""
    with contextlib.suppress(WrongAnswerError):
        found = checked(problem, answer)
        if found.trace and found.trace.loop is not None:
            return found
        return replace(answer, properties=found.properties, confirmed=True)
    return answer


def _judge_certificate(
    model: Instance, certificate: Instance, properties: tuple[int, ...]
) -> tuple[tuple[bool, str], ...]:
    from circuitsat.check.certificates import Conditions
    from circuitsat.formats.aiger.mapping import shared_leaves

    design, witness = model.problem, certificate.problem
    assert isinstance(design, Design)
    assert isinstance(witness, Design)
    try:
        conditions = Conditions(design, witness, *shared_leaves(model, certificate))
        failures = conditions.failures(properties)
    except WrongAnswerError as error:
        return ((False, str(error)),)
    what = design.property_label(properties[0]) if len(properties) == 1 else "any bad state"
    asked = set(properties)
    others = [design.property_label(n) for n in range(design.num_properties) if n not in asked]
    unproved = f"; it leaves {listed(others)} unproved" if others else ""
    proved = True, f"the certificate proves that no run reaches {what}{unproved}"
    return tuple((False, failure) for failure in failures) or (proved,)


def _judge(
    instance: Instance, problem: Problem, claim: Answer, tolerance: int | None
) -> tuple[bool, str]:
    design = design_with_properties(instance)
    try:
        found = checked(problem, claim)
    except WrongAnswerError as error:
        if design and claim.properties:
            return False, f"{design.property_label(claim.properties[0])}: {error}"
        return False, str(error)
    if design and found.trace is not None:
        label = design.property_label(found.properties[0])
        if found.trace.loop is not None:
            frames = f"frames {found.trace.loop} to {found.trace.depth}"
            return True, f"the trace refutes {label} with a loop of {frames}"
        return True, f"the trace reaches {label} in frame {found.trace.depth}"
    if found.cost is None:
        return True, "the model satisfies every constraint"
    if claim.cost not in (None, found.cost):
        return False, f"the model costs {found.cost}, not {claim.cost} as stated"
    return not tolerance or found.cost <= tolerance, f"the model costs {found.cost}"
