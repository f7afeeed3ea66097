"""Choose between the portable and the AVX2 build of a vector kernel."""

import importlib
import importlib.util
import os
from types import ModuleType

from numpy._core._multiarray_umath import __cpu_features__  # type: ignore[import-not-found]


def vector_kernel(name: str) -> ModuleType:
    """Import the fastest build of kernel module ``name`` that this CPU can run.

    ``CIRCUITSAT_PORTABLE=1`` in the environment forces the portable one.
    """
    usable = all(__cpu_features__.get(feature) for feature in ("AVX2", "FMA3", "POPCNT"))
    forced = os.environ.get("CIRCUITSAT_PORTABLE") == "1"
    if usable and not forced and importlib.util.find_spec(f"{name}_avx2"):
        name += "_avx2"
    return importlib.import_module(name)
