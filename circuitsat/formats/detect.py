"""Recognises a format by its content, and by the extension where that says nothing."""

from __future__ import annotations

import re

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.traits import split_extension
from circuitsat.model.instance import Format

# How each format opens, after its own kind of comment. No quantifier backtracks far.
_OPENINGS: tuple[tuple[Format, bytes], ...] = (
    ("aag", rb"\s*+a[ai]g[ \t]"),
    ("btor2", rb"(?:\s++|;.*+)*+\d++[ \t]++sort[ \t]"),
    ("blif", rb"(?:\s++|#.*+)*+\.(?:model|inputs|outputs)\s"),
    ("cnf", rb"(?:\s++|c.*+)*+p[ \t]++[a-z]"),
    ("bc", rb"(?:\s++|//.*+)*+BC\d"),
    ("opb", rb"(?:\s++|\*.*+)*+(?:(?:min|max|soft) ?:|[+-]?\s*+\d++[\s*]*+~?x\d)"),
    ("opb", rb"(?:\s++|\*.*+)*+(?:\[\s*+\d|[+-]?\s*+\d++[\s*]*+~?[A-Za-z_][^;=\n]*+=[^;=]*+;)"),
    ("opb", rb"\s*+\* *+#variable="),
    (
        "bench",
        rb"(?i)(?:\s++|#.*+)*+(?:(?:IN|OUT)PUT\s*+\(|[^\s=]++\s*+=\s*+(?:[a-z]++\s*+\(|gnd|vdd))",
    ),
    ("wcnf", rb"(?:\s++|c.*+)*+(?:[hxndg][ \t]*+)?-?\d++(?:\s|\Z)"),
)
_HARD_MARK = re.compile(rb"(?m)^[ \t]*+h[ \t]")
_VERILOG = "this is Verilog; check it with `circuitsat verify`, or get AIGER by `circuitsat synth`"
# Formats that are not read, and what to do instead.
_FOREIGN = (
    (
        rb"(?:\s++|//.*+|/\*(?s:.*?)\*/|\(\*(?s:.*?)\*\))*+"
        rb"(?:`[a-z]|(?:module|package|interface|import)\s++[\w\\])",
        _VERILOG,
    ),
    (
        rb"(?:\s++|--.*+)*+MODULE\s++\w",
        "this is SMV; turn it into AIGER first, as with smvtoaig of the AIGER tools",
    ),
    (
        rb"(?:\s++|;.*+)*+\(\s*+(?:set-|declare-|define-)",
        "this is SMT-LIB; have an SMT solver bit-blast it to AIGER or DIMACS first",
    ),
)


def recognise(text: bytes, name: str) -> tuple[Format, tuple[str, ...]]:
    """A format whose reader takes this text, and a warning if that is a guess.

    The reader tells the format from its close relatives.
    """
    by_name = split_extension(name)[0]
    for format, opening in _OPENINGS:
        if re.match(opening, text):
            return format, _doubts(text, by_name) if format == "wcnf" else ()
    return _by_name_alone(text, name, by_name), ()


def _doubts(text: bytes, by_name: Format | None) -> tuple[str, ...]:
    """Without a header or an ``h``, the first number of a clause may be a literal or a weight."""
    if by_name == "wcnf" or _HARD_MARK.search(text):
        return ()
    if by_name in ("cnf", "hybrid"):
        raise ParseError(
            "no 'p cnf' header; add one, or name the file .wcnf if its clauses "
            "start with weights, or say which it is with --format"
        )
    return (
        "there is no header, so each clause's first number is read as its weight; "
        "give --format wcnf if that is right, and --format cnf or a 'p cnf' header if not",
    )


def _by_name_alone(text: bytes, name: str, by_name: Format | None) -> Format:
    for opening, cause in _FOREIGN:
        if re.match(opening, text):
            raise ParseError(cause)
    if name.lower().endswith((".v", ".sv")):
        raise ParseError(_VERILOG)
    start = len(text) - len(text.lstrip())
    if re.match(rb"(?i)<(!doctype|html|head|\?xml)", text[start : start + 9]):
        raise ParseError("this is an HTML or XML page; did a download fail?", start)
    if text.startswith(b"version https://git-lfs"):
        raise ParseError("this is a Git LFS pointer, not the file that it stands for", start)
    if by_name:
        return by_name
    line = text[start : start + 200].partition(b"\n")[0]
    raise ParseError(
        f"not AIGER, BTOR2, BC, .bench, BLIF, DIMACS, WCNF or OPB: found {quoted(line)}", start
    )
