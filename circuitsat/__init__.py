"""A circuit-level SAT solver, bounded model checker and preprocessing pipeline.

The names in ``__all__`` are the public API; the subpackages are private. Each name is imported
when it is first used, so that the command line can set NumPy up before it loads.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from circuitsat.interop.py_aiger import to_aiger
    from circuitsat.interop.py_eda import to_pyeda
    from circuitsat.interop.py_sat import to_pysat
    from circuitsat.interop.steps import Transformed, apply
    from circuitsat.model.builder import Builder, Signal
    from circuitsat.model.errors import CircuitSatError, InputError, SolverError, UsageError
    from circuitsat.model.instance import Instance
    from circuitsat.model.result import Status
    from circuitsat.pipeline.report import Progress, Result, StageReport
    from circuitsat.pipeline.solve import load, solve
    from circuitsat.preprocessing.conversion import convert
    from circuitsat.preprocessing.inspection import inspect
    from circuitsat.preprocessing.lifting import lift
    from circuitsat.preprocessing.preprocess import preprocess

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
    "Transformed",
    "UsageError",
    "apply",
    "convert",
    "inspect",
    "lift",
    "load",
    "preprocess",
    "solve",
    "to_aiger",
    "to_pyeda",
    "to_pysat",
]
_HOMES = {
    "interop.py_aiger": ("to_aiger",),
    "interop.py_eda": ("to_pyeda",),
    "interop.py_sat": ("to_pysat",),
    "interop.steps": ("Transformed", "apply"),
    "model.builder": ("Builder", "Signal"),
    "model.errors": ("CircuitSatError", "InputError", "SolverError", "UsageError"),
    "model.instance": ("Instance",),
    "model.result": ("Status",),
    "pipeline.report": ("Progress", "Result", "StageReport"),
    "pipeline.solve": ("load", "solve"),
    "preprocessing.conversion": ("convert",),
    "preprocessing.inspection": ("inspect",),
    "preprocessing.lifting": ("lift",),
    "preprocessing.preprocess": ("preprocess",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"circuitsat.{home}"), name)
        raise AttributeError(f"module 'circuitsat' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
