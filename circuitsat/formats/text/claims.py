"""Keeps an output from overwriting an input or another output, under whatever names."""

from __future__ import annotations

import os
from collections.abc import Iterable

from circuitsat.support.errors import UsageError
from circuitsat.support.text import printable


class Claims:
    def __init__(self, inputs: Iterable[object], *outputs: str | os.PathLike[str] | None) -> None:
        """An input is a path, ``"-"`` or an open file; anything else is ignored."""
        self._roles: dict[object, str] = {}
        for source in inputs:
            is_path = isinstance(source, str | os.PathLike)
            name = source if is_path else getattr(source, "name", None)
            path = "/dev/stdin" if name == "-" else name
            if isinstance(path, str | os.PathLike) and os.path.isfile(path):
                self._roles |= dict.fromkeys(_identities(path), "an input")
        for output in outputs:
            if output is not None:
                self.claim(output)

    def claim(self, output: str | os.PathLike[str]) -> None:
        """Raises ``UsageError`` if the file is in use."""
        identities = [output] if output == "-" else _identities(output)
        for role in (self._roles[known] for known in identities if known in self._roles):
            raise UsageError(f"{printable(os.fspath(output))}: an output must not overwrite {role}")
        self._roles |= dict.fromkeys(identities, "another output")


def keep_apart(inputs: Iterable[object], *outputs: str | os.PathLike[str] | None) -> None:
    Claims(inputs, *outputs)


def _identities(path: str | os.PathLike[str]) -> list[object]:
    """Its true name, and its inode if it exists. A device or pipe has none, and may be shared."""
    name = os.path.realpath(os.fspath(path).replace("\0", ""))
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return [name]
    return [name, (status.st_dev, status.st_ino)] if os.path.isfile(path) else []
