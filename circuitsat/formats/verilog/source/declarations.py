"""Finds where signals are declared, and their dimensions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from circuitsat.formats.verilog.source.text import OUTSIDE, Text, is_identifier

_DIRECTIONS = ("input", "output", "inout")
_TYPES = ("wire", "wand", "wor", "tri", "reg", "logic", "bit", "byte", "shortint", "int", "integer")
_NO_SIGNAL = ("parameter", "localparam", "function", "automatic", "enum", "typedef", "genvar")
_FOLLOWERS = (",", ";", "=", ")")


class Declaration(NamedTuple):
    at: int
    """Where its name stands."""
    packed: tuple[int, ...]
    """The opening bracket of each dimension before the name."""
    unpacked: tuple[int, ...]


class Declarations:
    def __init__(self, text: Text) -> None:
        self._text = text
        self._types: dict[str, Declaration] = {}
        for at in text.find(("typedef",)):
            for declared in self._listed(at + 1):
                self._types[text.words[declared.at]] = declared
        found = {
            declared.at: declared
            for at in reversed(text.find({*_DIRECTIONS, *_TYPES, *self._types}))
            if text.words[at - 1] not in _NO_SIGNAL and text.words[at + 1] not in ("'", *_FOLLOWERS)
            for declared in self._listed(at)
        }
        self.by_name: dict[str, list[Declaration]] = {}
        for declared in found.values():
            self.by_name.setdefault(text.words[declared.at], []).append(declared)

    def meant_by(self, at: int) -> Declaration | None:
        """The innermost declaration of the name that stands here, or that in a named block."""
        text = self._text
        scopes = {self._scope(each.at): each for each in self.by_name.get(text.words[at], ())}
        if text.words[at - 1] == ".":
            nested = [each for scope, each in scopes.items() if text.words[scope] == "begin"]
            same = [each for each in nested if text.outermost(each.at) == text.outermost(at)]
            return same[0] if same else None
        while scopes and at != OUTSIDE:
            at = text.parents[at]
            if at in scopes:
                return scopes[at]
        return None

    def _scope(self, at: int) -> int:
        text, parent = self._text, self._text.parents[at]
        return text.parents[parent] if text.words[parent] == "(" else parent

    def _listed(self, at: int) -> Iterator[Declaration]:
        """A name is the last word before its dimensions and a comma, or the like."""
        text, words = self._text, self._text.words
        packed: tuple[int, ...] = ()
        inherited: tuple[int, ...] = ()
        while words[at] and words[at] not in (";", ")"):
            end, brackets = text.after(at), []
            while words[end] == "[":
                brackets.append(end)
                end = text.after(end)
            if is_identifier(words[at]) and words[end] in _FOLLOWERS:
                yield Declaration(at, packed, (*brackets, *inherited))
                end = text.next_of((",", ";"), end)
                if words[end] != "," or words[end + 1] in _DIRECTIONS:
                    return
            elif words[at] in self._types:
                _, packed, inherited = self._types[words[at]]
                packed = (*brackets, *packed)
            elif brackets:
                packed = tuple(brackets)
            elif not (is_identifier(words[at]) or words[at] in (",", "{", "::")):
                return
            at = end
