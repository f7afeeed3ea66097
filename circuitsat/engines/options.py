"""The options of all engines."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import RETIRED, option
from circuitsat.transform.sweep.limits import CONFLICTS, DEPTH

LIBRARY_OPTIMISERS = ("slsqp", "mma", "cg", "bfgs")
GENERALISATIONS = ("plain", "ctg", "extended", "dynamic")
BASES = ("walksat", "probsat", "adaptg2wsat", "sparrow", "transfer", "weighting", "anneal")


@dataclass(frozen=True)
class BcslsOptions:
    variant: str = option(
        "propagate",
        "the paper's frontier search, or justification with forward propagation",
        choices=("propagate", "paper"),
    )
    pick: str = option(
        "alternate",
        "which unjustified gate the propagating variant takes; alternate changes each try",
        choices=("alternate", "uniform", "deepest"),
    )
    noise: float = option(
        -1.0, "least probability of a random move; negative for the variant's own", low=-1, high=1
    )
    adaptive: bool = option(True, "propagate: raise the noise while the search stagnates")
    restart: float = option(1.0, "moves a gate in the shortest try; 0 for no restarts")

    @property
    def suits_gates(self) -> bool:
        return self.variant == "propagate"


@dataclass(frozen=True)
class CdclOptions:
    solver: str = option(
        "auto",
        "for formulas; auto takes Kissat if the stage has its worker to itself",
        choices=("auto", "cadical", "kissat"),
    )
    unrolling: str = option(
        "incremental",
        "for designs: frame by frame on CaDiCaL, or many frames at once on a fresh Kissat",
        choices=("incremental", "jump"),
    )
    cut_size: int = option(6, "most inputs of a function in a circuit's CNF; 0 for gates", high=6)
    hint_share: float = option(
        0.2, "for formulas: share of a turn that follows the pseudo-backbone", high=1
    )
    agreement: float = option(0.7, "least probability of a hinted literal", low=0.5, high=1)

    @property
    def width(self) -> int:
        return max(self.cut_size, 3)


@dataclass(frozen=True)
class ClsOptions:
    gradient: str = option(
        "auto",
        "how to differentiate; auto takes the cheapest way for each constraint",
        choices=("auto", "walsh", "fft", "bdd"),
    )
    node_limit: int = option(5000, "BDD nodes for one constraint; a hundred times this for all")
    backend: str = option(
        "auto", "auto takes jax if it has a GPU or TPU, else cpu", choices=("auto", "jax", "cpu")
    )
    batch: int = option(0, "starting points at a time, as memory allows; 0 to suit the back end")
    optimiser: str = option(
        "pgd",
        "projected gradient descent, a library's method, or those four in turn",
        choices=("pgd", *LIBRARY_OPTIMISERS, "portfolio"),
    )
    steps: int = option(60, "most evaluations in one descent", low=1)
    escape: str = option("noise", RETIRED, choices=("noise", "hessian"))
    weighting: str = option(
        "erwa",
        "how hard constraints' weights adapt between descents",
        choices=("erwa", "gradsat", "length", "none"),
    )
    decay: float = option(0.4, "erwa: the share of the latest descent in a weight", high=1)
    factor: float = option(2.0, "gradsat: r, by which violated weights grow", low=1, high=100)
    trials: int = option(8, "gradsat: T, descents from each starting point", low=1, high=64)
    rephasing: str = option(
        "auto",
        "cycle of Random, Original and Flipped starts; auto is rf with soft constraints, else rof",
        choices=("auto", "rof", "rf", "r"),
    )
    spread: float = option(
        0.3, "width of the central cube from which random starts are drawn; 1 for all", high=1
    )
    polish: float = option(6.0, "effort on discrete search for each unit on descent", high=1000)
    gauss: bool = option(True, "decode rounded points to solutions of the long XORs")
    cdcl: bool = option(True, "let a CDCL solver guide that decoding through an encoding")

    @property
    def suits_gates(self) -> bool:
        return self.optimiser == "pgd" and self.gradient in ("auto", "bdd")


@dataclass(frozen=True)
class GaussOptions:
    limit: float = option(
        0.5, "nominal seconds for elimination; a hundred times this if all constraints are XORs"
    )
    search: bool = option(True, "search the solutions of long XORs for one that suits the rest")
    cdcl: bool = option(True, "let a CDCL solver guide that search through an encoding")


@dataclass(frozen=True)
class Ic3Options:
    generalisation: str = option(
        "ctg",
        "whether to block the states that keep a literal from being dropped, and how far back",
        choices=GENERALISATIONS,
    )
    abstraction: bool = option(False, "free all latches and constraints until they are needed")
    signals: bool = option(False, "let gates that depend on no input stand in lemmas")


@dataclass(frozen=True)
class InductionOptions:
    simple_path: bool = option(True, RETIRED)


@dataclass(frozen=True)
class BlockOptions:
    partition: str = option(
        "structure",
        "group clauses by gates and shared variables, or as they come",
        choices=("structure", "consecutive"),
    )
    split: bool = option(False, "split clauses of over 6 literals; consecutive always does")


@dataclass(frozen=True)
class CmcfOptions(BlockOptions):
    noise: float = option(0.3, "the probability of a random force move", high=1)


@dataclass(frozen=True)
class GforceOptions(BlockOptions):
    variant: str = option(
        "weighted", "with edge weights and probes, or as published", choices=("weighted", "paper")
    )
    noise: float = option(0.3, "paper: the probability of a random force move", high=1)
    weight: float = option(1.0, "weighted: the mean added weight at which weights decay", low=0.01)
    probing: float = option(0.6, "weighted: the share of work that builds starting points", high=1)


@dataclass(frozen=True)
class PxsatOptions:
    base: str = option(
        "auto",
        "the local search; auto chooses from the formula and from progress",
        choices=("auto", *BASES),
    )
    crossover: bool = option(True, "recombine with the best assignment when the search stagnates")
    alpha: float = option(
        0.0, "flips a variable without improvement before a crossover; 0 tunes it during the run"
    )

    @property
    def suits_gates(self) -> bool:
        return self.base == "auto"


@dataclass(frozen=True)
class SimulateOptions:
    restarts: bool = option(True, "go on from rarely seen states, and not only from reset")
    repairs: int = option(2, "attempts a step to mend inputs that break a constraint", high=1000)
    probe_share: float = option(
        0.0, "share of a turn for short CDCL searches from reached states", high=0.95
    )


@dataclass(frozen=True)
class SweepOptions:
    conflicts: int = option(CONFLICTS, "limit for each proof in the first pass", low=1)
    depth: int = option(
        DEPTH, "designs: the deepest induction that proves signals equal", low=1, high=64
    )
    pairs: bool = option(False, "designs: persist on hard equalities and retime, as a miter needs")
    least_gain: float = option(
        0.03, "share of the nodes that must go before the other stages start again", high=1
    )


@dataclass(frozen=True)
class AlgebraOptions:
    """It has none."""


@dataclass(frozen=True)
class ExploreOptions:
    """It has none."""
