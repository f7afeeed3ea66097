"""How a name is spelled in BC.

A name that needs quotes is known without them. Since ``"a"`` and ``a`` are different signals, a
quoted name that needs none keeps them.
"""

from __future__ import annotations

import re

from circuitsat.formats.text.names import one_line, split_names

_PLAIN = re.compile(
    r"(?!(?:T|F|AND|OR|ODD|EVEN|EQUIV|NOT|IMPLY|ITE|ASSIGN)\Z)[A-Za-z_][A-Za-z0-9_.']*"
)


def name_of(spelling: str) -> str:
    needs_quotes = spelling.startswith('"') and not _PLAIN.fullmatch(spelling[1:-1])
    return spelling[1:-1] if needs_quotes else spelling


def names_of(lines: bytes) -> list[str]:
    spellings = split_names(lines)
    return [name_of(spelling) for spelling in spellings] if b'"' in lines else spellings


def legal(name: str) -> str:
    """The name itself if ``spelling_of`` can spell it, and otherwise a similar one."""
    is_quoted = name[:1] == name[-1:] == '"' and _PLAIN.fullmatch(name[1:-1])
    return name if is_quoted or _PLAIN.fullmatch(name) else one_line(name).replace('"', "'")


def spelling_of(name: str) -> str:
    return name if _PLAIN.fullmatch(name) or name.startswith('"') else f'"{name}"'
