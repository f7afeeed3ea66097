"""A circuit-level SAT solver, model checker and preprocessing pipeline.

The names in ``__all__`` are the public API; the subpackages are private. Each name is imported
when it is first used, so that the command line can set NumPy up before it loads.
"""

from __future__ import annotations

import importlib
import sys
from types import ModuleType
from typing import TYPE_CHECKING

from circuitsat.support.version import VERSION

if TYPE_CHECKING:
    from circuitsat.api.apply import Transformed, apply
    from circuitsat.api.batch.call import batch
    from circuitsat.api.check import Judgement, check
    from circuitsat.api.convert import convert
    from circuitsat.api.inspect import inspect
    from circuitsat.api.interchange.py_aiger import to_aiger
    from circuitsat.api.interchange.py_eda import to_pyeda
    from circuitsat.api.interchange.py_sat import to_pysat
    from circuitsat.api.lift import lift
    from circuitsat.api.load import load
    from circuitsat.api.miter import miter
    from circuitsat.api.preprocess import preprocess
    from circuitsat.api.sample.call import Samples, sample
    from circuitsat.api.solve import solve
    from circuitsat.api.solver import Solver
    from circuitsat.api.synth import synth
    from circuitsat.api.verify.call import verify
    from circuitsat.api.verify.findings import Finding, Verification
    from circuitsat.model.builder import Builder, Signal
    from circuitsat.model.evidence import Status
    from circuitsat.model.instance import Instance
    from circuitsat.pipeline.conclusion import StageReport
    from circuitsat.pipeline.result import Progress, Result
    from circuitsat.support.errors import CircuitSatError, InputError, SolverError, UsageError

__version__ = VERSION
__all__ = [
    "Builder",
    "CircuitSatError",
    "Finding",
    "InputError",
    "Instance",
    "Judgement",
    "Progress",
    "Result",
    "Samples",
    "Signal",
    "Solver",
    "SolverError",
    "StageReport",
    "Status",
    "Transformed",
    "UsageError",
    "Verification",
    "apply",
    "batch",
    "check",
    "convert",
    "inspect",
    "lift",
    "load",
    "miter",
    "preprocess",
    "sample",
    "solve",
    "synth",
    "to_aiger",
    "to_pyeda",
    "to_pysat",
    "verify",
]
# Any other name is that of its own module in ``api``.
_HOMES = {
    "api.apply": ("Transformed", "apply"),
    "api.batch.call": ("batch",),
    "api.check": ("Judgement", "check"),
    "api.interchange.py_aiger": ("to_aiger",),
    "api.interchange.py_eda": ("to_pyeda",),
    "api.interchange.py_sat": ("to_pysat",),
    "api.sample.call": ("Samples", "sample"),
    "api.solver": ("Solver",),
    "api.verify.call": ("verify",),
    "api.verify.findings": ("Finding", "Verification"),
    "model.builder": ("Builder", "Signal"),
    "model.evidence": ("Status",),
    "model.instance": ("Instance",),
    "pipeline.conclusion": ("StageReport",),
    "pipeline.result": ("Progress", "Result"),
    "support.errors": ("CircuitSatError", "InputError", "SolverError", "UsageError"),
}


class _Package(ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        """Importing the subpackage ``check`` must not hide the call of that name."""
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __getattr__(self, name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'circuitsat' has no attribute {name!r}")
        home = next((home for home, names in _HOMES.items() if name in names), f"api.{name}")
        return getattr(importlib.import_module(f"circuitsat.{home}"), name)

    def __dir__(self) -> list[str]:
        return [*__all__, "__version__"]


sys.modules[__name__].__class__ = _Package
