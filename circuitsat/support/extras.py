"""Imports what an optional extra provides, or says in one line how to install it."""

import importlib
from types import ModuleType

from circuitsat.support.errors import UsageError


def require(module: str, extra: str, feature: str) -> ModuleType:
    """The module, which ``feature`` needs and the extra of this name installs."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise UsageError(f"{feature} needs {package}: pip install 'circuitsat[{extra}]'") from None
