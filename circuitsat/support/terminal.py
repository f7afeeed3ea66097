"""Standard output for answers, and standard error for people."""

import contextlib
import os
import sys
from collections.abc import Sequence

from circuitsat.support.errors import CircuitSatError
from circuitsat.support.text import printable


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


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def terminal_width() -> int | None:
    """Of standard error; ``None`` if that is no terminal."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError, AttributeError):
        return None


def fitted(line: str) -> str:
    """Cut short, if it would wrap."""
    width = terminal_width()
    return line if width is None or len(line) < width else f"{line[: width - 4]}..."


def elided(text: str, most: int) -> str:
    """Without its middle, if it is longer than this."""
    head = (most - 2) // 3
    return text if len(text) <= most else f"{text[:head]}..{text[head + 2 - most :]}"


def wrapped(line: str) -> list[str]:
    """Broken between words, if it is too long for the terminal."""
    width = terminal_width()
    if width is None or len(line) < width:
        return [line]
    import textwrap

    return textwrap.wrap(line, width - 1, subsequent_indent="  ", break_on_hyphens=False)


def say_wrapped(text: str) -> None:
    for line in wrapped(text):
        say(line)
