"""Recognises a format by its content, and by the extension where that says nothing."""

from __future__ import annotations

import re

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.traits import split_extension
from circuitsat.model.instance import Format

# How each format opens, after its own kind of comment. No quantifier backtracks far.
_OPENINGS: tuple[tuple[Format, bytes], ...] = (
    ("aag", rb"\s*+a[ai]g[ \t]"),
    ("cnf", rb"(?:\s++|c.*+)*+p[ \t]++[a-z]"),
    ("bc", rb"(?:\s++|//.*+)*+BC\d"),
    ("opb", rb"(?:\s++|\*.*+)*+(?:(?:min|max|soft) ?:|[+-]?\s*+\d++[\s*]*+~?x\d)"),
    ("opb", rb"\s*+\* *+#variable="),
    (
        "bench",
        rb"(?i)(?:\s++|#.*+)*+(?:(?:IN|OUT)PUT\s*+\(|[^\s=]++\s*+=\s*+(?:[a-z]++\s*+\(|gnd|vdd))",
    ),
    ("wcnf", rb"(?:\s++|c.*+)*+(?:[hxndg][ \t]*+)?-?\d++(?:\s|\Z)"),
)
_HARD_MARK = re.compile(rb"(?m)^[ \t]*+h[ \t]")


def recognise(text: bytes, name: str) -> Format:
    """A format whose reader takes this text. The reader tells it from its close relatives."""
    by_name = split_extension(name)[0]
    for format, opening in _OPENINGS:
        if re.match(opening, text):
            if format == "wcnf" and by_name in ("cnf", "hybrid") and not _HARD_MARK.search(text):
                raise ParseError(
                    "no 'p cnf' header; add one, or name the file .wcnf if its clauses "
                    "start with weights"
                )
            return format
    start = len(text) - len(text.lstrip())
    if re.match(rb"(?i)<(!doctype|html|head|\?xml)", text[start : start + 9]):
        raise ParseError("this is an HTML or XML page; did a download fail?", start)
    if text.startswith(b"version https://git-lfs"):
        raise ParseError("this is a Git LFS pointer, not the file that it stands for", start)
    if by_name:
        return by_name
    opening = text[start : start + 200].partition(b"\n")[0]
    raise ParseError(f"not AIGER, BC, .bench, DIMACS, WCNF or OPB: found {quoted(opening)}", start)
