"""Continuous local search on hybrid constraints: FourierSAT, GradSAT and FastFourierSAT."""

from __future__ import annotations

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines.cls.options import Options
from circuitsat.model.hybrid import Hybrid
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


def _lower(source: Source, _: Options) -> View[Hybrid]:
    from circuitsat.transform.hybrid.lower import as_hybrid

    return source.view(as_hybrid)


def _create(hybrid: Hybrid, options: Options, seed: int) -> Engine:
    from circuitsat.engines.cls.search import ContinuousSearch

    return ContinuousSearch(hybrid, options, seed)


ENGINE = EngineSpec(
    "continuous local search on hybrid constraints", Options, _lower, _create, optimises=True
)
