"""The flat design before it is lowered, as Yosys's JSON: its clocks, arrays and declared ranges."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Iterator
from typing import Any, NamedTuple, TypeAlias

from circuitsat.formats.answers.waves import Bit
from circuitsat.support.errors import InputError

Net: TypeAlias = int | str
"""A number, or a constant."""
Cell: TypeAlias = dict[str, Any]
_CHECKS = ("$assert", "$assume", "$live", "$fair", "$check")
_CLOCK_PORTS = {"CLK": "CLK_POLARITY", "WR_CLK": "WR_CLK_POLARITY", "TRG": "TRG_POLARITY"}
_ADVICE = "give --multiclock, or MULTICLOCK=1 to make"


class Edge(NamedTuple):
    net: Net
    rises: bool


class Memory(NamedTuple):
    name: str
    size: int
    offset: int
    width: int
    address_bits: int
    readers: int
    writers: int
    contents: str
    """From the last bit of the last word; ``x`` where there is no initial value."""
    is_unclocked: bool

    def bit_names(self) -> list[str]:
        indices = [f"[{bit}]" for bit in range(self.width)] if self.width > 1 else [""]
        words = range(self.offset, self.offset + self.size)
        return [f"{self.name}[{word}]{index}" for word in words for index in indices]


class Netlist:
    def __init__(self, data: bytes, top: str) -> None:
        modules = json.loads(data.decode(errors="replace"), strict=False)["modules"]
        (module,) = [m for m in modules.values() if "top" in m["attributes"]] or modules.values()
        self._top = top
        self._wires: dict[str, Any] = {
            name.removeprefix("\\"): wire
            for name, wire in module["netnames"].items()
            if not wire["hide_name"]
        }
        self.hidden = [name for name, wire in module["netnames"].items() if wire["hide_name"]]
        """The wires that AIGER will not name."""
        self._cells: list[Cell] = list(module["cells"].values())
        self.memories = [
            _memory(name, cell["parameters"])
            for name, cell in module["cells"].items()
            if cell["type"] == "$mem_v2"
        ]
        ports = module["ports"].items()
        self.inputs = {name: p["bits"] for name, p in ports if p["direction"] == "input"}
        self.outputs = {name for name, port in ports if port["direction"] == "output"}
        self.outputs |= {name for name, w in self._wires.items() if "was_output" in w["attributes"]}
        self._drivers = {net: cell for cell in self._cells for net in _nets(cell, "output")}

    def bit(self, symbol: str, literal: int) -> Bit:
        """For a name in Yosys's AIGER file, which counts the bits of every wire from 0."""
        name, position = symbol.removeprefix("\\"), None
        if name not in self._wires and (indexed := re.fullmatch(r"(.+)\[(\d+)\]", name)):
            name, position = indexed[1], int(indexed[2])
        wire = self._wires.get(name, {})
        if "offset" in wire:
            position = (position or 0) + wire["offset"]
        return Bit(name, position, literal, ascends=bool(wire.get("upto")))

    def offset_of(self, name: str) -> tuple[int, int]:
        """The lowest index of a wire, and its width."""
        return self._wires[name].get("offset", 0), len(self._wires[name]["bits"])

    @property
    def racing_ports(self) -> set[int]:
        """The number of write ports of each memory that has two without a priority."""
        memories = (cell["parameters"] for cell in self._cells if cell["type"] == "$mem_v2")
        counts = ((int(p["WR_PORTS"], 2), p["WR_PRIORITY_MASK"].count("1")) for p in memories)
        return {ports for ports, ordered in counts if ordered < ports * (ports - 1) // 2}

    def clock(self) -> tuple[str, int, bool] | None:
        """The input that clocks all that the checks depend on, its index, and whether it rises.

        In AIGER every register steps in every frame, so anything else raises ``InputError``.
        """
        cone = self._cone([cell for cell in self._cells if cell["type"] in _CHECKS])
        choices = [edges for cell in cone for edges in self._edges(cell)]
        every = list(dict.fromkeys(edge for edges in choices for edge in edges))
        for edge in every:
            port = next((name for name, nets in self.inputs.items() if edge.net in nets), None)
            if port is not None and all(edge in edges for edges in choices):
                self._require_no_latch(cone, edge.net, port)
                return port, self._index(port, edge.net), edge.rises
        if every:
            listed = ", ".join(
                f"{'posedge' if rises else 'negedge'} {self._name(net)}" for net, rises in every[:4]
            )
            cause = f"is not clocked by one edge of one input ({listed})"
            raise InputError(f"module {self._top} {cause}; {_ADVICE}")
        return None

    def require_declared_clocks(self, undeclared: dict[str, str]) -> None:
        """``undeclared`` has the place of each name that Yosys has declared by itself."""
        edges = [edge for cell in self._cells for edges in self._edges(cell) for edge in edges]
        floating = {e.net for e in edges if self._drivers.get(e.net, {}).get("type") == "$anyseq"}
        for name, wire in self._wires.items():
            own = name.rpartition(".")[2]
            if own in undeclared and floating.intersection(wire["bits"]):
                raise InputError(f"{undeclared[own]}: the clock {own} is not declared")

    def _require_no_latch(self, cone: list[Cell], clock: Net, port: str) -> None:
        enables = [cell["connections"]["EN"][0] for cell in cone if "dlatch" in cell["type"]]
        gates = self._cone([self._drivers[n] for n in enables if n in self._drivers], stops=True)
        if clock in enables or any(clock in _nets(gate, "input", _CLOCK_PORTS) for gate in gates):
            raise InputError(f"module {self._top} has a latch that {port} opens; {_ADVICE}")

    def _cone(self, cells: list[Cell], stops: bool = False) -> list[Cell]:
        """With ``stops``, not through registers."""
        seen = set(map(id, cells))
        for cell in cells:
            if not (stops and "Q" in cell["connections"]):
                for net in _nets(cell, "input", _CLOCK_PORTS):
                    driver = self._drivers.get(net)
                    if driver and id(driver) not in seen:
                        seen.add(id(driver))
                        cells.append(driver)
        return cells

    def _edges(self, cell: Cell) -> Iterator[list[Edge]]:
        """For each of its clocks, what that can be. A check has its reset among its triggers."""
        nets, parameters = cell["connections"], cell["parameters"]
        if gate := re.fullmatch(r"\$_DFF_([PN])_", cell["type"]):
            yield [self._source(nets["C"][0], gate[1] == "P")]
        for port, polarity in _CLOCK_PORTS.items():
            rises = reversed(parameters.get(polarity, ""))
            pairs = zip(nets.get(port, ()), rises, strict=False)
            edges = [self._source(net, bit == "1") for net, bit in pairs if net != "x"]
            yield from [edges] * bool(edges) if port == "TRG" else ([edge] for edge in edges)

    def _source(self, net: Net, rises: bool) -> Edge:
        driver = self._drivers.get(net)
        if driver and driver["type"] in ("$not", "$logic_not") and len(_nets(driver, "input")) == 1:
            return Edge(driver["connections"]["A"][0], not rises)
        return Edge(net, rises)

    def _index(self, name: str, net: Net) -> int:
        return self.offset_of(name)[0] + self._wires[name]["bits"].index(net)

    def _name(self, net: Net) -> str:
        names = [name for name, wire in self._wires.items() if net in wire["bits"]]
        if isinstance(net, str) or not names:
            return net if isinstance(net, str) else "an expression"
        name = min(names, key=lambda name: (name not in self.inputs, len(name)))
        return name if self.offset_of(name)[1] == 1 else f"{name}[{self._index(name, net)}]"


def _memory(name: str, parameters: dict[str, str]) -> Memory:
    keys = "SIZE", "OFFSET", "WIDTH", "ABITS", "RD_PORTS", "WR_PORTS"
    size, offset, *rest = (int(parameters[key], 2) for key in keys)
    width, address_bits, readers, writers = rest
    contents = parameters["INIT"].rjust(size * width, "x")
    shape = size, offset - (offset >> 31 << 32), width, address_bits, readers, writers
    return Memory(name.removeprefix("\\"), *shape, contents, "1" not in parameters["WR_CLK_ENABLE"])


def _nets(cell: Cell, direction: str, without: Container[str] = ()) -> list[Net]:
    directions = cell.get("port_directions", {})
    return [
        net
        for port, nets in cell["connections"].items()
        if directions.get(port) == direction and port not in without
        for net in nets
    ]
