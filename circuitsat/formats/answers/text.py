"""Answers as text, in the convention of the input's format."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from circuitsat.formats.answers import models, witness
from circuitsat.formats.text.faults import ParseError
from circuitsat.formats.text.input import plain_text
from circuitsat.formats.traits import design_with_properties
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError

if TYPE_CHECKING:
    from circuitsat.model.words.netlist import Run

_BLOCK_END = re.compile(rb"^[ \t]*\.[ \t\r]*$", re.MULTILINE)


def render_answer(instance: Instance, answer: Answer) -> str:
    """A witness, or ``s`` and ``v`` lines. The ``o`` lines are left to the caller."""
    if instance.format == "btor2" and instance.word_level:
        from circuitsat.formats.btor2.witness import render

        return render(instance.word_level, answer)
    if design := design_with_properties(instance):
        return witness.render(design, answer)
    return models.render(instance, answer)


def cost_line(cost: int | None) -> str:
    return "" if cost is None else f"o {cost}\n"


def parse_answer(instance: Instance, data: bytes | str, name: str = "<answer>") -> Answer:
    """Read any tool's answer to ``instance``. It has the right shape, but is not checked.

    Raises ``InputError`` with one line that starts with ``name``.
    """
    text = b""
    try:
        text = plain_text(data.encode(errors="replace") if isinstance(data, str) else data)
        if instance.format == "btor2":
            claims = [answer for answer, _ in parse_runs(instance, text, name)]
            if traces := [answer for answer in claims if answer.has_solution]:
                return traces[0]
            is_proof = all(answer.status == Status.UNSAT for answer in claims)
            named = tuple(number for answer in claims for number in answer.properties)
            return Answer(Status.UNSAT if is_proof else Status.UNKNOWN, properties=named)
        if not text.strip():
            raise ParseError("the answer is empty")
        if design := design_with_properties(instance):
            return witness.parse(design, text)
        return models.parse(instance, text)
    except ParseError as error:
        raise error.located(name, text) from None


def parse_runs(instance: Instance, text: bytes, name: str) -> list[tuple[Answer, Run]]:
    """The claims of a BTOR2 witness, each with the values that it gives to words."""
    from circuitsat.formats.btor2.witness import parse

    view = instance.word_level
    assert view is not None
    try:
        claims = parse(view.words, text)
    except ParseError as error:
        raise error.located(name, text) from None
    return [(replace(a, evidence=view.push(run) if run else None), run) for a, run in claims]


def parse_solutions(instance: Instance, text: bytes, name: str) -> list[Answer]:
    """The model in plain text, or each trace of a witness."""
    is_witness = design_with_properties(instance)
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
    return [answer for answer in answers if answer.has_solution]
