from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option


@dataclass(frozen=True)
class Options:
    variant: str = option(
        "propagate",
        "the paper's frontier search, or justification with forward propagation",
        choices=("propagate", "paper"),
    )
    pick: str = option(
        "alternate",
        "which unjustified gate the propagating variant takes; alternate changes each try",
        choices=("alternate", "uniform", "deepest"),
    )
    noise: float = option(
        -1.0, "least probability of a random move; negative for the variant's own", low=-1, high=1
    )
    adaptive: bool = option(True, "propagate: raise the noise while the search stagnates")
    restart: float = option(1.0, "moves a gate in the shortest try; 0 for no restarts")
