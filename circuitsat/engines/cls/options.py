"""The options of the engine ``cls``."""

from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option

LIBRARY_OPTIMISERS = ("slsqp", "mma", "cg", "bfgs")


@dataclass(frozen=True)
class Options:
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
    escape: str = option(
        "noise",
        "the way out of a saddle point; noise is for pgd alone",
        choices=("noise", "hessian"),
    )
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
