from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option
from circuitsat.transform.sweep.limits import CONFLICTS, DEPTH


@dataclass(frozen=True)
class Options:
    conflicts: int = option(CONFLICTS, "limit for each proof in the first pass", low=1)
    depth: int = option(
        DEPTH, "designs: the deepest induction that proves signals equal", low=1, high=64
    )
    least_gain: float = option(
        0.03, "share of the nodes that must go before the other stages start again", high=1
    )
