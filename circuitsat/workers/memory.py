"""Keeps a pool's workers within their memory."""

from __future__ import annotations

import contextlib
import ctypes
import gc
import time
from collections.abc import Mapping
from functools import cache

from circuitsat.workers.machine import resident_megabytes, usable_cores, usable_megabytes
from circuitsat.workers.pool import Limits, Lost

# Of what the machine allows: past the first a worker is asked to shrink, past the second it ends.
_CROWDED, _MOST = 0.5, 0.75
# The first, as a share of a limit that the user has set.
_CROWDED_OF_LIMIT = 0.75
_SECONDS_BETWEEN_LOOKS = 0.1


class MemoryGuard:
    """A limit of the user's is for each worker. Without one, the largest worker gives way."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._due = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        self.crowded: set[int] = set()
        self._megabytes, self._cores = cache(usable_megabytes), cache(usable_cores)

    def look(self, pids: Mapping[int, int]) -> dict[int, Lost]:
        """The workers that must end."""
        limit = self._limits.megabytes
        if not (pids and (limit or time.monotonic() > self._due)):
            return {}
        self._due = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        sizes = {number: resident_megabytes(pid) for number, pid in pids.items()}
        if limit:
            self.crowded = {n for n, size in sizes.items() if size > _CROWDED_OF_LIMIT * limit}
            lost = Lost(f"it exceeded the memory limit of {limit:g} MB", "memory")
            return {number: lost for number, size in sizes.items() if size > limit}
        total, largest = sum(sizes.values()), max(sizes, key=sizes.__getitem__)
        part = min(len(sizes) / self._cores(), 1) if self._limits.shares_machine else 1
        self.crowded = {largest} if total > _CROWDED * part * self._megabytes() else set()
        if total <= _MOST * self._megabytes():
            return {}
        cause = f"the run exceeded {_MOST:.0%} of the {self._megabytes():.0f} MB that it may use"
        return {largest: Lost(f"{cause}; --memory sets another limit", "memory")}


def give_memory_back() -> None:
    """To the system, which glibc would not do for what lies within its heap."""
    gc.collect()
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
