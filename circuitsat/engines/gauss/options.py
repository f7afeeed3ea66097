from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option


@dataclass(frozen=True)
class Options:
    limit: float = option(
        0.5, "nominal seconds for elimination; a hundred times this if all constraints are XORs"
    )
    search: bool = option(True, "search the solutions of long XORs for one that suits the rest")
    cdcl: bool = option(True, "let a CDCL solver guide that search through an encoding")
