from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option

BASES = ("walksat", "probsat", "adaptg2wsat", "sparrow", "transfer", "weighting", "anneal")


@dataclass(frozen=True)
class Options:
    base: str = option(
        "auto",
        "the local search; auto chooses from the formula and from progress",
        choices=("auto", *BASES),
    )
    crossover: bool = option(True, "recombine with the best assignment when the search stagnates")
    alpha: float = option(
        0.0, "flips a variable without improvement before a crossover; 0 tunes it during the run"
    )
