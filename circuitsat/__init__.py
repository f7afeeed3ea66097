"""A circuit-level SAT solver, bounded model checker and preprocessing pipeline.

The names in ``__all__`` are the public API; the subpackages are private. Each name is imported
when it is first used, so that the command line can set NumPy up before it loads.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from circuitsat.model.builder import Builder, Signal
    from circuitsat.model.errors import CircuitSatError, InputError, SolverError, UsageError
    from circuitsat.model.instance import Instance
    from circuitsat.model.result import Status
    from circuitsat.pipeline.report import Progress, Result, StageReport
    from circuitsat.pipeline.solve import load, solve

__version__ = "0.1.0"
__all__ = [
    "Builder",
    "CircuitSatError",
    "InputError",
    "Instance",
    "Progress",
    "Result",
    "Signal",
    "SolverError",
    "StageReport",
    "Status",
    "UsageError",
    "load",
    "solve",
]
_HOMES = (
    "model.errors",
    "model.builder",
    "pipeline.report",
    "pipeline.solve",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home in _HOMES if name in __all__ else ():
            module = importlib.import_module(f"circuitsat.{home}")
            if hasattr(module, name):
                globals()[name] = getattr(module, name)
                return globals()[name]
        raise AttributeError(f"module 'circuitsat' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
