"""Preprocessed Verilog as a list of words, with just enough structure to change it."""

from __future__ import annotations

import bisect
import functools
import re
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from circuitsat.formats.text.faults import printable
from circuitsat.support.errors import InputError

_DIRECTIVE = r"`(?:file_push|file_pop|file_notfound|line)\b[^\n]*|`default_nettype\s+\w+"
_GAP = rf"(?:\s+|/\*.*?\*/|\(\*(?!\s*\)).*?\*\)|{_DIRECTIVE})*+"
_WORD = (
    r'"(?:\\.|[^"\\])*"|\\\S+|\'[sS]?[bodhBODH]\s*[\w?]+|\d[\w.]*|`?[\w$]+|\(\s*\*\s*\)'
    r"|[=!]==?|[<>]=|::|[-+]:|.|\Z"
)
_TOKEN = re.compile(f"({_GAP})({_WORD})", re.DOTALL)
_MOVE = re.compile(r'`file_push "([^\n]*)"|`(file_pop)[^\n]*\n?|`line\s+(\d+)\s+"([^\n]*)"|\n')
_IDENTIFIER = re.compile(r"[A-Za-z_][\w$]*|\\\S+")
_CLOSERS = {"(": ")", "[": "]", "{": "}", "begin": "end", "macromodule": "endmodule"}
_CLOSERS |= dict.fromkeys(("case", "casex", "casez"), "endcase")
_CLOSERS |= {word: f"end{word}" for word in ("module", "interface", "package", "function", "task")}
_ENDS = frozenset(_CLOSERS.values())
_PROCESSES = ("always", "always_comb", "always_ff", "always_latch", "initial", "final")
CHECKS = ("assert", "assume", "cover", "restrict")
CASE_QUALIFIERS = ("unique", "unique0", "priority")
OUTSIDE = -1


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"

    def fault(self, cause: str) -> InputError:
        return InputError(printable(f"{self}: {cause}"))


def is_identifier(word: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(word))


class Text:
    """``words`` stay as they were read, and ``output`` has what stands for each.

    The gap before a word has its white space, comments, attributes and directives. The last word
    is empty.
    """

    def __init__(self, code: str, shown: Callable[[str], str] = str) -> None:
        """``shown`` gives the user's name of a file."""
        self._shown = functools.cache(shown)
        tokens = _TOKEN.findall(code)
        self.gaps: list[str] = [gap for gap, _ in tokens]
        self.words: list[str] = [word for _, word in tokens] + [""] * 2
        self.output = self.words[: len(tokens)]
        self._line_starts, self._places = self._lines()
        self.closers: dict[int, int] = {}
        self.parents: list[int] = []
        """The innermost bracket, block or module that is open at each word."""
        self._match()
        self.processes = dict(self._processes())
        """From the keyword of each process, function and task to the word after its end."""
        self._process_starts = list(self.processes)

    def render(self) -> str:
        return "".join([part for pair in zip(self.gaps, self.output, strict=True) for part in pair])

    def place(self, at: int) -> Place:
        file, line = self._place_for_yosys(at)
        return Place(self._shown(file), line)

    def moved(self, first: int, end: int) -> str:
        """The output for these words, fit to stand elsewhere."""
        file, line = self._place_for_yosys(first)
        return f'`file_push "{file}"' + "\n" * line + self.spelt(first, end) + "\n`file_pop\n"

    @property
    def files(self) -> list[str]:
        """Without the first, which includes the others."""
        pushed = (move[0] for gap in self.gaps if "`" in gap for move in _MOVE.findall(gap))
        return list(dict.fromkeys(map(self._shown, filter(None, pushed))))[1:]

    def find(self, wanted: Container[str], first: int = 0, end: int | None = None) -> list[int]:
        return [at for at, word in enumerate(self.words[first:end], first) if word in wanted]

    def spelt(self, first: int, end: int) -> str:
        """The output for these words, on one line."""
        return " ".join(self.output[first:end]) + " "

    def replace(self, first: int, end: int, new: str) -> None:
        self.output[first:end] = [f" {new} "] + [""] * (end - first - 1)

    def surround(self, first: int, end: int, before: str, after: str) -> None:
        self.output[first] = f" {before} {self.output[first]}"
        self.output[end - 1] += f" {after} "

    def after(self, at: int) -> int:
        """The next word, past all that this one opens."""
        return self.closers.get(at, at) + 1

    def next_of(self, wanted: Container[str], at: int) -> int:
        """The first of these words on this level, or else the word that closes the level."""
        while self.words[at] and self.words[at] not in wanted and self.words[at] not in _ENDS:
            at = self.after(at)
        return at

    def outermost(self, at: int) -> int:
        """The keyword of the module, interface or package around a word; else the word itself."""
        while self.parents[at] != OUTSIDE:
            at = self.parents[at]
        return at

    def is_procedural(self, at: int) -> bool:
        return self.process_around(at) is not None

    def process_around(self, at: int) -> int | None:
        earlier = bisect.bisect_right(self._process_starts, at)
        start = self._process_starts[earlier - 1] if earlier else None
        return start if start is not None and at < self.processes[start] else None

    def statement_end(self, at: int) -> int:
        """The word after the statement that begins here."""
        words, open_ifs = self.words, 0
        while True:
            word = words[at]
            if word in ("@", "#", "if", "for", "foreach", "while", "repeat"):
                open_ifs += word == "if"
                at = self.after(at + 1)
            elif word in ("forever", *CASE_QUALIFIERS):
                at += 1
            elif words[at + 1] == ":" and word != "begin":
                at += 2
            else:
                at = self._simple_end(at)
                if not (open_ifs and words[at] == "else"):
                    return at
                open_ifs, at = open_ifs - 1, at + 1

    def _place_for_yosys(self, at: int) -> Place:
        return self._places[bisect.bisect_right(self._line_starts, at) - 1]

    def _simple_end(self, at: int) -> int:
        if self.words[at] in ("begin", "case", "casex", "casez"):
            end = self.after(at)
            return end + 2 * (self.words[at] == "begin" and self.words[end] == ":")
        end = self.next_of((";", "else"), at)
        return self.statement_end(end + 1) if self.words[end] == "else" else end + 1

    def _lines(self) -> tuple[list[int], list[Place]]:
        starts, places, callers = [0], [Place("", 1)], []
        file, line = places[0]
        for at, gap in enumerate(self.gaps):
            if "\n" not in gap:
                continue
            for pushed, popped, number, named in _MOVE.findall(gap):
                if pushed:
                    callers.append((file, line))
                    file, line = pushed, 0
                elif popped and callers:
                    file, line = callers.pop()
                else:
                    file, line = (named, int(number) - 1) if number else (file, line + 1)
            starts.append(at)
            places.append(Place(file, line))
        return starts, places

    def _match(self) -> None:
        words, opened = self.words, [OUTSIDE]
        for at, word in enumerate(words):
            self.parents.append(opened[-1])
            if word in _CLOSERS and not self._is_prototype(at, opened[-1]):
                opened.append(at)
            elif word in _ENDS:
                if opened[-1] == OUTSIDE or _CLOSERS[words[opened[-1]]] != word:
                    raise self.place(at).fault(f"syntax error, unexpected {word}")
                self.closers[opened.pop()] = at
        if opened[-1] != OUTSIDE:
            raise self.place(opened[-1]).fault(f"this {words[opened[-1]]} is never closed")

    def _is_prototype(self, at: int, parent: int) -> bool:
        """As in ``import "DPI-C" function``, or a port of any ``interface``."""
        word = self.words[at]
        is_import = word in ("function", "task") and self.words[at - 1].startswith('"')
        return is_import or (word == "interface" and parent != OUTSIDE)

    def _processes(self) -> Iterator[tuple[int, int]]:
        for at in self.find((*_PROCESSES, "function", "task")):
            if at in self.closers:
                yield at, self.after(at)
            elif self.words[at] in _PROCESSES and self.words[at - 1] not in CHECKS:
                yield at, self.statement_end(at + 1)
