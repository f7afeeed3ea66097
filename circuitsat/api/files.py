"""The files that a call reads and writes."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from circuitsat import formats
from circuitsat.formats.text.faults import ParseError
from circuitsat.formats.text.input import Readable, load, name_of, plain_text
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Instance
from circuitsat.pipeline.recipe_files import recipe_folder
from circuitsat.support.errors import CircuitSatError, UsageError
from circuitsat.support.text import printable

if TYPE_CHECKING:
    from circuitsat.model.words.netlist import Words

Path: TypeAlias = str | os.PathLike[str]

FORMATS = formats.FORMATS


def read(source: Readable, format: Format | None = None, exact: bool = True) -> Instance:
    """Unless it must be ``exact``, large memories stay whole, and it is only for a search."""
    return formats.read(source, format, partial(blasted, exact=exact))


def read_named(
    content: bytes, name: str, format: Format | None = None, exact: bool = True
) -> Instance:
    return read(formats.named(content, name), format, exact)


def expanded(instance: Instance) -> Instance:
    """With all the bits of its memories."""
    if (view := instance.word_level) is None or view.is_exact:
        return instance
    return replace(blasted(view.words, instance.format), name=instance.name)


def blasted(words: Words, format: Format, exact: bool = True) -> Instance:
    from circuitsat.formats.aiger.reader import unchecked_justice
    from circuitsat.transform.words.refinement import lowered
    from circuitsat.transform.words.view import blast

    view = blast(words) if exact else lowered(words)
    warnings = [unchecked_justice(len(words.justice))] * bool(words.justice and words.bad)
    warnings += ["there is no bad state, so nothing can fail"] * (not view.design.num_properties)
    return Instance(view.design, format, warnings=tuple(warnings), word_level=view)


def as_written(design: Design, format: Format) -> Instance:
    """The instance that a file of this design would give, as far as its answers can tell."""
    if format != "btor2":
        return Instance(design, format)
    from circuitsat.formats.btor2.writer import single_bits

    return blasted(single_bits(design), format)


def content_of(source: Readable, decode: Callable[[bytes], bytes] = bytes) -> bytes:
    """The bytes of an input, decompressed."""
    try:
        return decode(load(source))
    except ParseError as error:
        raise error.located(name_of(source), b"") from None


def certificate_in(content: bytes, name: str) -> Instance | None:
    """An answer that is an AIGER file is a certificate."""
    is_binary = content.startswith(b"aig ")
    text = content if is_binary else content_of(formats.named(content, name), plain_text)
    return read_named(content, name) if re.match(rb"\s*a[ai]g[ \t]", text) else None


def paths_of(given: Path | Iterable[Path]) -> list[str]:
    """One path, or at least one."""
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not listed or not all(isinstance(path, str | os.PathLike) for path in listed):
        raise UsageError(f"expected a path or a list of paths, not {given!r}")
    return [os.fspath(path) for path in listed]


def require_path(target: object) -> None:
    if not isinstance(target, str | os.PathLike):
        raise UsageError(f"an output must be a path, not {type(target).__name__}")


def require_paths(*targets: object) -> None:
    """``None`` passes."""
    for target in targets:
        if target is not None:
            require_path(target)


def output_format(target: Path, format: Format | None) -> Format:
    require_path(target)
    if format is None:
        return formats.format_of(target)
    if format not in formats.FORMATS:
        raise UsageError(f"unknown format {format!r}; choose from {', '.join(formats.FORMATS)}")
    return format


def require_writable(*targets: Path) -> None:
    """Fails early, so that one of a pair of outputs is not replaced without the other."""
    for name in (os.fspath(target) for target in targets):
        if name == "-" or "\0" in name:
            continue
        place = name if os.path.exists(name) else os.path.dirname(os.path.realpath(name))
        if os.path.isdir(name) or not os.access(place, os.W_OK):
            cause = "no permission" if os.path.exists(place) else "no such directory"
            cause = "it is a directory" if os.path.isdir(name) else cause
            raise CircuitSatError(printable(f"{name}: cannot write: {cause}"))


def made_folder(path: Path) -> str:
    require_path(path)
    try:
        os.makedirs(folder := os.fspath(path), exist_ok=True)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise CircuitSatError(printable(f"{folder}: cannot make the folder: {cause}")) from None
    return folder


def makefile() -> str:
    return os.fspath(recipe_folder() / "circuitsat.mk")
