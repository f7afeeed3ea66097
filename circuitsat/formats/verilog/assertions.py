"""Names the bad states of Yosys's AIGER file after their assertions, which Yosys does not."""

from __future__ import annotations

import json
import re
from pathlib import PurePath
from typing import Any

from circuitsat.model.arrays import FALSE, TRUE
from circuitsat.model.design import Design

_WIRE = re.compile(rb"^wire (\d+) (-?\d+) (.*)$", re.MULTILINE)
_MADE_NAME = re.compile(
    r"(?:\$flatten(?P<instance>.*\.))?\$assert\$(?P<file>.*):(?P<line>\d+)\$\d+"
)


def assertion_names(design: Design, netlist: bytes, wire_map: bytes) -> dict[int, str]:
    """``netlist`` is the JSON of the ``$assert`` cells and their wires.

    A bad state is a gate of its own, ``EN and not A``, so it is known by its two fan-ins and not
    by its place. One that matches no cell stays nameless.
    """
    unclaimed: dict[frozenset[int | None], list[str]] = {}
    for module in json.loads(netlist.decode(errors="replace"), strict=False)["modules"].values():
        literals = _literals(module["netnames"], wire_map)
        for name, cell in module["cells"].items():
            if cell["type"] == "$assert":
                holds, enabled = (literals.get(cell["connections"][p][0]) for p in ("A", "EN"))
                fanins = frozenset((None if holds is None else holds ^ 1, enabled))
                unclaimed.setdefault(fanins, []).append(_label(name, cell))
    names = {}
    for number, bad in enumerate(design.properties.tolist()):
        labels = unclaimed.get(frozenset(design.circuit.fanins_of(bad >> 1).tolist()))
        if labels and (label := labels.pop()):
            names[number] = label
    return names


def _literals(wires: dict[str, Any], wire_map: bytes) -> dict[int | str, int]:
    """The AIGER literal of each of the netlist's bits."""
    literals: dict[int | str, int] = {"0": FALSE, "1": TRUE}
    for literal, index, name in _WIRE.findall(wire_map):
        if wire := wires.get(name.decode(errors="replace")):
            position = int(index) - wire.get("offset", 0)
            if 0 <= position < len(wire["bits"]):
                literals[wire["bits"][position]] = int(literal)
    return literals


def _label(name: str, cell: dict[str, Any]) -> str:
    """Its label, or else its instance, file and line, as in ``bus.port.fifo:12``.

    Yosys starts an assertion where the statement before it ends, so the last line is the one to
    give. A flattened cell lists the places of its instances too.
    """
    if not cell["hide_name"]:
        return name
    made = _MADE_NAME.fullmatch(name)
    if not made:
        return ""
    last = re.search(rf":{made['line']}\.\d+-(\d+)\.", cell["attributes"].get("src", ""))
    instance = (made["instance"] or "").replace("\\", "")
    return f"{instance}{PurePath(made['file']).stem}:{last[1] if last else made['line']}"
