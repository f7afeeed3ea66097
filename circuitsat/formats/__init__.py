"""Reads and writes problem files. A format's module is imported when it is first used."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, TypeAlias

from circuitsat.formats.detect import recognise
from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.text.input import Readable, load, name_of, plain_text
from circuitsat.formats.text.output import save
from circuitsat.formats.traits import EXTENSIONS, FORMATS, TRAITS, split_extension
from circuitsat.model.instance import Format, Instance, Problem
from circuitsat.support.errors import InputError, UsageError
from circuitsat.support.text import printable

if TYPE_CHECKING:
    from circuitsat.model.words.netlist import Words

Lowering: TypeAlias = "Callable[[Words, Format], Instance]"
__all__ = ["FORMATS", "format_of", "named", "read", "render", "write"]


def read(source: Readable, format: Format | None = None, lower: Lowering | None = None) -> Instance:
    """Read a path, ``"-"`` for standard input, bytes or a binary file, compressed or not.

    A format of words needs ``lower``. Raises ``InputError`` with one line that names the place and
    the cause.
    """
    name, data = name_of(source), b""
    doubts: tuple[str, ...] = ()
    try:
        data = load(source)
        if data.startswith(b"aig ") and format in (None, "aag", "aig"):
            format = "aig"
        else:
            data = plain_text(data)
            if not data or data.isspace():
                raise ParseError("the file is empty")
            if not format:
                format, doubts = recognise(data, name)
            format = "aag" if format == "aig" else format
        instance = _module(format, "reader").parse(data, format)
        if not isinstance(instance, Instance):
            assert lower is not None
            instance.places = [place and place._replace(file=name) for place in instance.places]
            instance = lower(instance, format)
    except ParseError as error:
        raise error.located(name, data) from None
    except MemoryError:
        raise InputError(printable(f"{name}: not enough memory to read it")) from None
    warnings = tuple(printable(f"{name}: {warning}") for warning in doubts + instance.warnings)
    return replace(instance, name=name, warnings=warnings)


def named(content: bytes, name: str) -> Readable:
    stream = io.BytesIO(content)
    stream.name = name
    return stream


def render(problem: Problem | Words, format: Format) -> bytes:
    """The problem as a file. Raises ``UsageError`` if the format cannot express it as it is."""
    return _module(format, "writer").render(problem, format)


def write(
    problem: Problem | Words, path: str | os.PathLike[str], format: Format | None = None
) -> None:
    """Write a file whole or not at all, compressed if its name says so; ``"-"`` prints it."""
    save(path, render(problem, format or format_of(path)))


def format_of(path: str | os.PathLike[str]) -> Format:
    """The format that an output path's extension asks for."""
    format = split_extension(os.fspath(path))[0]
    if format is None:
        raise UsageError(
            f"{printable(os.fspath(path))}: cannot tell the format from this name; "
            f"give one, or use one of {' '.join(EXTENSIONS)}"
        )
    return format


def _module(format: Format, half: str) -> ModuleType:
    if format not in TRAITS:
        raise UsageError(f"unknown format {quoted(str(format))}; choose from {', '.join(FORMATS)}")
    return import_module(f"{__name__}.{TRAITS[format].package}.{half}")
