"""The client's side of a cluster: connecting, and what to say when something is lost."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

from circuitsat.support.errors import SolverError, UsageError
from circuitsat.support.extras import require
from circuitsat.support.text import printable

if TYPE_CHECKING:
    from distributed import Client

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def connected(cluster: object) -> Iterator[Client]:
    """A client for a scheduler's address. A caller's own client is used, and left open."""
    distributed = require("distributed", "cluster", "--cluster")
    if isinstance(cluster, distributed.Client):
        yield cluster
        return
    if not isinstance(cluster, str) or not cluster.strip():
        raise UsageError(f"cluster must be a scheduler's address or a Dask client, not {cluster!r}")
    try:
        client = distributed.Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise UsageError(printable(f"{cluster}: not a scheduler's address: {error}")) from None
    except OSError as error:
        raise SolverError(printable(f"{cluster}: cannot reach the scheduler: {error}")) from None
    logs = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched")]
    for log in logs:
        log.addFilter(_is_a_warning)
    try:
        yield client
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)
        for log in logs:
            log.removeFilter(_is_a_warning)


def _is_a_warning(record: logging.LogRecord) -> bool:
    """Dask logs a lost scheduler in several ways as timing has it; we report it in one line."""
    return record.levelno == logging.WARNING and not record.exc_info


@contextlib.contextmanager
def talking(client: Client) -> Iterator[None]:
    """Turns whatever Dask raises once the scheduler is gone into one line."""
    try:
        yield
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError):
            raise
        raise lost_scheduler() from None


def lost_scheduler() -> SolverError:
    return SolverError("the connection to the cluster's scheduler was lost")


def describe(error: BaseException) -> str:
    """Why a task failed."""
    if type(error).__name__ == "KilledWorker":
        return "every cluster worker that took it was lost"
    return printable(f"on the cluster: {' '.join(str(error).split()) or type(error).__name__}")
