from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option


@dataclass(frozen=True)
class Options:
    simple_path: bool = option(True, "require the states of the step case to differ")
