"""A real scheduler and worker processes, which listen on the loopback interface alone."""

import json
import subprocess
import sys

import pytest

from tests.helpers.commands import ENVIRONMENT, session_members, wait_until

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """Its processes run in a folder of their own, where a client's relative paths lead nowhere."""

    def __init__(self, folder):
        self._folder = folder
        self.workers = []
        self.client = None
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "where.json")

    def connect(self):
        from distributed import Client

        where = self._folder / "where.json"
        wait_until(lambda: where.exists() and where.read_text().rstrip().endswith("}"))
        self.address = json.loads(where.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def _start(self, role, *words):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *words, *LOOPBACK]
        with open(self._folder / "log.txt", "a") as log:
            return subprocess.Popen(
                command,
                cwd=self._folder,
                env=ENVIRONMENT,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def fill(self):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < 2:
            options = "--nthreads", "1", "--no-nanny", "--local-directory", "."
            self.workers.append(self._start("worker", self.address, *options))
        wait_until(lambda: len(self.client.nthreads()) == 2)

    def solvers(self):
        """For each worker, the processes that it has started."""
        return [session_members(worker.pid) for worker in self.workers]

    def kill(self, worker):
        self.workers[worker].kill()
        self.workers[worker].wait()

    def close(self):
        if self.client:
            self.client.close(timeout=2)
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def running_cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.connect()
        yield cluster
    finally:
        cluster.close()


@pytest.fixture
def cluster(running_cluster):
    """With two workers. Whatever the test does, no solver process may be left."""
    running_cluster.fill()
    yield running_cluster
    wait_until(lambda: not any(running_cluster.solvers()), 30)
