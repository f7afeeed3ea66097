"""Constraint propagation over minterms, as a stage of its own."""

from __future__ import annotations

from circuitsat.engines.interface import Engine
from circuitsat.engines.minterms.engine import Propagation, lower
from circuitsat.engines.minterms.options import BlockOptions
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf

__all__ = ["create", "lower"]


def create(problem: Circuit | Cnf, options: BlockOptions, seed: int) -> Engine:

    return Propagation(problem, options)
