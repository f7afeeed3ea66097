"""One pool of workers, on local processes or on Dask."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from circuitsat.workers.local import LocalPool
from circuitsat.workers.pool import Limits, Pool


@contextlib.contextmanager
def open_pool(limits: Limits, cluster: object = None) -> Iterator[Pool]:
    """``cluster`` is a Dask client or an address. No worker outlives the context."""
    if cluster is None:
        with contextlib.closing(LocalPool(limits)) as local:
            yield local
        return
    from circuitsat.workers.connection import connected

    with connected(cluster) as client:
        from circuitsat.workers.cluster import ClusterPool

        with contextlib.closing(ClusterPool(client, limits)) as remote:
            yield remote
