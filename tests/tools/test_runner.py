"""The benchmark runner from its command line, on fake solvers that lie, hang and crash."""

import ast
import csv
import json
import lzma
import shlex
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tools.benchmark import records, runner, session
from tools.benchmark.__main__ import main

FAKE = Path(__file__).with_name("fake_solver.py")
CNF = "p cnf 2 2\n1 2 0\n-1 0\n"
WCNF = "h 1 2 0\n3 -1 0\n5 -2 0\n"
DELAY = "aag 2 1 1 0 0 1\n2\n4 2\n4\n"
MODEL = "s SATISFIABLE|v -1 2 0"


def fake(name, behaviour, text, *more):
    words = [sys.executable, "-S", str(FAKE), behaviour, str(text), "{file}", *more]
    return f"--peer={name}={shlex.join(words)}"


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


class Bench:
    def __init__(self, folder):
        self.folder, self.suite, self.results = folder, folder / "s.csv", folder / "r.jsonl"
        self.suite.write_text("file,expected,depth,options\n")

    def add(self, name, text, expected="", depth="", options=""):
        data = text.encode()
        (self.folder / name).write_bytes(lzma.compress(data) if name.endswith(".xz") else data)
        with self.suite.open("a", newline="") as stream:
            csv.writer(stream).writerow([name, expected, depth, options])

    def words(self, *words):
        return [str(self.suite), "--results", str(self.results), *words]

    def run(self, *words):
        code = main(self.words(*words))
        return code, {record.solver: record for record in records.load(self.results)}

    def start(self, *words):
        command = [sys.executable, "-m", "tools.benchmark", *self.words(*words)]
        return subprocess.Popen(command, cwd=FAKE.parents[2], stderr=subprocess.PIPE, text=True)


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """Checks answers in this process, which has the imports already."""
    monkeypatch.setattr(session, "ProcessPoolExecutor", lambda *_, **__: ThreadPoolExecutor(1))
    return Bench(tmp_path)


@pytest.mark.parametrize(
    ("name", "text", "options", "output", "fields"),
    [
        ("a.cnf", CNF, "", MODEL, {"is_solved": True, "checked": True, "cost": None}),
        ("a.cnf.xz", CNF, "", "s SATISFIABLE|v -1|c note|v 2 0", {"checked": True}),
        ("a.cnf", CNF, "", "s SATISFIABLE", {"is_solved": True, "checked": False}),
        ("a.cnf", CNF, "", "s UNKNOWN", {"status": "unknown", "is_solved": False}),
        ("a.cnf", CNF, "--maxsat", "o 1|s SATISFIABLE|v 1 2 0", {"cost": 1, "is_solved": False}),
        ("a.cnf", CNF, "--tolerance 1", "s SATISFIABLE|v 1 2 0", {"is_solved": True}),
        ("a.wcnf", WCNF, "", "o 5|o 3|s OPTIMUM FOUND|v 10", {"cost": 3, "is_solved": True}),
        ("a.aag", DELAY, "", "1|b0|0|1|0|.", {"depth": 1, "checked": True}),
    ],
)
def test_honest_answers(bench, name, text, options, output, fields):
    bench.add(name, text, options=options)
    code, runs = bench.run("--peers-only", fake("x", "say", output))
    assert code == 0
    assert {key: getattr(runs["x"], key) for key in fields} == fields


@pytest.mark.parametrize(
    ("name", "text", "options", "output", "reason"),
    [
        ("a.cnf", CNF, "", "s SATISFIABLE|v 1 2 0", "violates"),
        ("a.cnf", CNF, "", "s UNSATISFIABLE", "expected sat"),
        ("a.cnf", CNF, "--tolerance 0", "s SATISFIABLE|v 1 2 0", "violates 1"),
        ("a.wcnf", WCNF, "", "o 3|s SATISFIABLE|v 01", "stated cost is 3, the model's is 5"),
        ("a.wcnf", WCNF, "", "o 0|s SATISFIABLE|v 00", "hard"),
        ("a.aag", DELAY, "", "1|b0|0|0|0|.", "no bad state"),
        ("a.aag", DELAY, "", "1|b0|1|0|.", "reset"),
    ],
)
def test_lies_are_caught(bench, capsys, name, text, options, output, reason):
    bench.add(name, text, "sat", options=options)
    assert bench.run("--peers-only", fake("liar", "say", output))[0] == 1
    assert reason in capsys.readouterr().out.partition("! liar, seed 1:")[2]


def test_an_outside_checker_can_reject(bench):
    bench.add("a.cnf", CNF)
    peers = fake("x", "say", MODEL), fake("y", "say", "s SATISFIABLE|v 2 -1 0")
    code, runs = bench.run("--peers-only", *peers, "--checker", "grep -e 'v -1' {answer}")
    assert (code, bool(runs["x"].wrong), bool(runs["y"].wrong)) == (1, False, True)


def test_the_limit(bench):
    bench.add("a.wcnf", WCNF)
    pids = bench.folder / "pids"
    peers = [
        fake("hangs", "hang", pids),
        fake("anytime", "anytime", "o 5|s SATISFIABLE|v 01"),
        fake("cut", "stall", "o 5|s SATISFIABLE|v 0"),
    ]
    code, runs = bench.run("--peers-only", "--timeout=1", "--grace=.5", "--parallel=3", *peers)
    assert code == 0
    assert (runs["hangs"].status, runs["cut"].status) == ("unknown", "unknown")
    assert runs["hangs"].seconds >= 1.5
    assert (runs["anytime"].cost, runs["anytime"].is_solved) == (5, False)
    assert not any(map(is_running, pids.read_text().split()))


def test_a_crashed_peer_is_reported_but_is_not_our_failure(bench):
    bench.add("a.cnf", CNF)
    code, runs = bench.run("--peers-only", fake("x", "crash", "out of luck"))
    assert (code, runs["x"].status, runs["x"].note) == (0, "crash", "exit code 1: out of luck")


@pytest.mark.parametrize(
    ("script", "expected", "status", "code"),
    [
        ("sys.exit('a.cnf:1: bad header')", "error", "error", 0),
        ("sys.exit('a.cnf:1: bad header')", "sat", "crash", 1),
        ("1 / 0", "error", "crash", 1),
        ("report('unsat', 20)", "unsat", "unsat", 0),
        ("report('unsat', 20)", "error", "unsat", 1),
        ("report('unsat', 0)", "unsat", "crash", 1),
        ("report('unsat', 20, failures=['a worker died'])", "unsat", "crash", 1),
        ("report('unknown', 143)", "", "crash", 1),
        ("signal.signal(15, lambda *_: report('unknown', 143)); signal.pause()", "", "unknown", 0),
        ("report('sat', 10)", "sat", "sat", 1),
    ],
)
def test_circuitsat_is_held_to_its_contract(bench, monkeypatch, script, expected, status, code):
    preamble = (
        "import json, signal, sys\ndef report(status, code, **more):\n"
        " with open(sys.argv[sys.argv.index('--json') + 1], 'w') as out:\n"
        "  json.dump(dict(status=status, depth=None, cost=None, stages=[], **more), out)\n"
        " sys.exit(code)\n"
    )
    monkeypatch.setattr(runner, "CIRCUITSAT", (sys.executable, "-S", "-c", preamble + script))
    bench.add("a.cnf", CNF, expected)
    outcome, runs = bench.run("--timeout=1" if "pause" in script else "--timeout=30")
    assert (runs["circuitsat"].status, outcome) == (status, code)


def test_names_stay_text_and_numbers_are_filled_in(bench):
    name, log = "a b;'$(x)\" {seed}.cnf", bench.folder / "log"
    bench.add(f"{name}.xz", CNF, depth=4)
    bench.add("no-depth.cnf", CNF)
    bench.add("too-shallow.cnf", CNF, depth=0)
    bench.run("--peers-only", fake("x", "log", log, "-s{seed+6}", "{timeout-0.5}", "{depth-1}"))
    path, *rest = ast.literal_eval(log.read_text())
    assert (Path(path).name, rest) == (name, ["-s7", "9.5", "3", CNF])
    assert [run.status for run in records.load(bench.results)] == ["unknown", "skipped", "skipped"]


def test_slices_and_turns(bench):
    for name in ["b0.cnf", *(f"a{i}.cnf" for i in range(5))]:
        bench.add(name, CNF)
    peers = "--peer=x=true {file}", "--peer=y=true {file}"
    bench.run("--peers-only", *peers, r"--match=a\d\.cnf", "--every=2", "--offset=1", "--seeds=2")
    order = [f"{Path(r.file).stem}{r.solver}{r.seed}" for r in records.load(bench.results)]
    assert " ".join(order) == "a1x1 a1y1 a1x2 a1y2 a3x1 a3y1 a3x2 a3y2"


def test_resuming_and_reporting_again(bench, capsys):
    log = bench.folder / "log"
    for name in "abc":
        bench.add(f"{name}.cnf", CNF)
    words = "--peers-only", fake("x", "log", log)
    bench.run(*words)
    bench.results.write_bytes(bench.results.read_bytes()[:-20])
    capsys.readouterr()
    bench.run(*words)
    assert [Path(ast.literal_eval(x)[0]).stem for x in log.read_text().splitlines()] == [*"abcc"]
    printed = capsys.readouterr().out
    assert main(["--results", str(bench.results)]) == 0
    assert capsys.readouterr().out == printed
    bench.run(*words, "--timeout=9")
    assert len(log.read_text().splitlines()) == 7
    main(["--results", str(bench.results)])
    assert "x#2" in capsys.readouterr().out


@pytest.mark.parametrize("content", ["notes", "notes\n", json.dumps({"schema": 2}) + "\n"])
def test_a_foreign_results_file_is_left_alone(bench, capsys, content):
    bench.add("a.cnf", CNF)
    bench.results.write_text(content)
    assert main(bench.words()) == 2
    assert "r.jsonl:1:" in capsys.readouterr().err
    assert bench.results.read_text() == content


@pytest.mark.parametrize(
    ("row", "words", "message"),
    [
        ("gone.cnf,sat,,", [], "s.csv:3: no such file"),
        ("a.cnf,maybe,,", [], "s.csv:3: 'maybe' is not"),
        ("a.cnf,sat,deep,", [], "s.csv:3: the depth 'deep'"),
        ("a.cnf,sat,,--engines a,b", [], "s.csv:3: too many columns"),
        ("", ["--peer", "bmc4"], "one of bmc3"),
        ("", ["--peer", "x=/no/such/solver {file}"], "cannot run"),
        ("", ["--peer", "x=true"], "use one of {file}"),
        ("", ["--config", "x=--bound {dpeth}"], "unknown placeholder {dpeth}"),
        ("", ["--config", "x=--bound many"], "invalid int value"),
        ("", ["--config", "x", "--config", "x"], "same name"),
        ("", ["--match", "zebra"], "no file is selected"),
    ],
)
def test_bad_usage_gets_one_line(bench, capsys, row, words, message):
    bench.add("a.cnf", CNF)
    bench.suite.write_text(bench.suite.read_text() + row)
    assert main(bench.words(*words)) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_keeps_finished_runs_and_leaves_no_process(bench, number):
    bench.add("a.cnf", CNF)
    pids = bench.folder / "pids"
    peers = fake("small", "say", MODEL), fake("large", "hog", 100), fake("hangs", "hang", pids)
    with bench.start("--peers-only", *peers) as process:
        while not (pids.exists() and pids.read_text()):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(number)
        assert process.wait(30) == 130
    small, large = records.load(bench.results)
    assert small.checked
    assert small.memory_mb < 50 < 100 < large.memory_mb
    assert not any(map(is_running, pids.read_text().split()))
