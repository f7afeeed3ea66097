"""Chooses a back end, so that one process owns a machine's accelerators and the rest keep off.

JAX takes seconds to import and takes memory on every device that it sees, so the owner is settled
before that. A claim is a name in Linux's abstract socket namespace, which nobody connects to: it
needs no file, and ends with its process.
"""

from __future__ import annotations

import importlib.util
import os
import socket
from collections.abc import Callable
from contextlib import ExitStack
from typing import TypeVar

from circuitsat.engines.interface import WARNING, Stats
from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.descent import Backend
from circuitsat.engines.relaxation.terms import Objective

T = TypeVar("T")
_PLUGINS = ("jax_plugins", "libtpu")
_MOST_DEVICES = 16
_LONGEST_NAME, _LONGEST_CAUSE = 100, 200
# Both go by process, since a forked worker has no share in its parent's devices.
_claims: dict[int, ExitStack] = {}
_faults: dict[int, str] = {}


def choose_backend(objective: Objective, name: str) -> Backend:
    def on_jax() -> Backend:
        from circuitsat.engines.relaxation.jax_backend import JaxBackend

        return JaxBackend(objective)

    return chosen(name, on_jax) or CpuBackend(objective)


def chosen(name: str, on_jax: Callable[[], T]) -> T | None:
    """``None`` stands for the CPU."""
    has_plugin = name != "cpu" and any(map(importlib.util.find_spec, _PLUGINS))
    if has_plugin and not owns_devices():
        return None
    if name == "jax":
        return on_jax()
    if has_plugin and fault() is None:
        try:
            from circuitsat.engines.relaxation.jax_backend import require_accelerator

            require_accelerator()
            return on_jax()
        except Exception as error:
            give_up(error)
    return None


def give_up(error: Exception) -> None:
    """From now on ``auto`` means the CPU in this process."""
    cause = " ".join(str(error).split())[:_LONGEST_CAUSE] or type(error).__name__
    _faults[os.getpid()] = f"the accelerator cannot be used, so the CPU takes over: {cause}"


def fault() -> str | None:
    return _faults.get(os.getpid())


def warning() -> Stats:
    return {WARNING: text} if (text := fault()) else {}


def owns_devices() -> bool:
    """All that this process can see, or none. Slurm numbers each job's devices from 0."""
    if os.getpid() in _claims:
        return True
    listed = os.environ.get("CUDA_VISIBLE_DEVICES")
    devices = map(str, range(_MOST_DEVICES)) if listed is None else listed.split(",")
    with ExitStack() as claims:
        for device in sorted({device.strip() for device in devices}):
            name = f"\0circuitsat {os.environ.get('SLURM_JOB_ID', '')} {device}"
            try:
                claims.enter_context(socket.socket(socket.AF_UNIX)).bind(name[:_LONGEST_NAME])
            except OSError:
                return False
        _claims[os.getpid()] = claims.pop_all()
    return True
