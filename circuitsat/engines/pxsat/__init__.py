"""Local search on clauses with partition crossover (PXSAT), for SAT and MaxSAT."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.engines._interface import Engine, EngineSpec
from circuitsat.engines._options import option
from circuitsat.model.cnf import Cnf
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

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


def _lowering(source: Source, options: Options) -> View[Cnf]:
    from circuitsat.engines.pxsat.lowering import compact_cnf
    from circuitsat.transform.lowerings import as_cnf

    return source.view(compact_cnf if options.base == "auto" else as_cnf)


def _create(cnf: Cnf, options: Options, seed: int) -> Engine:
    from circuitsat.engines.pxsat.engine import Pxsat

    return Pxsat(cnf, options, seed)


ENGINE = EngineSpec(
    summary="local search on clauses with partition crossover; anytime MaxSAT",
    options=Options,
    lowering=_lowering,
    create=_create,
    optimises=True,
)
