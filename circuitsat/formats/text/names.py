"""Signal names: those of a large file kept compactly, and safe ones chosen for a writer."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from circuitsat.model.arrays import IntArray
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design


def split_names(lines: bytes) -> list[str]:
    return lines.decode().split("\n")[:-1]


class GateNames(Mapping[str, int]):
    """Literals by name. Most runs never ask, so the dictionary is made at the first question."""

    def __init__(
        self, lines: bytes, literals: IntArray, split: Callable[[bytes], list[str]] = split_names
    ) -> None:
        self._lines, self._literals, self._split = lines, literals, split

    @cached_property
    def _table(self) -> dict[str, int]:
        return dict(zip(self._split(self._lines), self._literals.tolist(), strict=True))

    def __getitem__(self, name: str) -> int:
        return self._table[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._table)

    def __len__(self) -> int:
        return len(self._literals)


def one_line(text: str) -> str:
    """The text with underscores for what would break its line or not be read back."""
    return re.sub("[\0-\x08\x0a-\x1f\x7f-\xa0\u2009\u202f\u2028\u2029\ud800-\udfff]", "_", text)


def comment_lines(opening: str, comment: str) -> list[str]:
    return [f"{opening} {one_line(line)}".rstrip() for line in comment.splitlines()]


class Naming:
    """A distinct name for each node of a design, and for each further name that it has.

    ``names[node]`` stands for the literal ``2 * node + phases[node]``. ``aliases`` gives the
    literal of each other name. ``legal`` turns any text into one that the format can spell.
    """

    def __init__(self, design: Design, legal: Callable[[str], str]) -> None:
        symbols, count = design.symbols, design.circuit.num_nodes
        groups = (
            (2 * design.inputs, symbols.inputs),
            (2 * design.latches, symbols.latches),
            (design.properties, symbols.properties),
            (design.outputs, symbols.outputs),
        )
        wishes = [(name, int(row[at])) for row, names in groups for at, name in names.items()]
        own = set(wishes[: len(symbols.inputs) + len(symbols.latches)])
        wishes += symbols.gates.items()
        self.granted = _distinct(wishes, legal)
        self.prefix = _free_prefix(self.granted.values())
        self.names = [f"{self.prefix}{node}" for node in range(count)]
        self.phases = bytearray(count)
        self.aliases: dict[str, int] = {}
        self._assign(design, own)

    def _assign(self, design: Design, own: set[tuple[str, int]]) -> None:
        """Inputs and latches keep their own names. A gate takes the first that is wished for."""
        is_open = bytearray((design.circuit.kinds > Kind.INPUT).tobytes())
        for wish, name in self.granted.items():
            node, phase = divmod(wish[1], 2)
            if is_open[node] or wish in own:
                self.names[node], self.phases[node], is_open[node] = name, phase, False
            else:
                self.aliases[name] = wish[1]


def input_names(design: Design, legal: Callable[[str], str]) -> list[str]:
    """The names that ``Naming`` gives the inputs; quickly, if their own are all usable."""
    names = [design.symbols.inputs.get(at) for at in range(len(design.inputs))]
    usable = [name for name in names if name is not None and legal(name) == name]
    if len(set(usable)) == len(names):
        return usable
    chosen = Naming(design, legal).names
    return [chosen[node] for node in design.inputs.tolist()]


def _distinct(
    wishes: list[tuple[str, int]], legal: Callable[[str], str]
) -> dict[tuple[str, int], str]:
    """A name that is legal goes to the first who wishes for it; the others get a suffix."""
    granted = {wish: legal(wish[0]) for wish in wishes}
    owners: dict[str, tuple[str, int]] = {}
    for wish, name in granted.items():
        if name == wish[0]:
            owners.setdefault(name, wish)
    serial = 0
    for wish, wanted in granted.items():
        name = wanted
        while owners.setdefault(name, wish) != wish:
            serial += 1
            name = legal(f"{wanted}_{serial}")
        granted[wish] = name
    return granted


def _free_prefix(names: Iterable[str]) -> str:
    """A prefix for generated names: no name in use is this prefix followed by a digit."""
    taken = {found[0] for found in map(re.compile(r"n_*(?=[0-9])").match, names) if found}
    prefix = "n"
    while prefix in taken:
        prefix += "_"
    return prefix


def gates_of(circuit: Circuit) -> Iterator[tuple[int, int, list[int]]]:
    """Each gate's node, kind and fan-ins, in order."""
    starts, fanins = circuit.starts.data, circuit.fanins.data
    for node, kind in enumerate(circuit.kinds.tobytes()):
        if kind > Kind.INPUT:
            yield node, kind, fanins[starts[node] : starts[node + 1]].tolist()
