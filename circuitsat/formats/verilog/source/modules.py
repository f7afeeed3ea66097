"""Modules and their instances: the top one, its parameters, and ``bind``."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Mapping
from pathlib import Path

from circuitsat.formats.verilog.source.text import OUTSIDE, Text, is_identifier
from circuitsat.support.errors import InputError, UsageError
from circuitsat.support.options import unknown

_UNITS = ("module", "macromodule", "interface")


def modules_of(text: Text) -> dict[str, int]:
    """The keyword of each module and interface, by its name."""
    starts = (at for at in text.find(_UNITS) if at in text.closers)
    return {name_of(text, at): at for at in starts}


def name_of(text: Text, module: int) -> str:
    return text.words[module + 1 + (text.words[module + 1] in ("automatic", "static"))]


def instantiations(text: Text, names: Container[str]) -> list[int]:
    """Where one of these names is the type of an instance."""
    words = text.words
    return [
        at
        for at in text.find(names)
        if words[at - 1] not in (*_UNITS, "automatic", "static", ".", ":", "bind")
        and (words[at + 1] == "#" or (is_identifier(words[at + 1]) and words[at + 2] in ("(", "[")))
    ]


class Hierarchy:
    """Making it carries out each ``bind``."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self.modules = modules_of(text)
        self._children: dict[str, set[str]] = {name: set() for name in self.modules}
        bound = {self._bind(at): text.words[at + 1] for at in text.find(("bind",))}
        for at in instantiations(text, self.modules):
            parent = bound.get(at) or name_of(text, text.outermost(at))
            self._children.get(parent, set()).add(text.words[at])

    def top(self, first_file: str, libraries: Collection[str]) -> str:
        """Of the modules that nothing instantiates: the only one, or the first file's namesake."""
        used = {child for name, some in self._children.items() for child in some if child != name}
        unused = {
            name.removeprefix("\\"): at
            for name, at in self.modules.items()
            if name not in used and self._text.place(at).file not in libraries
        }
        roots = sorted([name for name, at in unused.items() if self._has_logic(at)] or unused)
        if Path(first_file).stem in roots:
            return Path(first_file).stem
        if not roots:
            raise InputError(f"{first_file}: there is no top module")
        if len(roots) > 1:
            listed = ", ".join(roots)
            raise InputError(f"{first_file}: give the top module; it could be any of {listed}")
        return roots[0]

    def start_of(self, top: str) -> int:
        for name in (top, f"\\{top}"):
            if name in self.modules:
                return self.modules[name]
        raise InputError(str(unknown("top module", top, self.modules)))

    def below(self, top: str) -> set[str]:
        """The modules that it can contain, itself among them."""
        found = [name_of(self._text, self.start_of(top))]
        for name in found:
            found += self._children[name].difference(found)
        return set(found)

    def interface_names(self) -> set[str]:
        """The ports and instances that are interfaces."""
        text, names = self._text, set()
        kinds = {name for name, at in self.modules.items() if text.words[at] == "interface"}
        for at in text.find({*kinds, "interface"}):
            skips = text.words[at + 1] in (".", "#")
            names.add(text.words[text.after(at + 2) if skips else at + 1])
        return names

    def set_parameters(self, top: str, values: Mapping[str, str]) -> None:
        """Replace their defaults, so that a value means what it would in the source."""
        text, defaults = self._text, self._parameters(self.start_of(top))
        for given, value in values.items():
            name = given.removeprefix(f"{top}.")
            if name not in defaults:
                raise unknown(f"parameter of {top}", name, defaults)
            first = defaults[name] + 1
            text.replace(first, text.next_of((",", ";"), first), f"= {_expression(name, value)}")

    def _parameters(self, module: int) -> dict[str, int]:
        text, words, found = self._text, self._text.words, {}
        header = text.next_of(("#", ";"), module + 1)
        starts = [header + 2] if words[header] == "#" else []
        starts += text.find(("parameter",), module, text.after(module))
        for at in (at for at in starts if text.parents[at] in (module, header + 1)):
            while (
                words[at] != "localparam" and words[equals := text.next_of(("=", ";"), at)] == "="
            ):
                found[words[equals - 1]] = equals - 1
                at = text.next_of((",", ";"), equals)
                at += words[at] == ","
        return found

    def _has_logic(self, module: int) -> bool:
        text = self._text
        body = text.words[text.next_of((";",), module + 1) : text.closers[module]]
        return text.words[module] != "interface" and ("(" in body or "=" in body or "<=" in body)

    def _bind(self, at: int) -> int:
        """Move the instance to the end of its target, and return where its type stands."""
        text, target = self._text, self._text.words[at + 1]
        place, end = text.place(at), text.next_of((";",), at) + 1
        if target not in self.modules or not is_identifier(text.words[at + 2]):
            raise place.fault("bind must name a module of the sources, and not an instance")
        if text.parents[at] not in (OUTSIDE, text.outermost(at)):
            raise place.fault("bind cannot stand in a generate block")
        last = text.closers[self.modules[target]]
        text.surround(last, last + 1, text.moved(at + 2, end), "")
        text.replace(at, end, "")
        return at + 2


def _expression(name: str, value: str) -> str:
    try:
        text = Text(value)
        is_one = text.words[0] and not text.words[text.next_of((",", ";"), 0)]
    except InputError:
        is_one = False
    if not is_one or "`" in value or '"' in text.words or re.search(r"/[*/]|\(\*", value):
        raise UsageError(f"the value of the parameter {name} is not one expression: {value!r}")
    return text.spelt(0, len(text.output))
