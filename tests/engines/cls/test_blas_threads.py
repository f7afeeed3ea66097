"""The library optimisers keep to their worker's core."""

import numpy as np
import scipy.optimize  # noqa: F401  (It loads a BLAS of its own.)
from threadpoolctl import threadpool_info, threadpool_limits

from circuitsat.engines.cls.optimisers import minimise


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


class Bowl:
    def __init__(self):
        self.threads = set()

    def batch_size(self, wanted):
        return wanted

    def evaluate(self, points, _):
        self.threads |= threads()
        return (points**2).sum(axis=0), 2 * points


def test_slsqp_has_one_thread_and_leaves_the_callers_alone():
    bowl = Bowl()
    with threadpool_limits(2, "blas"):
        minimise("slsqp", bowl, np.full(4, 0.5, np.float32), None, 3)
        assert (bowl.threads, threads()) == ({1}, {2})
