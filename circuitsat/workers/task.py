"""What a Dask worker runs. The scheduler imports this module too, so it stays light."""

from __future__ import annotations

import pickle

from circuitsat.support.errors import SolverError
from circuitsat.support.version import VERSION


def perform(version: str, call: bytes) -> object:
    """Dask cannot stop a running task, so the function gets a test for whether to stop itself.

    The test holds once the future is cancelled, its client is gone, or the worker is closing.
    A function that stops for it returns ``None``.
    """
    from distributed import Reschedule, get_worker

    if version != VERSION:
        raise SolverError(f"a worker has circuitsat {VERSION}, not {version}")
    worker = get_worker()
    key = worker.get_current_task()

    def cancelled() -> bool:
        task = worker.state.tasks.get(key)
        closing = worker.status.name in ("closing", "closed", "failed")
        return closing or task is None or task.state == "cancelled"

    function, *arguments = pickle.loads(call)
    value = function(*arguments, cancelled)
    if value is None:
        # If the task is still wanted after all, it must not count as done.
        raise Reschedule
    return value
