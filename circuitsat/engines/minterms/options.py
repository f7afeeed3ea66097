"""The options of the engines that work on blocks."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option


@dataclass(frozen=True)
class BlockOptions:
    partition: str = option(
        "structure",
        "group clauses by gates and shared variables, or as they come",
        choices=("structure", "consecutive"),
    )
    split: bool = option(False, "split clauses of over 6 literals; consecutive always does")


@dataclass(frozen=True)
class CmcfOptions(BlockOptions):
    noise: float = option(0.3, "the probability of a random force move", high=1)


@dataclass(frozen=True)
class GforceOptions(BlockOptions):
    variant: str = option(
        "weighted", "with edge weights and probes, or as published", choices=("weighted", "paper")
    )
    noise: float = option(0.3, "paper: the probability of a random force move", high=1)
    weight: float = option(1.0, "weighted: the mean added weight at which weights decay", low=0.01)
    probing: float = option(0.6, "weighted: the share of work that builds starting points", high=1)
