"""The options and the lowering of every engine that works on blocks."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.engines._options import option
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.transform.discrete import discrete
from circuitsat.transform.lowerings import as_circuit
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


@dataclass(frozen=True)
class BlockOptions:
    partition: str = option(
        "structure",
        "group clauses by gates and shared variables, or as they come",
        choices=("structure", "consecutive"),
    )
    split: bool = option(False, "split clauses of over 6 literals; consecutive always does")

    @property
    def splits(self) -> bool:
        return self.split or self.partition == "consecutive"


def lowering(source: Source, _: BlockOptions) -> View[Circuit | Cnf]:
    """A formula stays one and a circuit too, so that a reduction keeps the structure of either."""
    view = source.view(discrete)
    return view if isinstance(view.representation, Cnf) else source.view(as_circuit)
