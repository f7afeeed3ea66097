"""Gets the bytes of an input, decompresses them, and turns any text into plain UTF-8."""

from __future__ import annotations

import codecs
import contextlib
import io
import os
import re
import stat
import sys
from importlib import import_module
from typing import IO, TypeAlias

from circuitsat.formats.text import limits
from circuitsat.formats.text.faults import ParseError

Readable: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]"

_MAGIC = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"BZh": "bz2"}
_OTHER_ARCHIVES = {b"PK\3\4": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_WIDE_ENCODINGS = (
    (rb"\xff\xfe\0\0|[^\0]\0\0\0[^\0]\0\0\0", "utf-32-le"),
    (rb"\0\0\xfe\xff|\0\0\0[^\0]\0\0\0[^\0]", "utf-32-be"),
    (rb"\xff\xfe|[^\0]\0[^\0]\0", "utf-16-le"),
    (rb"\xfe\xff|\0[^\0]\0[^\0]", "utf-16-be"),
)
# No-break and thin spaces come with text that was copied from a page.
_BLANKS = str.maketrans(dict.fromkeys("\xa0\u2009\u202f", " "))
_CHUNK = 1 << 22


def name_of(source: Readable) -> str:
    if isinstance(source, str | os.PathLike):
        return "<stdin>" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<memory>"


def load(source: Readable) -> bytes:
    """The content of ``source``, decompressed."""
    try:
        data = _fetch(source)
    except (OSError, ValueError) as error:
        raise ParseError(f"cannot read: {getattr(error, 'strerror', None) or error}") from None
    allowed = max(limits.FREE_EXPANSION_BYTES, limits.MAX_EXPANSION * len(data))
    for _ in range(2):  # A download is sometimes compressed a second time on its way.
        for magic, module in _MAGIC.items():
            if data.startswith(magic):
                data = _decompress(data, module, min(allowed, limits.MAX_BYTES))
                break
    kinds = [kind for magic, kind in _OTHER_ARCHIVES.items() if data.startswith(magic)]
    if kinds or data[257:263] in (b"ustar\0", b"ustar "):
        raise ParseError(f"this is a {(kinds or ['tar'])[0]} archive; unpack it first")
    return data


def _fetch(source: Readable) -> bytes:
    too_large = ParseError(f"larger than the limit of {limits.MAX_BYTES} bytes")
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    elif source == "-":
        if sys.stdin is None:
            raise ParseError("standard input is closed")
        source = sys.stdin.buffer
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            kind = type(source).__name__
            raise ParseError(f"expected a path, bytes or a binary file, not {kind}")
        return _drain(getattr(source, "buffer", source), limits.MAX_BYTES, too_large)
    with open(source, "rb") as file:
        status = os.fstat(file.fileno())
        if status.st_size > limits.MAX_BYTES:
            raise too_large
        if stat.S_ISREG(status.st_mode):
            return file.read()
        return _drain(file, limits.MAX_BYTES, too_large)


def _drain(stream: IO[bytes] | IO[str], limit: int, too_large: ParseError) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk.encode() if isinstance(chunk, str) else chunk)
        if content.tell() > limit:
            raise too_large
    return content.getvalue()


def _decompress(data: bytes, module: str, limit: int) -> bytes:
    too_large = ParseError(f"expands past the limit of {limit} bytes for an archive of its size")
    try:
        with import_module(module).open(io.BytesIO(data)) as stream:
            return _drain(stream, limit, too_large)
    except EOFError:
        raise ParseError(f"the {module} archive is truncated", len(data), binary=True) from None
    except (ParseError, MemoryError):
        raise
    except Exception as error:  # The three libraries share no narrower base class.
        raise ParseError(f"the {module} archive is corrupt: {error}") from None


def plain_text(data: bytes) -> bytes:
    """Text in any usual encoding as UTF-8, with line feeds and without byte-order marks."""
    for pattern, encoding in _WIDE_ENCODINGS:
        if re.match(pattern, data):
            data = _from_wide(data, encoding)
            break
    return narrow_text(data).removesuffix(b"\x1a")


def _from_wide(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        cause = f"invalid {encoding[:6].upper()} text: {error.reason}"
        raise ParseError(cause, error.start, binary=True) from None


def narrow_text(data: bytes) -> bytes:
    """As ``plain_text``, for UTF-8 in which any invalid byte is Latin-1 or Windows-1252."""
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.isascii():
        return data
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return re.sub(rb"[\x80-\xff]+", lambda run: _decode(run[0]).translate(_BLANKS).encode(), data)


def _decode(run: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):
        with contextlib.suppress(UnicodeDecodeError):
            return run.decode(encoding)
    return run.decode("latin-1")


def lines_of(text: bytes) -> list[tuple[int, bytes]]:
    """The offset of each line, and its content without the blanks around it."""
    return [(line.start(), line[0].strip()) for line in re.finditer(rb"[^\n]*+\n|[^\n]++", text)]
