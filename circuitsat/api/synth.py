"""``circuitsat.synth``."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence

from circuitsat import formats
from circuitsat.api.files import Path, paths_of, require_paths
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.output import save
from circuitsat.formats.verilog.synthesis import synthesise
from circuitsat.formats.verilog.yosys import Yosys
from circuitsat.model.instance import Instance
from circuitsat.support.errors import UsageError


def synth(
    sources: Path | Sequence[Path],
    target: Path | None = None,
    *,
    symbols: Path | None = None,
    depends: Path | None = None,
    top: str | None = None,
    multiclock: bool = False,
    verilog_flags: str = "",
    script: str | None = None,
    yosys: str = "yosys",
) -> Instance:
    """Verilog with assertions as a design for ``solve``, by Yosys; ``target`` gets it as AIGER.

    The other arguments are the flags of ``circuitsat synth``.
    """
    require_paths(target, symbols, depends)
    if target is not None and formats.format_of(target) not in ("aig", "aag"):
        raise UsageError(f"{target}: synth writes AIGER; convert makes other formats")
    try:
        command = shlex.split(yosys) or ["yosys"]
    except ValueError as error:
        raise UsageError(f"{yosys!r} is not a command: {error}") from None
    made = synthesise(Yosys(paths_of(sources), verilog_flags, command), top, multiclock, script)
    listing = b"".join(os.fsencode(source) + b"\n" for source in made.sources)
    keep_apart(made.sources, target, symbols, depends)
    for path, data in ((symbols, made.symbols), (depends, listing)):
        if path is not None:
            save(path, data)
    if target is not None:
        formats.write(made.instance.problem, target)  # Last, so that it vouches for the rest.
    return made.instance
