from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option


@dataclass(frozen=True)
class Options:
    solver: str = option(
        "auto",
        "for formulas; auto takes Kissat if the stage has its worker to itself",
        choices=("auto", "cadical", "kissat"),
    )
    unrolling: str = option(
        "incremental",
        "for designs: frame by frame on CaDiCaL, or many frames at once on a fresh Kissat",
        choices=("incremental", "jump"),
    )
    cut_size: int = option(6, "most inputs of a function in a circuit's CNF; 0 for gates", high=6)
    hint_share: float = option(0.2, "share of a turn that follows the pseudo-backbone", high=1)
    agreement: float = option(0.7, "least probability of a hinted literal", low=0.5, high=1)

    @property
    def width(self) -> int:
        return max(self.cut_size, 3)
