import json
import socket
import threading

import pytest

from circuitsat import SolverError, Status, UsageError, convert, solve
from tests.helpers.commands import circuitsat, start, wait_until
from tests.helpers.machines import counts_to, pigeonhole

ONE_LANE_WINS = """
[[lane]]
stages = ["pxsat"]
[[lane]]
stages = ["cdcl"]
"""


def test_a_killed_worker_neither_loses_nor_doubles_a_result(cluster, tmp_path):
    for name in ("a", "b"):
        (tmp_path / f"hard-{name}.cnf").write_bytes(pigeonhole(16))
    for depth in (3, 4):
        convert(counts_to(depth), tmp_path / f"of-depth-{depth}.aig")
    outputs = "--json", "r.jsonl", "--cluster", cluster.address
    process = start("batch", ".", "--timeout", 2, "--jobs", 3, *outputs, cwd=tmp_path)
    wait_until(lambda: len(cluster.solvers()[0]) == 2)
    cluster.kill(0)
    errors = process.communicate()[1]
    records = map(json.loads, (tmp_path / "r.jsonl").read_text().splitlines())
    assert process.returncode == 0, errors
    assert sorted((r["file"], r["status"], r["property"]) for r in records) == [
        ("./hard-a.cnf", "unknown", None),
        ("./hard-b.cnf", "unknown", None),
        ("./of-depth-3.aig", "sat", 0),
        ("./of-depth-4.aig", "sat", 0),
    ]


def test_the_portfolio_spreads_and_the_loser_is_cancelled(cluster, tmp_path):
    (tmp_path / "two.toml").write_text(ONE_LANE_WINS)
    (tmp_path / "small.cnf").write_bytes(pigeonhole(5))
    words = "--recipe", "two.toml", "--cluster", cluster.address, "--json", "r.json"
    done = circuitsat("pipeline", "small.cnf", *words, cwd=tmp_path)
    report = json.loads((tmp_path / "r.json").read_text())
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")
    assert [stage["worker"] for stage in report["stages"] if stage["name"] == "cdcl"] == [1]


def test_a_script_can_bring_its_own_client(cluster):
    result = solve(counts_to(5), cluster=cluster.client, assume={"enable": True})
    assert (result.status, result.depth, result.values["full"]) == (Status.SAT, 5, True)
    result = solve(b"3 1 0\n2 -1 0\n", cluster=cluster.client)
    assert (result.status, result.cost, cluster.client.status) == (Status.OPTIMUM, 2, "running")


def test_a_lost_lane_starts_again_and_cancelling_ends_it(cluster):
    cancel = threading.Event()

    def watch(progress):
        busy = [bool(solvers) for solvers in cluster.solvers()]
        if progress.failures:
            cancel.set()
        elif progress.stages and all(worker.poll() is None for worker in cluster.workers):
            cluster.kill(busy.index(True))

    options = {"jobs": 1, "timeout": 100, "progress": watch, "cancel": cancel}
    result = solve(pigeonhole(16), cluster=cluster.client, **options)
    assert result.status == Status.UNKNOWN
    assert "has started again" in result.failures[0]


def test_a_killed_client_leaves_no_solver_behind(cluster, tmp_path):
    (tmp_path / "hard.cnf").write_bytes(pigeonhole(16))
    process = start("pipeline", "hard.cnf", "--cluster", cluster.address, cwd=tmp_path)
    try:
        wait_until(lambda: all(cluster.solvers()))
    finally:
        process.kill()
        process.communicate()
    wait_until(lambda: not any(cluster.solvers()), 30)


@pytest.mark.parametrize("address", ["", 8786, "nonsense://127.0.0.1"])
def test_what_is_no_address_is_refused(address):
    pytest.importorskip("distributed")
    with pytest.raises(UsageError, match="scheduler's address"):
        solve([[1]], cluster=address)


def test_a_scheduler_that_does_not_answer_is_an_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("circuitsat.workers.connection._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(SolverError, match="cannot reach the scheduler"):
            solve([[1]], cluster=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_losing_the_scheduler_is_one_clear_error(cluster, tmp_path):
    """This one ends the cluster, so it comes last."""
    (tmp_path / "hard.cnf").write_bytes(pigeonhole(16))
    words = "hard.cnf", "--cluster", cluster.address, "-q"
    processes = [
        start("batch", *words, cwd=tmp_path),
        start("pipeline", *words, "--jobs", 1, cwd=tmp_path),
    ]
    wait_until(lambda: all(cluster.solvers()))
    cluster.client.close()
    cluster.scheduler.kill()
    for process in processes:
        errors = process.communicate(timeout=100)[1]
        assert errors == "circuitsat: the connection to the cluster's scheduler was lost\n"
        assert process.returncode == 1
