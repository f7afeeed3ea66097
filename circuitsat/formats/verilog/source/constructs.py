"""What Yosys would ignore or misread: it is rewritten, refused, or gets a warning."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from circuitsat.formats.verilog.source.declarations import Declarations
from circuitsat.formats.verilog.source.modules import name_of
from circuitsat.formats.verilog.source.text import CASE_QUALIFIERS, Text

# They would hide a module's content, or let the items of a case overlap.
_ATTRIBUTES = re.compile(r"\b(blackbox|whitebox|lib_whitebox|keep_hierarchy|parallel_case)\b")
_REPORTS = re.compile(r"\$(f?(display|write|strobe|monitor)[boh]?|dump\w+|info|warning|timeformat)")
_UNKNOWN_DIGIT = re.compile(r"'[sS]?[bodhBODH].*[xXzZ?].*|[xXzZ]", re.DOTALL)
_BEFORE_STATEMENT = (";", "begin", "end", "else", "endcase", "initial", "always", "forever")


def mend(text: Text) -> None:
    for at, gap in enumerate(text.gaps):
        if "(*" in gap:
            text.gaps[at] = re.sub(r"(?s)\(\*.*?\*\)", lambda a: _ATTRIBUTES.sub(r"_\1", a[0]), gap)
    for at in text.find(CASE_QUALIFIERS):
        is_full = text.words[at] != "unique0" and text.words[at + 1] != "if"
        text.replace(at, at + 1, "(* full_case *)" * is_full)
    for at in text.find({word for word in set(text.words) if _REPORTS.fullmatch(word)}):
        if text.is_procedural(at) and text.output[at] == text.words[at]:
            text.replace(at, text.next_of((";",), at) + 1, "begin end")
    for at in reversed(text.find(("+:", "-:"))):
        if text.output[at] and text.is_procedural(at) and _is_assigned(text, text.parents[at]):
            _sign_base(text, at)


def _sign_base(text: Text, colon: int) -> None:
    """Yosys finds the other end of ``v[base -: width]`` without a sign, so a write that is partly
    out of range would be lost whole.
    """
    bracket = text.parents[colon]
    base = text.spelt(bracket + 1, colon)
    text.replace(bracket + 1, colon, f"$signed({{({base}) < 1'sb0, ({base})}})")


def faults(text: Text, declarations: Declarations, modules: Container[str]) -> Iterator[str]:
    """Raises ``InputError``, or yields a warning, for what stands in these modules."""

    def live(*words: str) -> list[int]:
        found = (at for at in text.find(words) if text.output[at])
        return [at for at in found if name_of(text, text.outermost(at)) in modules]

    for at in live("$time", "$realtime", "$stime"):
        raise text.place(at).fault(f"{text.words[at]} has no meaning here; count clock cycles")
    for at in live("#"):
        if text.is_procedural(at) and _begins_statement(text, at):
            raise text.place(at).fault("Yosys ignores a delay, and would run what follows at once")
    for at in live("case", "casez"):
        _require_possible_items(text, at)
    for at in live("always"):
        _require_sensitivity(text, declarations, at)
    for at in live(*CASE_QUALIFIERS):
        yield f"{text.place(at)}: the check that {text.words[at]} implies is left out"
    for at in live("$isunknown", "===", "!=="):
        near = text.words[at - 1 : at + 3]
        if text.words[at] == "$isunknown" or any(map(_is_unknown, ["", *near], near)):
            yield f"{text.place(at)}: a test for x or z has any result, as each bit is 0 or 1"


def _is_unknown(before: str, word: str) -> bool:
    return bool(_UNKNOWN_DIGIT.fullmatch(word)) and (len(word) > 1 or before == "'")


def _begins_statement(text: Text, at: int) -> bool:
    before = text.words[at - 1]
    return before in (*_BEFORE_STATEMENT, ":") or text.words[at - 2] == ":" or before.endswith(")")


def _require_possible_items(text: Text, start: int) -> None:
    """An x in an item of ``case`` or ``casez`` never matches 0 or 1. Yosys lets it match both."""
    digits = "xX" if text.words[start] == "casez" else "xXzZ?"
    for at in range(start, text.closers[start]):
        word = text.words[at]
        is_item = text.parents[at] == start and text.words[at + 1] in (":", ",")
        if is_item and word.startswith("'") and any(digit in word for digit in digits):
            first = at - text.words[at - 1].isdigit()
            if text.words[first - 1] != "?":
                raise text.place(at).fault(
                    f"this item never matches in a {text.words[start]}, but would for Yosys"
                )


def _require_sensitivity(text: Text, declarations: Declarations, at: int) -> None:
    """Yosys takes any list without an edge for ``@*``."""
    words, body = text.words, text.after(at + 2)
    listed = set(words[at + 2 : body])
    if words[at + 1 : at + 3] != ["@", "("] or listed & {"posedge", "negedge", "$global_clock"}:
        return
    signals = [
        use
        for use in range(body, text.processes[at])
        if text.output[use] and words[use] not in listed and declarations.meant_by(use)
    ]
    assigned = {words[use] for use in signals if _is_assigned(text, use)}
    for use in signals:
        declared = declarations.meant_by(use)
        if words[use] not in assigned and declared and not body < declared.at < text.processes[at]:
            raise text.place(at).fault(
                f"the sensitivity list lacks {words[use]}, which Yosys would add; write always @*"
            )


def _is_assigned(text: Text, at: int) -> bool:
    while text.words[text.parents[at]] == "{":
        at = text.parents[at]
    at = text.after(at)
    while text.words[at] in ("[", "."):
        at = text.after(at + (text.words[at] == "."))
    return text.words[at] in ("=", "<=")
