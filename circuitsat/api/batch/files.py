"""The files of a batch."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator, Sequence

from circuitsat.formats.text.limits import MAX_BYTES
from circuitsat.formats.traits import EXTENSIONS, split_extension
from circuitsat.support.errors import InputError, UsageError


def find_files(paths: Sequence[str]) -> list[str]:
    """Each path, or for a folder the problem files below it. No file comes twice."""
    found: dict[str, str] = {}
    for path in paths:
        if path == "-":
            raise UsageError("a batch takes files and folders, not standard input")
        names = list(_below(path)) if os.path.isdir(path) else [path]
        if not names:
            raise InputError(f"{path}: no file in it ends in {' '.join(EXTENSIONS)}")
        for name in names:
            found.setdefault(os.path.realpath(name), name)
    return list(found.values())


def _below(folder: str) -> Iterator[str]:
    """Links to folders are followed, once each. Hidden files and folders are left out."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot read: {error.strerror}")

    seen = set()
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        if os.path.realpath(parent) in seen:
            folders.clear()
            continue
        seen.add(os.path.realpath(parent))
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(files):
            if not name.startswith(".") and split_extension(name)[0]:
                yield os.path.join(parent, name)


def largest_first(names: Iterable[str]) -> list[str]:
    """A large file tends to take long, and one that starts last leaves the other cores idle."""

    def size(name: str) -> int:
        try:
            return os.path.getsize(name)
        except OSError:
            return 0

    return sorted(names, key=size, reverse=True)


def read_file(name: str) -> bytes:
    """The bytes as they are stored. A pipe or a device could stall every other file."""
    try:
        status = os.stat(name)
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{name}: not an ordinary file")
        if status.st_size > MAX_BYTES:
            raise InputError(f"{name}: larger than the limit of {MAX_BYTES} bytes")
        with open(name, "rb") as file:
            return file.read()
    except OSError as error:
        raise InputError(f"{name}: cannot read: {error.strerror}") from None
