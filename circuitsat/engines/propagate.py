"""Constraint propagation over minterms, as a stage of its own."""

from __future__ import annotations

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines._minterms.options import BlockOptions, lowering
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf


def _create(problem: Circuit | Cnf, options: BlockOptions, seed: int) -> Engine:
    from circuitsat.engines._minterms.engine import Propagation

    return Propagation(problem, options)


ENGINE = EngineSpec(
    "finds values and equivalences over blocks of minterms, for all later stages",
    BlockOptions,
    lowering,
    _create,
)
