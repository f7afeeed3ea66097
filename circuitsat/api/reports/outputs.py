"""A command's outputs. One that cannot be written does not keep the others from being written."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import cast

from circuitsat import formats
from circuitsat.api.files import require_writable
from circuitsat.formats.text.claims import Claims, keep_apart
from circuitsat.formats.text.output import save
from circuitsat.formats.traits import split_extension
from circuitsat.model.design import Design
from circuitsat.model.evidence import CERTIFICATE_MARK, Status
from circuitsat.pipeline.result import Result, conclusion_of
from circuitsat.support.errors import CircuitSatError, UsageError
from circuitsat.support.terminal import emit

_DRAT_TEXT = rb"[-0-9d \n]+\Z"
STANDARD_OUTPUT = {"-", "/dev/stdout"}


def is_stream(path: str) -> bool:
    return path in STANDARD_OUTPUT or (os.path.exists(path) and not os.path.isfile(path))


class Outputs:
    def __init__(self, inputs: Iterable[str | None], *paths: str | None) -> None:
        """Refuses, before any work is done, an output that cannot be written, or is in use."""
        self._claims = Claims(inputs, *(path for path in paths if path != "-"))
        require_writable(*(path for path in paths if path is not None))
        self._errors: list[str] = []

    def admits(self, path: str) -> bool:
        """Claim a path that became known during the run. If it is in use, that is an error."""
        try:
            self._claims.claim(path)
        except UsageError as error:
            self.fail(str(error))
            return False
        return True

    def fail(self, cause: str) -> None:
        self._errors.append(cause)

    def write(self, path: str | None, render: Callable[[], str | bytes | memoryview]) -> None:
        if path is None:
            return
        try:
            data = render()
            if not isinstance(data, str):
                save(path, cast(bytes, data))  # A view is written without a copy.
            elif path == "-":
                emit(data)
            else:
                save(path, data.encode("utf-8", "surrogateescape"))
        except CircuitSatError as error:
            self._errors.append(str(error))

    def write_json(self, path: str | None, report: Callable[[], object]) -> None:
        if path is not None:
            import json

            self.write(path, lambda: json.dumps(report(), indent=2) + "\n")

    def write_proof(self, path: str, result: Result, cause: str | None = None) -> None:
        """``cause`` says why an ``unsat`` may have none."""
        from circuitsat.pipeline.proof import lost_proof

        instance = conclusion_of(result).instance
        keep_apart([instance.name] * (cause is not None), path)
        if (proof := result.proof) is None:
            self.discard(path, _DRAT_TEXT, ending=CERTIFICATE_MARK)
            if result.status == Status.UNSAT:
                self.fail(f"{path}: {cause or lost_proof()}")
        elif isinstance(instance.problem, Design) and split_extension(path)[0] == "aag":
            self.write(path, lambda: formats.render(formats.read(proof).problem, "aag"))
        else:
            self.write(path, lambda: proof)

    def discard(self, path: str, opening: bytes, ending: str | None = None) -> None:
        """Remove an earlier run's output, which would pass for this run's.

        It is known by a pattern for its first bytes, or as AIGER with this last line. Any other
        file is left alone.
        """
        module = split_extension(path)[1]
        with contextlib.suppress(Exception):  # Each decompressor has errors of its own.
            if not is_stream(path):
                with import_module(module or "io").open(path, "rb") as file:
                    head = file.read(100)
                    is_ours = bool(re.match(opening, head))
                    if ending and head.startswith((b"aig ", b"aag ")):
                        is_ours = (head + file.read()).endswith(f"{ending}\n".encode())
                if is_ours:
                    os.unlink(path)

    def finish(self) -> None:
        if self._errors:
            raise CircuitSatError("; ".join(self._errors))
