"""Answers as text, in the convention of the input's format."""

from __future__ import annotations

from circuitsat.formats import models, witness
from circuitsat.formats.faults import ParseError
from circuitsat.formats.source import plain_text
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.model.result import Answer


def render_answer(instance: Instance, answer: Answer) -> str:
    """An AIGER witness, or ``s`` and ``v`` lines. The ``o`` lines are left to the caller."""
    if isinstance(instance.problem, Design) and instance.format != "bc":
        return witness.render(answer)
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
        if not text.strip():
            raise ParseError("the answer is empty")
        if isinstance(instance.problem, Design) and instance.format != "bc":
            return witness.parse(instance.problem, text)
        return models.parse(instance, text)
    except ParseError as error:
        raise error.located(name, text) from None
