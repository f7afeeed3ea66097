"""Finds the assertions, assumptions and covers, and gives each a mark that survives synthesis.

Yosys drops or garbles their names, differently in each version. So each statement goes into a
block with a signal of its own, which is XORed into its condition. The signal has the name of
its scope, and is the one such input that the property depends on. It is set to 0 in the end.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from pathlib import PurePath
from typing import Literal, NamedTuple

from circuitsat.formats.verilog.source.modules import name_of
from circuitsat.formats.verilog.source.text import CHECKS, Place, Text, is_identifier

Kind = Literal["assert", "assume", "cover"]
MARKS = "w:*.__mark"
_MARK = re.compile(r"(.*?)__check(\d+)\.__mark")
_SCOPE = re.compile(r"__scope\d+\.")
_LOOP = re.compile(r"\$(?:for_loop|fordecl_block)\$\d+(\[-?\d+\])?\.")
_MADE_UP = re.compile(r"\$unnamed_block\$\d+\.|\$func\$.*?:\d+\$\d+(?=\.)")
_NOT_CODE = re.compile(r'//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|`define(?:\\\r?\n|[^\n])*', re.S)
_STATEMENT = re.compile(r"(?<![`\w$])(assert|cover)\s*(?:property\s*|final\s*)?\(")
_SEQUENCE_WORDS = ("@", "#", "disable", "throughout", "until", "s_until", "nexttime", "always")


class Statement(NamedTuple):
    kind: Kind
    name: str
    """Its label, or else its file's stem and its last line."""
    place: Place
    module: str = ""


class Check(NamedTuple):
    """One instance of a statement."""

    kind: Kind
    name: str
    place: Place


def marked(text: Text, with_covers: bool) -> list[Statement]:
    """A cover becomes the assertion that it is never reached, as ``$error`` and ``$fatal`` do."""
    statements: list[Statement] = []
    processes: set[int] = set()
    done = 0
    for at in text.find((*CHECKS, "$error", "$fatal")):
        is_task = text.words[at].startswith("$")
        if at < done or (is_task and not text.is_procedural(at)):
            continue
        first, done = at - 2 * _has_label(text, at), text.statement_end(at)
        statement = _statement(text, first, at, done)
        if statement.kind == "cover" and not with_covers:
            text.replace(first, done, f"begin : __cover{at} end")
            continue
        if is_task:
            text.replace(first, done, "assert (__mark);")
        else:
            _mark_condition(text, first, at, done)
        text.surround(first, done, f"begin : __check{len(statements)} reg __mark;", "end")
        statements.append(statement)
        if (process := text.process_around(at)) is not None:
            processes.add(process)
    for process in processes:
        _name_body(text, process)
    return statements


def without_scopes(name: str) -> str:
    """A signal's name without the blocks that ``marked`` has put around it."""
    return _SCOPE.sub("", name)


def instance_of(wire: str, statements: list[Statement]) -> tuple[int, Check] | None:
    """If the wire is a mark: the number of its statement, and that in the wire's scope."""
    found = _MARK.fullmatch(wire.removeprefix("\\"))
    if not found or int(found[2]) >= len(statements):
        return None
    kind, name, place, _ = statements[int(found[2])]
    scope = _MADE_UP.sub("", _LOOP.sub("", without_scopes(found[1])))
    return int(found[2]), Check(kind, scope + name + "".join(_LOOP.findall(found[1])), place)


def excluded(file: str, content: str, seen: Collection[Place]) -> Iterator[Statement]:
    """The assertions and covers of a file that the preprocessor has not let through."""
    code = _NOT_CODE.sub(lambda part: "\n" * part[0].count("\n"), content)
    line, position = 1, 0
    for found in _STATEMENT.finditer(code):
        line, position = line + code.count("\n", position, found.start()), found.start()
        if Place(file, line) not in seen:
            kind: Kind = "cover" if found[1] == "cover" else "assert"
            yield Statement(kind, f"{PurePath(file).stem}:{line}", Place(file, line))


def _name_body(text: Text, process: int) -> None:
    """Yosys hides a mark whose outermost block is a loop, or has no name."""
    body = text.after(process + 2) if text.words[process + 1] == "@" else process + 1
    if process not in text.closers and text.words[body : body + 2] != ["begin", ":"]:
        end = text.processes[process]
        text.gaps[body] = f" begin : __scope{process} {text.gaps[body]}"
        text.gaps[end] = f" end {text.gaps[end]}"


def _statement(text: Text, first: int, at: int, end: int) -> Statement:
    word, place = text.words[at], text.place(at)
    kind: Kind = "assume" if word in ("assume", "restrict") else "assert"
    last = min(text.next_of((";", "else"), at), end) - 1
    label = text.words[first].removeprefix("\\")
    name = label if first < at else f"{PurePath(place.file).stem}:{text.place(last).line}"
    return Statement("cover" if word == "cover" else kind, name, place, _module(text, at))


def _module(text: Text, at: int) -> str:
    unit = text.outermost(at)
    return name_of(text, unit) if text.words[unit] in ("module", "macromodule") else ""


def _has_label(text: Text, at: int) -> bool:
    """Not if the name before the colon is an item of a ``case``."""
    words = text.words
    if words[at - 1] != ":" or not is_identifier(words[at - 2]):
        return False
    if not words[text.parents[at]].startswith("case"):
        return True
    follows_if = words[at - 3] == ")" and words[text.parents[at - 3] - 1] == "if"
    return follows_if or words[at - 3] in (":", "else")


def _mark_condition(text: Text, first: int, at: int, end: int) -> None:
    """The label goes, and so does what follows the condition: an action can only report."""
    words, opening = text.words, text.next_of(("(", ";"), at)
    closing = text.after(opening) - 1
    start = opening + 1 + (words[opening + 1] in ("s_eventually", "eventually"))
    if _is_temporal(text, opening, closing):
        raise text.place(at).fault(
            "Yosys reads no clock, sequence or implication inside a property; "
            "write it in an always block, with if and $past"
        )
    if "=" in words[closing:end] or "<=" in words[closing:end]:
        raise text.place(at).fault("Yosys cannot read an action that assigns to a variable")
    keyword = "assume" if words[at] in ("assume", "restrict") else "assert"
    if start >= closing:  # A cover without a condition.
        text.replace(first, end, f"{keyword} (__mark);")
        return
    text.replace(first, opening, f"{keyword} {'property' * (words[at + 1] == 'property')}")
    text.surround(start, closing, "__mark ^ !(" if words[at] == "cover" else "__mark ^ !(!(", ")")
    text.replace(closing, end, ");" if words[at] == "cover" else "));")


def _is_temporal(text: Text, opening: int, closing: int) -> bool:
    inside = text.words[opening:closing]
    joined = "".join(word for word in inside if not word.startswith('"'))
    return any(word in _SEQUENCE_WORDS for word in inside) or "|->" in joined or "|=>" in joined
