"""A design that was made from Verilog, with the names of its signals."""

from __future__ import annotations

from dataclasses import dataclass, replace

from circuitsat.formats.aiger.symbol_map import render_map
from circuitsat.formats.aiger.symbols import signal_listing
from circuitsat.formats.answers.waves import Bus
from circuitsat.model.arrays import follow, ints
from circuitsat.model.design import Design
from circuitsat.model.instance import WordLevel
from circuitsat.transform.circuit.expand import Expander, expand_design


@dataclass(eq=False)
class Synthesised:
    top: str
    design: Design
    """Its outputs are among its named gates, since other tools would take them for properties."""
    signals: list[Bus]
    ports: set[str]
    """The inputs among the signals."""
    files: list[str]
    """All that were read: includes and memory contents too."""
    warnings: list[str]
    view: WordLevel | None

    def antecedents(self) -> Design | None:
        """The design with a bad state for the antecedent of each implication, if it has any."""
        return None

    def as_aiger(self, with_map: bool = True) -> tuple[Design, bytes]:
        """In two-input ANDs, numbered as its file will be; and the map of ``--symbols``."""
        design, built = expand_design(self.design, Expander(2, 0, keep_ite=False))
        numbers = design.circuit.own_literals
        leaves = ints([*design.inputs, *design.latches])
        numbers[leaves] = numbers[1 : len(leaves) + 1].copy()
        images = follow(numbers, built)
        outputs = dict(
            zip(
                self.design.symbols.gates,
                follow(images, ints(list(self.design.symbols.gates.values()))).tolist(),
                strict=True,
            )
        )
        lines = [f"module {self.top}", *signal_listing(outputs, design.circuit.num_nodes)]
        design = replace(design, comment="\n".join(lines))
        if not with_map:
            return design, b""
        table = images.tolist()
        moved = [
            bus._replace(literals=tuple(table[x >> 1] ^ x & 1 for x in bus.literals))
            for bus in self.signals
        ]
        return design, render_map(len(design.inputs), len(design.latches), moved, self.ports)
