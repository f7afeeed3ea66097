"""``circuitsat.batch``."""

from __future__ import annotations

import contextlib
import numbers
import os
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from circuitsat.api.batch import junit as junit_xml
from circuitsat.api.batch.files import find_files
from circuitsat.api.batch.results import Journal, Record, new_record
from circuitsat.api.batch.runner import Batch
from circuitsat.api.files import Path, paths_of, require_paths
from circuitsat.api.solve import Flag, callback, cancellation
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.output import save
from circuitsat.model.evidence import Status
from circuitsat.pipeline.request import Request
from circuitsat.support.errors import UsageError
from circuitsat.support.options import require_flag, require_number, unknown
from circuitsat.workers import open_pool

_OF_SOLVE = {*Request._fields, "engines", "options"} - {"jobs", "proof"}


def batch(
    paths: Path | Sequence[Path],
    *,
    json: Path | None = None,
    resume: bool = False,
    junit: Path | None = None,
    expect: str | Collection[str] | None = None,
    witnesses: Path | None = None,
    proofs: Path | None = None,
    jobs: int | None = None,
    jobs_per_file: int = 1,
    cluster: object = None,
    progress: Callable[[Sequence[Record], Sequence[str]], None] | None = None,
    cancel: Flag | None = None,
    **solving: Any,
) -> list[Record]:
    """Solve many files, and return the line of ``--json`` for each; a folder is all below it.

    The arguments are the flags of ``circuitsat batch``; ``solving`` are spelt as for ``solve``.
    ``progress`` gets the finished records and the names of all files: first before any work, and
    then about ten times a second. A file that ``cancel`` cuts short has the status ``error``.
    """
    for name in solving.keys() - _OF_SOLVE:
        raise unknown("argument", name, _OF_SOLVE)
    if resume and json is None:
        raise UsageError("--resume needs --json PATH, the results of the earlier run")
    require_flag("resume", resume)
    require_number("jobs", jobs, numbers.Integral, 1)
    require_number("jobs_per_file", jobs_per_file, numbers.Integral, 1)
    require_paths(json, junit, witnesses, proofs)
    expect = None if expect is None else _statuses(expect)
    request = Request.of(**solving, jobs=jobs_per_file, proof=proofs is not None)
    stopped, tell = cancellation(cancel), callback(progress)
    files = find_files(paths_of(paths))
    keep_apart([*files, solving.get("recipe")], json, junit)
    with contextlib.ExitStack() as stack:
        journal = None if json is None else Journal(os.fspath(json))
        if journal:
            stack.callback(journal.close)
        run = Batch(files, request, journal, witness=witnesses, proof=proofs)
        if journal and resume:
            run.resume(journal.read())
        pool = stack.enter_context(open_pool(run.limits, cluster))

        def show() -> None:
            if tell:
                tell(list(run.records.values()), files)

        if junit is not None:  # However the run ends.
            stack.callback(lambda: save(junit, junit_xml.render(_records(run), expect).encode()))
        show()
        run.run(pool, jobs, stopped, show)
    return _records(run)


def _statuses(expect: object) -> list[str]:
    listed = expect if isinstance(expect, Iterable) and not isinstance(expect, str) else [expect]
    names = [str(status) for status in listed]
    for name in set(names) - set(Status):
        raise unknown("status", name, map(str, Status))
    return names


def _records(run: Batch) -> list[Record]:
    unfinished = "the batch ended before it did"
    return [run.records.get(name) or new_record(file=name, error=unfinished) for name in run.files]
