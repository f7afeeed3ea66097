"""Gforce: local search over the minterm interaction graph, which counts violated edges."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines._minterms.options import BlockOptions, lowering
from circuitsat.engines._options import option
from circuitsat.model.blocks import Blocks
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf


@dataclass(frozen=True)
class Options(BlockOptions):
    variant: str = option(
        "weighted", "with edge weights and probes, or as published", choices=("weighted", "paper")
    )
    noise: float = option(0.3, "paper: the probability of a random force move", high=1)
    weight: float = option(1.0, "weighted: the mean added weight at which weights decay", low=0.01)
    probing: float = option(0.6, "weighted: the share of work that builds starting points", high=1)


def _create(problem: Circuit | Cnf, options: Options, seed: int) -> Engine:
    from circuitsat.engines._minterms.engine import MintermEngine
    from circuitsat.engines._minterms.searches import PlainSearch, Search, WeightedSearch

    def make_search(blocks: Blocks) -> Search:
        if options.variant == "paper":
            return PlainSearch(blocks, False, options.noise, seed)
        return WeightedSearch(blocks, options.weight, options.probing, seed)

    return MintermEngine(problem, options, make_search)


ENGINE = EngineSpec("local search over minterms, by EdgeCount", Options, lowering, _create)
