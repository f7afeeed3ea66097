"""Finds engines by name, importing only those that are asked for."""

from __future__ import annotations

import importlib
import os
from functools import cache

from circuitsat.engines._interface import EngineSpec
from circuitsat.engines._options import unknown


@cache
def engine_names() -> tuple[str, ...]:
    entries = os.listdir(os.path.dirname(__file__))
    names = (entry.removesuffix(".py") for entry in entries if not entry.startswith("_"))
    return tuple(sorted(name for name in names if name.isidentifier()))


def engine(name: str) -> EngineSpec:
    if name not in engine_names():
        raise unknown("engine", name, engine_names())
    spec: EngineSpec = importlib.import_module(f"circuitsat.engines.{name}").ENGINE
    return spec
