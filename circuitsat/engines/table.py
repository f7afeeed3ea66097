"""The table of engines. It imports an engine only when that is asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING

from circuitsat.engines import options
from circuitsat.support.options import Options, unknown

if TYPE_CHECKING:
    from circuitsat.engines.interface import Engine
    from circuitsat.engines.ledger import Ledger
    from circuitsat.model.design import Design
    from circuitsat.transform.objective.scored import Scored
    from circuitsat.transform.source import Combinational, Source
    from circuitsat.transform.view import View


@dataclass(frozen=True)
class EngineSpec:
    """The problems that an engine takes, each with the module below ``engines`` that takes it."""

    summary: str
    options: type[Options]
    combinational: str | None = None
    """It has ``lower(source, options)``, which picks a representation, and ``create(that,
    options, seed)``. Without it, the default ``cdcl`` stands in for the engine."""
    sequential: str | None = None
    """It has ``create(design, options, seed, ledger)``. Without it, the engine gets unrollings."""
    takes_many: bool = False
    """Without it, the design has one property: that any of a group fails."""
    liveness: str | None = None
    """It has ``create(design, options, seed)``, for a design whose properties must all recur.
    Without it, the engine looks for a bad state that closes a fair loop."""
    objective: str | None = None
    """The class in ``objective.stages`` for a weighted problem that has a circuit, unless the
    options ask for a method on clauses."""
    optimises: bool = False
    """Without it, the engine sees the hard part of a weighted problem, or else all as hard."""
    proves: bool = False
    """It can give evidence of ``unsat``."""
    reduces: bool = False
    """On a design, it does so for all workers."""
    milestones: tuple[str, ...] = ()
    """On a design, the statistics that change for as long as it gets anywhere."""
    longest_turn: float = math.inf
    """A longer one is cut up, so that it hears what the other workers have found."""
    setup_factor: float = 0
    """If setting it up costs far more than others, by how much: for a circuit, or a window."""
    ignores_reductions: bool = False
    """It works on the original problem, and goes on when another stage finds a simpler one."""
    helped_by: str | None = None
    """The engine that ``--engines`` runs beside it unasked, on a small share."""
    variant_of: str | None = None
    """Users cannot choose a variant, and its answers are credited to this engine."""

    def lowering(self, source: Source, options: Options) -> View[Combinational]:
        if self.combinational is None:
            return _CDCL.lowering(source, _CDCL.options())
        return import_module(f"{__package__}.{self.combinational}").lower(source, options)

    def create(self, problem: Combinational, options: Options, seed: int) -> Engine:
        if self.combinational is None:
            return _CDCL.create(problem, _CDCL.options(), seed)
        return import_module(f"{__package__}.{self.combinational}").create(problem, options, seed)

    def create_sequential(
        self, design: Design, options: Options, seed: int, ledger: Ledger
    ) -> Engine:
        module = import_module(f"{__package__}.{self.sequential}")
        return module.create(design, options, seed, ledger)

    def create_objective(self, scored: Scored, options: Options, seed: int) -> Engine:
        stages = import_module(f"{__package__}.objective.stages")
        return getattr(stages, str(self.objective))(scored, options, seed)

    def create_liveness(self, design: Design, options: Options, seed: int) -> Engine:
        return import_module(f"{__package__}.{self.liveness}").create(design, options, seed)


PROVER = "cdcl-proof"
_CDCL = EngineSpec(
    "complete search with CaDiCaL and Kissat; like bmc on designs",
    options.CdclOptions,
    combinational="cdcl.engine",
    sequential="bmc.engine",
    takes_many=True,
    milestones=("frame",),
    setup_factor=15,
    optimises=True,
)
ENGINES = {
    "algebra": EngineSpec(
        "merges words that are equal by arithmetic, such as products, for all later stages",
        options.AlgebraOptions,
        combinational="algebra.engine",
        ignores_reductions=True,
    ),
    "bcsls": EngineSpec(
        "local search that justifies gates, on the circuit itself",
        options.BcslsOptions,
        combinational="bcsls.engine",
        objective="Improving",
    ),
    "bmc": replace(_CDCL, summary="bounded model checking on designs; plain CDCL on anything else"),
    "cdcl": _CDCL,
    PROVER: EngineSpec(
        "CaDiCaL on the clauses as they were read, with a DRAT proof",
        options.CdclOptions,
        combinational="cdcl.prover",
        proves=True,
        ignores_reductions=True,
        variant_of="cdcl",
    ),
    "cls": EngineSpec(
        "continuous local search on hybrid constraints",
        options.ClsOptions,
        combinational="cls.engine",
        objective="Descending",
        setup_factor=100,
        optimises=True,
    ),
    "cmcf": EngineSpec(
        "local search over minterms, by MinVote",
        options.CmcfOptions,
        combinational="minterms.engine",
    ),
    "explore": EngineSpec(
        "visits a design's states one by one, the most novel first; plain CDCL on anything else",
        options.ExploreOptions,
        sequential="explore.engine",
        milestones=("novel",),
    ),
    "gauss": EngineSpec(
        "Gaussian elimination and information-set search on XORs",
        options.GaussOptions,
        combinational="gauss.engine",
        optimises=True,
    ),
    "gforce": EngineSpec(
        "local search over minterms, by EdgeCount",
        options.GforceOptions,
        combinational="minterms.engine",
    ),
    "ic3": EngineSpec(
        "IC3 on designs, which proves or refutes them; plain CDCL on anything else",
        options.Ic3Options,
        sequential="ic3.engine",
        helped_by="sweep",
        milestones=("frame", "lemmas"),
        longest_turn=0.05,
        proves=True,
    ),
    "induction": EngineSpec(
        "k-induction on designs; plain CDCL on anything else",
        options.InductionOptions,
        sequential="induction.engine",
        takes_many=True,
        milestones=("k",),
        proves=True,
    ),
    "klive": EngineSpec(
        "k-liveness on justice properties; like ic3 on anything else",
        options.Ic3Options,
        sequential="ic3.engine",
        liveness="liveness.klive",
        proves=True,
    ),
    "propagate": EngineSpec(
        "finds values and equivalences over blocks of minterms, for all later stages",
        options.BlockOptions,
        combinational="minterms.engine",
    ),
    "pxsat": EngineSpec(
        "local search on clauses with partition crossover; anytime MaxSAT",
        options.PxsatOptions,
        combinational="pxsat.engine",
        objective="Recombining",
        optimises=True,
    ),
    "simulate": EngineSpec(
        "random simulation, 512 runs at a time, that honours constraints",
        options.SimulateOptions,
        combinational="simulate.combinational",
        sequential="simulate.search",
        takes_many=True,
        milestones=("discoveries", "deepest"),
    ),
    "sweep": EngineSpec(
        "SAT sweeping: merges equal nodes and latches, for all later stages",
        options.SweepOptions,
        combinational="sweep.engine",
        sequential="sweep.designs",
        takes_many=True,
        milestones=("merged", "gates"),
        reduces=True,
        proves=True,
    ),
}


def engine_names() -> tuple[str, ...]:
    """Those that users can choose."""
    return tuple(name for name, spec in ENGINES.items() if spec.variant_of is None)


def engine(name: str) -> EngineSpec:
    if name not in engine_names():
        raise unknown("engine", name, engine_names())
    return ENGINES[name]
