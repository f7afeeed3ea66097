"""Standard output for answers, and standard error for people."""

from __future__ import annotations

import contextlib
import sys

from circuitsat.formats.text.faults import printable
from circuitsat.support.errors import CircuitSatError


def say(line: str) -> None:
    """Write one line to standard error, if there still is one."""
    write_error(printable(line) + "\n")


def warn(*warnings: str) -> None:
    for warning in warnings:
        say(f"circuitsat: warning: {warning}")


def write_error(text: str) -> None:
    with contextlib.suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(text)
        sys.stderr.flush()


def emit(text: str) -> None:
    """Write part of the answer to standard output, in UTF-8 whatever the locale."""
    if sys.stdout is None:
        raise CircuitSatError("cannot write to standard output: it is closed")
    try:
        sys.stdout.buffer.write(text.encode("utf-8", "surrogateescape"))
        sys.stdout.buffer.flush()
    except OSError as error:
        raise CircuitSatError(f"cannot write to standard output: {error.strerror}") from None
