"""CMCF-LS: local search over minterms that counts the votes of each variable's minority."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines._minterms.options import BlockOptions, lowering
from circuitsat.engines._options import option
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf


@dataclass(frozen=True)
class Options(BlockOptions):
    noise: float = option(0.3, "the probability of a random force move", high=1)


def _create(problem: Circuit | Cnf, options: Options, seed: int) -> Engine:
    from circuitsat.engines._minterms.engine import MintermEngine
    from circuitsat.engines._minterms.searches import PlainSearch

    return MintermEngine(
        problem, options, lambda blocks: PlainSearch(blocks, True, options.noise, seed)
    )


ENGINE = EngineSpec("local search over minterms, by MinVote", Options, lowering, _create)
