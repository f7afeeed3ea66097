"""The files that a call reads and writes."""

from __future__ import annotations

import os
from typing import TypeAlias

from circuitsat import formats
from circuitsat.formats.detect import split_extension
from circuitsat.formats.faults import ParseError, printable
from circuitsat.formats.output import compressed, write_atomically
from circuitsat.formats.source import Source, load, name_of
from circuitsat.model.errors import UsageError
from circuitsat.model.instance import Format

Path: TypeAlias = str | os.PathLike[str]


def content_of(source: Source) -> bytes:
    """The bytes of an input, decompressed."""
    try:
        return load(source)
    except ParseError as error:
        raise error.located(name_of(source), b"") from None


def output_format(target: Path, format: Format | None) -> Format:
    if format is None:
        return formats.format_of(target)
    if format not in formats.FORMATS:
        raise UsageError(f"unknown format {format!r}; choose from {', '.join(formats.FORMATS)}")
    return format


def save(target: Path, data: bytes) -> None:
    write_atomically(target, compressed(data, split_extension(os.fspath(target))[1]))


def keep_apart(source: object, *targets: Path) -> None:
    """Refuses outputs that are the input or each other, under whatever names."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    taken = {_identity(name): "the input"} if isinstance(name, str | os.PathLike) else {}
    if name == "-":
        taken = {_identity("/dev/stdin"): "the input"}
    for target in targets:
        identity = _identity(target)
        if identity is not None and identity in taken:
            shown = printable(os.fspath(target))
            raise UsageError(f"{shown}: an output must not overwrite {taken[identity]}")
        taken[identity] = "another output"


def _identity(path: Path) -> object:
    """``None`` for a device or a pipe, which can be named any number of times."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return os.path.realpath(os.fspath(path).replace("\0", ""))
    return (status.st_dev, status.st_ino) if os.path.isfile(path) else None
