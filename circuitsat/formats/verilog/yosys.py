"""Runs Yosys on some sources, and collects the files that its script writes."""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from circuitsat.support.errors import CircuitSatError, InputError


class Products(NamedTuple):
    files: Mapping[str, bytes]
    sources: list[str]
    """Every file that Yosys read: includes and memory contents too."""
    warnings: list[str]

    def lines(self, name: str) -> list[str]:
        return [line.strip() for line in _text(self.files[name]).splitlines() if line.strip()]


class Yosys(NamedTuple):
    sources: Sequence[str]
    flags: str = ""
    """For ``read_verilog``."""
    command: Sequence[str] = ("yosys",)

    def run(self, steps: Sequence[str | tuple[str, ...]]) -> Products:
        """A step is a line of script, or a tuple of one and the names of the files that it writes.

        Those stand in it as ``{}``. They have no name on disk, so nothing can be left behind.
        """
        names = ["read", *(name for step in steps if isinstance(step, tuple) for name in step[1:])]
        with contextlib.ExitStack() as stack:
            try:
                files = {name: stack.enter_context(tempfile.TemporaryFile()) for name in names}
                paths = {name: f"/dev/fd/{file.fileno()}" for name, file in files.items()}
                done = subprocess.run(
                    self._words(steps, paths),
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    pass_fds=[file.fileno() for file in files.values()],
                )
            except OSError as error:
                raise CircuitSatError(f"cannot run {self.command[0]}: {error.strerror}") from None
            written = {name: file.read() for name, file in files.items()}
        log = _text(done.stdout).splitlines()
        if done.returncode:
            errors = [line for line in log if "ERROR: " in line] or log[-1:]
            cause = errors[0].replace("ERROR: ", "") if errors else f"exit code {done.returncode}"
            raise InputError(f"yosys: {cause}")
        warnings = [f"yosys: {line.replace('Warning: ', '')}" for line in log if line.strip()]
        read = [path for path in _prerequisites(written["read"]) if path not in paths.values()]
        return Products(written, read, warnings)

    def _words(self, steps: Sequence[str | tuple[str, ...]], paths: Mapping[str, str]) -> list[str]:
        words = [*self.command, "-q", "-E", paths["read"]]
        words += ["-f", f"verilog -formal -sv {self.flags}".strip()]
        for step in steps:
            is_plain = isinstance(step, str)
            words += ["-p", str(step) if is_plain else step[0].format(*map(paths.get, step[1:]))]
        return words + [os.path.join(os.curdir, source) for source in self.sources]


def _text(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def _prerequisites(rule: bytes) -> list[str]:
    """From the one line that ``-E`` writes, in which only spaces are escaped."""
    listed = os.fsdecode(rule).rstrip("\n").partition(": ")[2]
    return [word.replace("\\ ", " ") for word in re.split(r"(?<!\\) ", listed) if word]
