"""Keeps an index that is out of range from reaching another element.

Yosys takes a negative index for a large one, lets an inner index run into the next row, and cuts
an index short once it has turned an array into registers. So such an access is sent to an index
just past the end, where a read is undefined and a write does nothing. An array of registers whose
elements use up all values of the shortened index grows, to make room for that one.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from circuitsat.formats.verilog.source.declarations import Declaration, Declarations
from circuitsat.formats.verilog.source.text import Place, Text

_SIGNED = ("signed", "$signed", "byte", "shortint")
_SLICES = (":", "+:", "-:")
_SIZE_QUERIES = ("$size", "$bits", "$high", "$left", "$right", "foreach")


class _Range(NamedTuple):
    left: str
    right: str

    @property
    def low(self) -> str:
        return f"({self.left} < {self.right} ? {self.left} : {self.right})"

    @property
    def high(self) -> str:
        return f"({self.left} < {self.right} ? {self.right} : {self.left})"

    def holds(self, index: str) -> str:
        value = f"$unsigned({index})"
        return f"({index}) >= 1'sb0 && {value} >= {self.low} && {value} <= {self.high}"


def guard_indices(
    text: Text, declarations: Declarations, cut: Collection[tuple[str, Place]]
) -> None:
    """``cut`` has the name and place of each access whose index Yosys has shortened."""
    signed = {text.outermost(at) for at in text.find(_SIGNED)}
    names = {name for name, all_ in declarations.by_name.items() if any(map(_dimensions, all_))}
    uses = {at: declarations.meant_by(at) for at in text.find(names)}
    arrays = {at: d for at, d in uses.items() if d and d.at != at and _dimensions(d)}
    growing = _registers(text, arrays, cut)
    for at, array in reversed(arrays.items()):
        if array in growing and text.words[at - 2] in _SIZE_QUERIES:
            raise text.place(at).fault(f"Yosys wraps the index of {text.words[at]}; give its size")
        if array in growing or len(_dimensions(array)) > 1 or text.outermost(at) in signed:
            _guard(text, at, array, array in growing)
    for bracket, array in {array.unpacked[0]: array for array in growing}.items():
        left, right = _range(text, bracket)
        more = _growth(text, array)
        falls = f"({left} > {right})"
        grown = f"[{left} + ({falls} ? {more} : 0) : {right} + ({falls} ? 0 : {more})]"
        text.replace(bracket, text.after(bracket), grown)


def _registers(
    text: Text, arrays: dict[int, Declaration], cut: Collection[tuple[str, Place]]
) -> set[Declaration]:
    """All arrays of these names: Yosys's line for an access is not exact."""
    found: set[Declaration] = set()
    for name, place in cut:
        named = {d for d in arrays.values() if text.words[d.at].lstrip("\\") == name and d.unpacked}
        if not named:
            raise place.fault(f"Yosys wraps the index of {name}; declare it as a plain array")
        found |= named
    return found


def _dimensions(array: Declaration) -> tuple[int, ...]:
    return array.unpacked or (array.packed if len(array.packed) > 1 else ())


def _range(text: Text, bracket: int) -> _Range:
    """The colon is the first that no question mark takes."""
    at, open_questions, end = bracket + 1, 0, text.closers[bracket]
    while at < end and (text.words[at] != ":" or open_questions):
        open_questions += (text.words[at] == "?") - (text.words[at] == ":")
        at = text.after(at)
    left, right = (" ".join(text.words[a:b]) for a, b in ((bracket + 1, at), (at + 1, end)))
    return _Range(f"({left} )", f"({right} )") if right else _Range("0", f"(({left} ) - 1)")


def _growth(text: Text, array: Declaration) -> str:
    """What keeps the number of addresses from being a power of two."""
    outer = _range(text, array.unpacked[0])
    count = f"({outer.high} + 1 - {outer.low if len(array.unpacked) > 1 else 0})"
    return f"({count} == 1 ? 2 : ({count} & ({count} - 1)) == 0 ? 1 : 0)"


def _guard(text: Text, at: int, array: Declaration, grows: bool) -> None:
    indices: list[tuple[int, str, _Range]] = []
    bracket = at + 1
    for dimension in _dimensions(array):
        if text.words[bracket] != "[" or _is_slice(text, bracket):
            break
        index = text.spelt(bracket + 1, text.closers[bracket])
        indices.append((bracket, index, _range(text, dimension)))
        bracket = text.after(bracket)
    inside = " && ".join(bounds.holds(index) for _, index, bounds in indices)
    for bracket, index, bounds in indices:
        past = f"{bounds.high} + 1 + {_growth(text, array) if grows else 0}"
        outside = past if bracket == at + 1 else bounds.low
        text.replace(bracket, text.after(bracket), f"[{inside} ? $unsigned({index}) : {outside}]")


def _is_slice(text: Text, bracket: int) -> bool:
    at = text.next_of((*_SLICES, "?"), bracket + 1)
    is_indexed = text.words[text.next_of(_SLICES[1:], bracket + 1)] in _SLICES
    return is_indexed or text.words[at] == ":"
