import gzip
import json
import os
import pty
import signal
from xml.etree import ElementTree

import pytest

from circuitsat import load
from circuitsat.check.answers import checked
from circuitsat.formats.answers.text import parse_answer
from tests.helpers.commands import circuitsat, session_members, start, wait_until
from tests.helpers.machines import pigeonhole

TOGGLE = b"aag 1 0 1 0 0 1\n2 3\n2\n"
STUCK = b"aag 1 0 1 0 0 1\n2 2\n2\n"
ODD = 'a <b> & "c" \x01\n$(x) é.cnf'


def records_in(path):
    records = [json.loads(line) for line in path.read_text().splitlines()]
    by_name = {os.path.basename(record["file"]): record for record in records}
    assert len(by_name) == len(records)
    return by_name


def marks_in(path):
    cases = ElementTree.parse(path).iter("testcase")
    return {os.path.basename(case.get("name")): case[0].tag for case in cases}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in" / "deep").mkdir(parents=True)
    (tmp_path / "in" / "bug.aag").write_bytes(TOGGLE)
    (tmp_path / "in" / "deep" / "safe.aag.gz").write_bytes(gzip.compress(STUCK))
    (tmp_path / "in" / "notes.txt").write_text("not a problem")
    (tmp_path / "in" / "deep" / "loop").symlink_to(tmp_path / "in")
    return tmp_path


def test_a_folder_gives_a_table_json_lines_junit_and_witnesses(folder):
    (folder / "in" / ODD).write_text("p cnf 1 1\n-1 0\n")
    (folder / "in" / "broken.aag").write_text("aag 1 1\n")
    (folder / "in" / "hard.cnf").write_bytes(pigeonhole(16))
    (folder / "in" / "soft.wcnf").write_text("3 1 0\n2 -1 0\n")
    outputs = "--json", "r.jsonl", "--junit", "r.xml", "--witnesses", "w"
    paths = "in", "./in/bug.aag", "absent.aig"
    done = circuitsat("batch", *paths, "--jobs", 2, "--timeout", 2, *outputs, cwd=folder)
    records = records_in(folder / "r.jsonl")
    assert done.returncode == 1
    assert {name: record["status"] for name, record in records.items()} == {
        ODD: "sat",
        "absent.aig": "error",
        "broken.aag": "error",
        "bug.aag": "sat",
        "hard.cnf": "unknown",
        "safe.aag.gz": "unsat",
        "soft.wcnf": "optimum",
    }
    assert len({tuple(record) for record in records.values()}) == 1
    assert records["broken.aag"]["error"].startswith("in/broken.aag:1: ")
    assert marks_in(folder / "r.xml") == {
        'a <b> & "c" \\x01\\n$(x) é.cnf': "system-out",
        "absent.aig": "error",
        "broken.aag": "error",
        "bug.aag": "failure",
        "hard.cnf": "skipped",
        "safe.aag.gz": "system-out",
        "soft.wcnf": "system-out",
    }
    assert len(done.stdout.splitlines()) == 8
    assert "property b0 fails in frame 1" in done.stdout
    assert "2 error, 1 optimum, 2 sat, 1 unknown, 1 unsat" in done.stderr
    instance = load(TOGGLE)
    witness = parse_answer(instance, (folder / records["bug.aag"]["witness"]).read_bytes())
    assert checked(instance.problem, witness).trace.depth == 1
    assert (folder / records["soft.wcnf"]["witness"]).read_text().startswith("o 2\ns OPTIMUM")


def test_resume_skips_only_what_is_finished_and_unchanged(folder):
    def resumed(*words):
        done = circuitsat("batch", *words, "--json", "r.jsonl", "--resume", cwd=folder)
        assert done.returncode == 0, done.stderr
        return [line.split()[0] for line in done.stdout.splitlines() if "(resumed)" in line]

    results = folder / "r.jsonl"
    assert resumed("in") == []
    before = records_in(results)
    (folder / "in" / "bug.aag").write_bytes(STUCK)
    results.write_text(results.read_text() + '{"schema": 1, "file": "in/to')
    assert resumed("in", "--timeout", 100) == ["in/deep/safe.aag.gz"]
    after = records_in(results)
    assert (after["bug.aag"]["status"], after["safe.aag.gz"]) == ("unsat", before["safe.aag.gz"])
    assert resumed("in/bug.aag", "--bound", 3) == []
    assert records_in(results)["safe.aag.gz"] == before["safe.aag.gz"]


def test_unknown_is_tried_again_only_under_other_limits(tmp_path):
    (tmp_path / "hard.cnf").write_bytes(pigeonhole(16))
    words = "batch", "hard.cnf", "--json", "r.jsonl", "--resume", "--timeout"
    tables = [circuitsat(*words, limit, cwd=tmp_path).stdout for limit in (0, 0, 0.01)]
    assert ["(resumed)" in table for table in tables] == [False, True, False]


def test_expect_decides_the_exit_code_and_the_failures(folder):
    done = circuitsat("batch", "in", "--expect", "sat", "--junit", "-", "-q", cwd=folder)
    (failure,) = ElementTree.fromstring(done.stdout).iter("failure")
    assert (done.returncode, done.stderr) == (3, "")
    assert failure.get("message") == "unsat; expected sat"


def test_an_interrupted_batch_keeps_its_results_and_leaves_no_process(folder):
    (folder / "hard.cnf").write_bytes(pigeonhole(16))
    outputs = "--json", "r.jsonl", "--junit", "r.xml"
    process = start("batch", "in", "hard.cnf", "--jobs", 2, *outputs, cwd=folder)
    try:
        process.stderr.readline(), process.stderr.readline()
        wait_until(lambda: len(session_members(process.pid)) == 2)
        rival = circuitsat("batch", "in", "--json", "r.jsonl", cwd=folder)
    finally:
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert (rival.returncode, "another batch" in rival.stderr) == (1, True)
    assert process.returncode == 130
    assert sorted(records_in(folder / "r.jsonl")) == ["bug.aag", "safe.aag.gz"]
    assert marks_in(folder / "r.xml")["hard.cnf"] == "error"
    wait_until(lambda: not session_members(process.pid))


def test_the_largest_file_starts_first_and_its_death_does_not_harm_the_next(folder):
    (folder / "hard.cnf").write_bytes(pigeonhole(16))
    process = start("batch", "in/bug.aag", "hard.cnf", "--jobs", 1, "--json", "-", cwd=folder)
    wait_until(lambda: len(session_members(process.pid)) == 2)
    for member in session_members(process.pid):
        os.kill(member, signal.SIGKILL)
    lines = process.communicate()[0].splitlines()
    assert [json.loads(line)["status"] for line in lines] == ["error", "sat"]


def test_a_terminal_gets_a_bar(folder):
    ours, theirs = pty.openpty()
    process = start("batch", "in", cwd=folder, stderr=theirs)
    process.communicate()
    shown = os.read(ours, 1 << 16)
    os.close(ours), os.close(theirs)
    assert b"[------------------------] 0/2" in shown


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["in", "--resume"], 2, "--resume needs --json"),
        (["in", "--json", "in/bug.aag"], 2, "must not overwrite an input"),
        (["in", "--json", "in/notes.txt", "--resume"], 1, "notes.txt:1: not a line of a batch"),
        (["in", "--json", "future.jsonl", "--resume"], 1, "schema 2 is not 1"),
        (["in", "--engines", "cdlc"], 2, "did you mean 'cdcl'"),
        (["empty"], 1, "no file in it ends in"),
    ],
)
def test_misuse_gets_one_line_and_destroys_nothing(folder, words, code, message):
    (folder / "empty").mkdir()
    (folder / "future.jsonl").write_text('{"schema": 2}')
    done = circuitsat("batch", *words, cwd=folder)
    assert (done.returncode, done.stderr.count("\n"), message in done.stderr) == (code, 1, True)
    assert (folder / "in" / "notes.txt").read_text() == "not a problem"
    assert (folder / "in" / "bug.aag").read_bytes() == TOGGLE


def test_each_property_is_a_test_case(folder):
    (folder / "in" / "two.aag").write_text("aag 1 0 1 0 0 2\n2 3\n0\n2\nb1 <odd>\n")
    (folder / "in" / "none.aag").write_text("aag 1 1 0 0 0\n2\n")
    words = "batch", "in", "--all-properties", "--json", "r.jsonl", "--junit", "r.xml"
    for flags in ([], ["--resume"]):
        assert circuitsat(*words, "--expect", "sat", *flags, cwd=folder).returncode == 3
        found = records_in(folder / "r.jsonl")["two.aag"]["properties"]
        assert [(entry["status"], entry["name"]) for entry in found] == [
            ("unsat", None),
            ("sat", "<odd>"),
        ]
        marks = marks_in(folder / "r.xml")
        assert (marks["two.aag: b0"], marks["two.aag: b1 (<odd>)"]) == ("failure", "system-out")
    assert "none.aag" in ElementTree.parse(folder / "r.xml").find(".//system-err").text
    assert circuitsat("batch", "in/two.aag", "--expect", "sat", cwd=folder).returncode == 0


def test_resuming_does_not_depend_on_how_paths_are_spelt(folder):
    circuitsat("batch", "in", "--json", "r.jsonl", "--witnesses", "w", cwd=folder)
    again = "batch", ".", "--json", "../r.jsonl", "--witnesses", "../w/", "--resume"
    assert "2 resumed" in circuitsat(*again, cwd=folder / "in").stderr
    assert len(records_in(folder / "r.jsonl")) == 2


def test_a_mistyped_option_leaves_the_results_alone(folder):
    words = "batch", "in", "--json", "r.jsonl", "--resume"
    circuitsat(*words, cwd=folder)
    before = (folder / "r.jsonl").read_bytes()
    assert circuitsat(*words, "--set", "pipeline.without=nope", cwd=folder).returncode == 2
    assert (folder / "r.jsonl").read_bytes() == before
