"""Reads the objects of py-aiger, PyEDA and PySAT. A library is imported when it is needed."""

from __future__ import annotations

import importlib

from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError
from circuitsat.support.options import is_collection

# Each module has ``adopt(object) -> Instance``.
_MODULES = {"aiger": "py_aiger", "aiger_bv": "py_aiger", "pyeda": "py_eda", "pysat": "py_sat"}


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
