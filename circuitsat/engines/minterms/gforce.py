"""Gforce: local search over the minterm interaction graph, which counts violated edges."""

from __future__ import annotations

from circuitsat.engines.interface import Engine
from circuitsat.engines.minterms.engine import MintermEngine, lower
from circuitsat.engines.minterms.options import GforceOptions
from circuitsat.engines.minterms.searches import MintermSearch, PlainSearch, WeightedSearch
from circuitsat.model.blocks import Blocks
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf

__all__ = ["create", "lower"]


def create(problem: Circuit | Cnf, options: GforceOptions, seed: int) -> Engine:

    def make_search(blocks: Blocks) -> MintermSearch:
        if options.variant == "paper":
            return PlainSearch(blocks, False, options.noise, seed)
        return WeightedSearch(blocks, options.weight, options.probing, seed)

    return MintermEngine(problem, options, make_search)
