"""The results of a batch: one record a file, and the JSON lines that hold them."""

from __future__ import annotations

import contextlib
import fcntl
import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, TypeAlias

from circuitsat.formats.text.output import write_atomically
from circuitsat.model.evidence import Status
from circuitsat.pipeline.recipe import USUAL_KINDS, Recipe
from circuitsat.pipeline.request import Request
from circuitsat.support.errors import CircuitSatError, InputError
from circuitsat.support.version import VERSION

SCHEMA = 1
ERROR = "error"
Record: TypeAlias = dict[str, Any]

_OPENING = b'{"schema": '
_LIMITS = ("timeout", "memory", "jobs")
_QUESTION = ("recipe", "bound", "property", "maxsat", "tolerance", "seed")
_SETTINGS = (*_QUESTION, *_LIMITS, "all_properties")
_ANY_INPUT = ("sequential", "circuit", "cnf", "hybrid", "weighted")
_OF_A_STAGE = ("engine", "name", "share", "after", "options")
_OF_A_PROPERTY = {"property", "name", "status", "seconds", "depth"}
_LATER_FIELDS = ("proof", "loop", "shortest", "vacuous_from", "confirmed")
"""Older files lack them."""
# Each key of a record, in order, with its types and its value until one is known.
_FIELDS: dict[str, tuple[Any, object]] = {
    "schema": (int, SCHEMA),
    "file": (str, ""),
    "path": (str | None, None),
    "status": (str, ERROR),
    "error": (str | None, None),
    "format": (str | None, None),
    "engine": (str | None, None),
    "seconds": (int | float, 0.0),
    "depth": (int | None, None),
    "cost": (int | None, None),
    "property": (int | None, None),
    "loop": (int | None, None),
    "shortest": (bool, False),
    "confirmed": (bool, False),
    "vacuous_from": (int | None, None),
    "properties": (list, []),
    "witness": (str | None, None),
    "proof": (str | None, None),
    "sha256": (str | None, None),
    "version": (str, VERSION),
    "settings": (dict, {}),
    "warnings": (list, []),
    "failures": (list, []),
    "stages": (list, []),
}


def new_record(**known: object) -> Record:
    return {key: default for key, (_, default) in _FIELDS.items()} | known | {"schema": SCHEMA}


def statuses_of(record: Record) -> set[str]:
    """That of the file, and those of its properties."""
    return {record["status"], *(entry["status"] for entry in record["properties"])}


def settings_of(request: Request) -> dict[str, object]:
    timeout = None if request.timeout == float("inf") else request.timeout
    named = {name: getattr(request, name) for name in _SETTINGS}
    return named | {"recipe": _digest(request.recipe), "timeout": timeout}


def _digest(recipe: Recipe) -> str:
    """Of the content, with engines and options applied. Stored results fix every key here."""
    lanes = []
    for lane in recipe.lanes:
        inputs = _ANY_INPUT if lane.inputs == USUAL_KINDS else lane.inputs
        stages = [{k: getattr(s, k) for k in _OF_A_STAGE} | {"proves": False} for s in lane.stages]
        lanes.append({"inputs": inputs, "spare": lane.spare, "stages": stages})
    plan = {key: getattr(recipe, key) for key in ("defaults", "repeat", "overrides")}
    plan |= {"name": "", "lanes": lanes, "proof": None}
    text = json.dumps(plan, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def still_holds(record: Record, settings: dict[str, object]) -> bool:
    """A verdict stands under other limits, ``unknown`` only under the same, and an error never."""
    ignored = () if Status.UNKNOWN in statuses_of(record) else _LIMITS
    is_same = all(record["settings"].get(k) == v for k, v in settings.items() if k not in ignored)
    return is_same and record["status"] != ERROR and record["version"] == VERSION


def line_of(record: Record) -> bytes:
    return json.dumps(record).encode() + b"\n"


class Journal:
    """A results file. A record is on its way to the disk as soon as it is added."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._is_file = path != "-" and not path.startswith(("/dev/std", "/dev/fd/", "/proc/"))
        self._is_file &= os.path.isfile(path) or not os.path.exists(path)
        self._file: BinaryIO | None = None
        if os.path.isdir(path):
            raise CircuitSatError(f"{path}: cannot write: it is a folder")
        if self._is_file:
            self._open()

    def read(self) -> list[Record]:
        """What an earlier run left. A last line that it did not get to finish is left out."""
        if self._file is None:
            raise InputError(f"{self._path}: only an ordinary file can be resumed")
        with self._reporting():
            self._file.seek(0)
            lines = self._file.read().removeprefix(b"\xef\xbb\xbf").split(b"\n")
        records = []
        for number, line in enumerate(lines, 1):
            try:
                records += [_validated(json.loads(line))] if line.strip() else []
            except (ValueError, RecursionError) as error:
                ours = isinstance(error, InputError)
                is_torn = number == len(lines) and _OPENING.startswith(line[: len(_OPENING)])
                if ours or not is_torn:
                    cause = error if ours else "not a line of a batch's results"
                    raise InputError(f"{self._path}:{number}: {cause}") from None
        return records

    def start(self, kept: Iterable[Record]) -> None:
        """Replace the content, whole or not at all."""
        if self._is_file:
            write_atomically(self._path, b"".join(map(line_of, kept)))
            self.close()
            self._open()

    def add(self, record: Record) -> None:
        if self._file is None:
            write_atomically(self._path, line_of(record))
            return
        with self._reporting():
            self._file.write(line_of(record))
            self._file.flush()

    def close(self) -> None:
        if self._file is not None:
            with contextlib.suppress(OSError):
                self._file.close()

    def _open(self) -> None:
        with self._reporting():
            self._file = open(self._path, "a+b")  # noqa: SIM115
        try:
            # Unlike flock, this lock is not inherited by a solver process that is slow to die.
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise CircuitSatError(f"{self._path}: another batch is writing to it") from None
        except OSError:
            return  # Some network file systems have no locks.

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise CircuitSatError(f"{self._path}: cannot write: {error.strerror}") from None


def _validated(record: object) -> Record:
    if not isinstance(record, dict) or "schema" not in record:
        raise ValueError
    if record["schema"] != SCHEMA:
        raise InputError(f"schema {record['schema']!r} is not {SCHEMA}; upgrade circuitsat")
    for key in _LATER_FIELDS:
        record.setdefault(key, _FIELDS[key][1])
    for key, (types, _) in _FIELDS.items():
        if key not in record or not isinstance(record[key], types):
            raise InputError(f'not a line of a batch\'s results: "{key}" is missing or wrong')
    if record["status"] not in (ERROR, *Status) or "\0" in record["file"]:
        raise ValueError
    for entry in record["properties"]:
        if not (isinstance(entry, dict) and entry.keys() >= _OF_A_PROPERTY):
            raise ValueError
    return record
