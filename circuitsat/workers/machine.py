"""The cores and memory that this process may use, by the machine, its control groups and Slurm."""

from __future__ import annotations

import contextlib
import math
import os
import re
from collections.abc import Iterator

_PROC = "/proc/self"
_MEGABYTE = 2**20


def usable_cores() -> int:
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits: list[float] = [own, *_slurm("CPUS_PER_TASK", "CPUS_ON_NODE")]
    for folder in _groups("cpu"):
        words = _words(folder, "cpu.max") or _words(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        with contextlib.suppress(ValueError, ZeroDivisionError):
            quota, period = map(int, words)
            limits.append(quota / period)
    return math.ceil(min(limit for limit in limits if limit > 0))


def usable_megabytes() -> float:
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / _MEGABYTE]
    limits += _slurm("MEM_PER_NODE")
    limits += [each * cores for each in _slurm("MEM_PER_CPU") for cores in _slurm("CPUS_ON_NODE")]
    for folder in _groups("memory"):
        words = _words(folder, "memory.max", "memory.high", "memory.limit_in_bytes")
        limits += [int(word) / _MEGABYTE for word in words if word.isdecimal()]
    return min(limit for limit in limits if limit > 0)


def resident_megabytes(pid: int) -> float:
    """0 if the process is gone."""
    if not os.path.exists(_PROC):
        import subprocess

        command = ["ps", "-o", "rss=", "-p", str(pid)]
        return int(subprocess.run(command, capture_output=True).stdout or 0) / 1024
    pages = _words(f"/proc/{pid}", "statm")[1:2]
    return sum(map(int, pages)) * os.sysconf("SC_PAGE_SIZE") / _MEGABYTE


def _slurm(*names: str) -> list[int]:
    """The first of these variables that is set."""
    values = (os.environ.get(f"SLURM_{name}", "") for name in names)
    return [int(value) for value in values if value.isdecimal()][:1]


def _groups(controller: str) -> Iterator[str]:
    """The folders of this process's group and of those around it, in version 1 and 2."""
    paths: dict[str, str] = {}
    for line in _lines(_PROC, "cgroup"):
        _, controllers, path = line.split(":", 2)
        paths |= dict.fromkeys(controllers.split(","), path)
    for line in _lines(_PROC, "mountinfo"):
        mount, _, system = (part.split() for part in line.partition(" - "))
        is_own = system[0] == "cgroup" and controller in system[-1].split(",")
        is_usable = is_own or system[0] == "cgroup2"
        if is_usable and (path := paths.get(controller if is_own else "", "")):
            root, folder = map(_unescaped, mount[3:5])
            steps = os.path.relpath(path, root).split("/")
            for count in range(1 if ".." in steps else len(steps) + 1):
                yield os.path.join(folder, *steps[:count])


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _words(folder: str, *names: str) -> list[str]:
    return [word for name in names for line in _lines(folder, name) for word in line.split()]


def _lines(folder: str, name: str) -> list[str]:
    """None if there is no such file."""
    with contextlib.suppress(OSError), open(os.path.join(folder, name), "rb") as file:
        return [os.fsdecode(line) for line in file.read().splitlines()]
    return []
