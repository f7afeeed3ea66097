"""A command's outputs. One that cannot be written does not keep the others from being written."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import cast

from circuitsat.cli.streams import emit
from circuitsat.formats.output import write_atomically
from circuitsat.model.errors import CircuitSatError, UsageError


def _same_file(left: str, right: str) -> bool:
    """Devices and pipes, such as /dev/null, can be named any number of times."""
    if os.path.exists(left) and os.path.exists(right):
        return os.path.isfile(left) and os.path.samefile(left, right)
    return os.path.realpath(left) == os.path.realpath(right)


class Outputs:
    def __init__(self, inputs: Iterable[str | None], *paths: str | None) -> None:
        """Refuses, before any work is done, an output that would overwrite another file in use."""
        self._taken = [(path, "an input") for path in inputs if path and os.path.isfile(path)]
        self._errors: list[str] = []
        for path in paths:
            if path is not None and path != "-":
                if not self.admits(path):
                    raise UsageError(self._errors[0])
                self._taken.append((path, "another output"))

    def admits(self, path: str) -> bool:
        """Whether a path that became known during the run is free. If not, that is an error."""
        roles = [role for other, role in self._taken if _same_file(path, other)]
        self._errors += [f"{path}: an output must not overwrite {role}" for role in roles[:1]]
        return not roles

    def answer(self, text: str) -> None:
        self.write("-", lambda: text)

    def write(self, path: str | None, render: Callable[[], str | bytes | memoryview]) -> None:
        if path is None:
            return
        try:
            data = render()
            if not isinstance(data, str):
                write_atomically(path, cast(bytes, data))  # A view is written without a copy.
            elif path == "-":
                emit(data)
            else:
                write_atomically(path, data.encode("utf-8", "surrogateescape"))
        except CircuitSatError as error:
            self._errors.append(str(error))

    def write_json(self, path: str | None, report: Callable[[], object]) -> None:
        if path is not None:
            import json

            self.write(path, lambda: json.dumps(report(), indent=2) + "\n")

    def finish(self) -> None:
        if self._errors:
            raise CircuitSatError("; ".join(self._errors))
