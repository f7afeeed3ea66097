"""Reads the objects of py-aiger, PyEDA and PySAT. A library is imported when it is needed."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping

from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError

# Each module has ``adopt(object) -> Instance``.
_MODULES = {"aiger": "py_aiger", "aiger_bv": "py_aiger", "pyeda": "py_eda", "pysat": "py_sat"}


def is_collection(source: object) -> bool:
    """Whether it can hold clauses or literals. A text or a mapping would give something else."""
    return isinstance(source, Iterable) and not isinstance(
        source, str | bytes | bytearray | Mapping
    )


def adopt(source: object) -> Instance:
    """An object is known by the package that its class, or a base class, comes from."""
    packages = [kind.__module__.partition(".")[0] for kind in type(source).__mro__]
    if is_collection(source):
        packages.append("pysat")
    for package in packages:
        if package in _MODULES:
            return importlib.import_module(f"{__name__}.{_MODULES[package]}").adopt(source)
    raise InputError(
        f"cannot load an object of type {type(source).__name__}; give a path, bytes, a file, a "
        "Builder, a list of clauses, or a py-aiger, PyEDA or PySAT object"
    )
