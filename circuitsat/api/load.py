"""``circuitsat.load``."""

from __future__ import annotations

import os
from typing import IO, Any, TypeAlias, cast

from circuitsat.api.files import read
from circuitsat.formats.text.input import Readable
from circuitsat.model.builder import Builder, instance_of, soft_signals
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Instance
from circuitsat.support.errors import UsageError

# ``Any`` stands for the objects of other libraries, which need not be installed.
Loadable: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | Instance | Builder | Any


def load(source: Loadable, *, format: Format | None = None) -> Instance:
    """Read a problem from a path (``"-"`` is standard input), bytes, a file or a ``Builder``.

    It also takes a py-aiger circuit, a PyEDA expression, a PySAT formula or a list of clauses.
    A file's format is recognised by content, and compression is undone. Raises ``InputError``.

    >>> load(b"p cnf 2 1\\n1 -2 0\\n").format
    'cnf'
    """
    return loaded(source, format, exact=True)


def loaded(source: Loadable, format: Format | None = None, exact: bool = False) -> Instance:
    """``exact`` is as in ``read``."""
    is_data = isinstance(source, str | os.PathLike | bytes | bytearray | memoryview)
    if is_data or hasattr(source, "read"):
        return read(cast(Readable, source), format, exact)
    if format is not None:
        raise UsageError(f"format is for files and bytes, not for a {type(source).__name__}")
    if isinstance(source, Instance):
        return source
    if isinstance(source, Builder):
        instance, soft = instance_of(source), soft_signals(source)
        if not soft:
            return instance
        from circuitsat.api.adopt.weighted import weighted

        return weighted(cast(Design, instance.problem), soft)
    from circuitsat.api.adopt import adopt

    return adopt(source)
