"""Gaussian elimination on a problem's XORs, and information-set search among their solutions."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines._options import option
from circuitsat.model.circuit import Circuit
from circuitsat.transform.lowerings import as_circuit
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View


@dataclass(frozen=True)
class Options:
    limit: float = option(
        0.5, "nominal seconds for elimination; a hundred times this if all constraints are XORs"
    )
    search: bool = option(True, "search the solutions of long XORs for one that suits the rest")


def _lower(source: Source, _: Options) -> View[Combinational]:
    """The problem keeps its form, so that later stages lose no structure if it is reduced."""
    if isinstance(source.base.representation, Circuit):
        return source.view(as_circuit)
    return source.base


def _create(problem: Combinational, options: Options, seed: int) -> Engine:
    from circuitsat.engines.gauss.stage import GaussStage

    return GaussStage(problem, options, seed)


ENGINE = EngineSpec(
    "Gaussian elimination and information-set search on XORs",
    Options,
    _lower,
    _create,
    optimises=True,
)
