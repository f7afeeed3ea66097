from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option


@dataclass(frozen=True)
class Options:
    restarts: bool = option(True, "go on from rarely seen states, and not only from reset")
    repairs: int = option(2, "attempts a step to mend inputs that break a constraint", high=1000)
    probe_share: float = option(
        0.0, "share of a turn for short CDCL searches from reached states", high=0.95
    )
