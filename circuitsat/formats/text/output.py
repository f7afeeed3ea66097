"""Writes a file whole or not at all."""

from __future__ import annotations

import os
import re
import stat
import sys
from contextlib import suppress
from importlib import import_module

from circuitsat.formats.traits import split_extension
from circuitsat.support.errors import CircuitSatError
from circuitsat.support.text import printable

# The defaults of gzip and xz are several times slower, for a few percent of the size.
_SETTINGS = {"gzip": {"compresslevel": 6, "mtime": 0}, "lzma": {"preset": 2}, "bz2": {}}


def save(path: str | os.PathLike[str], data: bytes) -> None:
    """Like ``write_atomically``, and compressed if the name says so."""
    if module := split_extension(os.fspath(path))[1]:
        data = import_module(module).compress(data, **_SETTINGS[module])
    write_atomically(path, data)


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file at ``path``, or leave it as it was and raise ``CircuitSatError``.

    A symbolic link is followed. ``"-"`` is standard output. That, other open descriptors, pipes
    and devices cannot be replaced, so they are written to directly.
    """
    name = os.fspath(path)
    try:
        descriptor = _descriptor(name)
        if descriptor is not None:
            _write_stream(descriptor, data)
        elif os.path.exists(name) and not os.path.isfile(name):
            with open(name, "wb") as stream:
                stream.write(data)
        else:
            _replace(name, data)
    except (OSError, ValueError) as error:
        shown = "standard output" if name == "-" else name
        cause = getattr(error, "strerror", None) or error
        raise CircuitSatError(printable(f"{shown}: cannot write: {cause}")) from error


def _descriptor(name: str) -> int | None:
    """The open descriptor that a path names. Reopening it would truncate a redirected file."""
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", name)
    return int(numbered[1]) if numbered else {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _write_stream(descriptor: int, data: bytes) -> None:
    stream = {1: sys.stdout, 2: sys.stderr}.get(descriptor)
    if stream is None:
        with open(descriptor, "wb", closefd=False) as file:
            file.write(data)
    elif hasattr(stream, "buffer"):
        stream.flush()
        rest = memoryview(data)
        while rest:  # Under ``python -u`` the buffer is a raw file, which may take only a part.
            rest = rest[stream.buffer.write(rest) :]
        stream.flush()
    else:
        stream.write(data.decode())


def _replace(name: str, data: bytes) -> None:
    if name.endswith(os.sep) or not name:
        raise ValueError("this is not the name of a file")
    target = os.path.realpath(name)
    mode = None
    with suppress(FileNotFoundError):
        # Renaming would succeed on a read-only file too, so ask for the right to write it.
        os.close(os.open(target, os.O_WRONLY))
        mode = stat.S_IMODE(os.stat(target).st_mode)
    temporary = os.path.join(os.path.dirname(target), f".circuitsat-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, mode)
            file.write(data)
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.unlink(temporary)
