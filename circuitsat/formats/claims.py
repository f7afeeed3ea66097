"""Keeps an output from overwriting an input or another output, under whatever names."""

from __future__ import annotations

import os
from collections.abc import Iterable

from circuitsat.formats.faults import printable
from circuitsat.model.errors import UsageError


class Claims:
    def __init__(self, inputs: Iterable[object]) -> None:
        """An input is a path, ``"-"`` or an open file; anything else is ignored."""
        self._roles: dict[object, str] = {}
        for source in inputs:
            name = (
                source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
            )
            path = "/dev/stdin" if name == "-" else name
            if isinstance(path, str | os.PathLike) and os.path.isfile(path):
                self._roles[_identity(path)] = "an input"

    def claim(self, output: str | os.PathLike[str]) -> None:
        """Raises ``UsageError`` if the file is in use."""
        identity = output if output == "-" else _identity(output)
        if identity in self._roles:
            shown = printable(os.fspath(output))
            raise UsageError(f"{shown}: an output must not overwrite {self._roles[identity]}")
        if identity is not None:
            self._roles[identity] = "another output"


def keep_apart(source: object, *outputs: str | os.PathLike[str]) -> None:
    claims = Claims([source])
    for output in outputs:
        claims.claim(output)


def _identity(path: str | os.PathLike[str]) -> object:
    """``None`` for a device or a pipe, which can be named any number of times."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return os.path.realpath(os.fspath(path).replace("\0", ""))
    return (status.st_dev, status.st_ino) if os.path.isfile(path) else None
