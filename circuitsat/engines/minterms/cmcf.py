"""CMCF-LS: local search over minterms that counts the votes of each variable's minority."""

from __future__ import annotations

from circuitsat.engines.interface import Engine
from circuitsat.engines.minterms.engine import MintermEngine, lower
from circuitsat.engines.minterms.options import CmcfOptions
from circuitsat.engines.minterms.searches import PlainSearch
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf

__all__ = ["create", "lower"]


def create(problem: Circuit | Cnf, options: CmcfOptions, seed: int) -> Engine:

    return MintermEngine(
        problem, options, lambda blocks: PlainSearch(blocks, True, options.noise, seed)
    )
