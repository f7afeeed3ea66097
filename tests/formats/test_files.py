"""Reading files as people have them, whatever their format."""

import bz2
import gzip
import io
import lzma
import re
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from circuitsat import formats
from circuitsat.formats import read, render
from circuitsat.formats.text import limits
from circuitsat.support.errors import InputError, UsageError
from tools.fuzz.parsers import fuzz

SAMPLES = {
    "aag": "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 café\nc\ndéjà vu\n",
    "bc": 'BC1.1\n// déjà vu\ng := "café" & !b;\nASSIGN g;\n',
    "bench": "# déjà vu\nINPUT(café)\nOUTPUT(z)\nz = NAND(café, café)\n",
    "cnf": "c déjà vu\np cnf 2 2\n1 -2 0\n2 0\n",
    "wcnf": "c déjà vu\nh 1 -2 0\n3 2 0\n",
    "hybrid": "c = AND(é)\np cnf 2 2\nx 1 -2 0\ng 1\n",
    "opb": "* déjà vu\nmin: +1 x1 ;\n+2 x1 -1 x2 >= 1 ;\n",
}
VARIANTS = {
    "UTF-8 mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").replace("à\t", "à ").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").replace("à\xa0", "à ").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").encode(),
    "indented": lambda text: ("  " + text.replace("\n", "\n  ", 4)).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "DOS end of file": lambda text: text.encode() + b"\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
    "bzip2 in two streams": lambda text: b"".join(
        bz2.compress(part.encode()) for part in (text[:9], text[9:])
    ),
}


def canonical(instance):
    return instance.format, instance.warnings, render(instance.problem, instance.format)


def refusal(source, format=None):
    with pytest.raises(InputError) as error:
        read(source, format)
    return str(error.value)


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_read_like_the_clean_file(variant):
    for format, text in SAMPLES.items():
        expected = canonical(read(text.encode()))
        assert expected[:2] == (format, ())
        assert canonical(read(VARIANTS[variant](text))) == expected


@pytest.mark.parametrize("name", ["my résumé.AAG", "wrong.cnf.gz", "wrong.opb", "none"])
def test_content_outweighs_the_name(name, tmp_path):
    for format, text in SAMPLES.items():
        (tmp_path / name).write_bytes(text.encode())
        instance = read(tmp_path / name)
        assert (instance.format, instance.name) == (format, str(tmp_path / name))


def test_latin_1_in_a_binary_file():
    assert read(b"aig 1 1 0 1 0\n2\ni0 caf\xe9\n").problem.symbols.inputs == {0: "café"}


def test_numbers_without_a_header_are_ambiguous_in_a_cnf_file(tmp_path):
    path = tmp_path / "bare.cnf"
    path.write_bytes(b"1 2 0\n")
    assert "no 'p cnf' header" in refusal(path)
    assert read(path, "cnf").problem.to_clauses() == [[1, 2]]
    assert read(path, "wcnf").problem.to_clauses() == [[2]]


def test_streams(monkeypatch):
    data = gzip.compress(SAMPLES["cnf"].encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert read("-").name == "<stdin>"
    assert read(io.BytesIO(data)).problem.to_clauses() == [[1, -2], [2]]


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.cnf", b"", ": the file is empty"),
        ("a.wcnf", b"\xef\xbb\xbf \n", ": the file is empty"),
        ("a.cnf", b"Dear reader,\n", ":1: expected 'p cnf', found 'Dear'"),
        ("a.cnf", b"cats are\ncute\n", ":2: expected 'p cnf', found the end of the file"),
        ("a.bench", b"# 3 inputs\n", ":1: there are only comments"),
        ("a.bench", b"<!DOCTYPE HTML>\n<html>", ":1: this is an HTML or XML page"),
        ("a.aig", b"version https://git-lfs.github.com/spec/v1", ":1: this is a Git LFS pointer"),
        (
            "a",
            b"\n\x1b[31mred",
            r":2: not AIGER, BTOR2, BC, .bench, BLIF, DIMACS, WCNF or OPB: found '\x1b[31m",
        ),
        ("a.cnf", b"PK\3\4", ": this is a zip archive"),
        ("a.cnf", b"\xff\xfep\0 ", ": byte 4: invalid UTF-16 text"),
        ("a.gz", gzip.compress(b"p cnf 0 0")[:20], ": byte 20: the gzip archive is truncated"),
        ("a.gz", gzip.compress(b"p cnf 0 0")[:10] + b"\xff" * 9, ": the gzip archive is corrupt"),
        ("a.xz", lzma.compress(b"p cnf 0 0")[:8] + b"?" * 40, ": the lzma archive is corrupt"),
        ("a.bz2", b"BZh9" + b"?" * 40, ": the bz2 archive is corrupt"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_problem(name, data, message, tmp_path):
    (tmp_path / name).write_bytes(data)
    assert refusal(tmp_path / name).startswith(f"{tmp_path / name}{message}")


def test_paths_that_cannot_be_read(tmp_path):
    assert refusal(tmp_path) == f"{tmp_path}: cannot read: Is a directory"
    assert refusal("two\nlines") == "two\\nlines: cannot read: No such file or directory"
    with pytest.raises(UsageError, match="unknown format 'edif'"):
        read(b"p cnf 0 0", "edif")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"p cnf 4000000000000 1\n1 0\n", "limit"),
        (b"p cnf 200000000 1\ng 1\n", "limit"),
        (b"p cnf 200000000 1\n1 0\n", "are unused"),
        (b"h 200000000 0\n", "are unused"),
        (b"+1 x200000000 >= 1 ;\n", "are unused"),
        (b"aag 4000000000000 1 0 0 0\n2\n", "limit"),
        (b"aig 200000000 200000000 0 0 0\n", "limit"),
        (b"aag 200000000 0 0 0 200000000\n", "truncated"),
        (b"aig 200000000 0 0 0 200000000\n", "truncated"),
        (b"aig 200000000 0 200000000 0 0\n", "truncated"),
        (b"aag 1 1 0 0 0 1 0 1\n2\n2\n200000000\n", "truncated"),
        (b"aag 200000000 0 0 1 0\n2\n", "never defined"),
        (b"p cnf 1 2000000000\n1 0\n", "truncated"),
        (b"* #variable= 4000000000000 #constraint= 1\n+1 x1 >= 1 ;", "limit"),
    ],
)
def test_a_large_claim_allocates_nothing(data, cause):
    refusal(data)  # Imports are not to be counted.
    tracemalloc.start()
    try:
        assert cause in refusal(data)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


def test_size_limits(monkeypatch, tmp_path):
    data = b"p cnf 0 0" + b" " * 10**6
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 10**5)
    assert "expands past the limit of 100000 bytes" in refusal(bz2.compress(data))
    monkeypatch.setattr(limits, "MAX_BYTES", 10**5)
    (tmp_path / "large").write_bytes(data)
    for source in (data, io.BytesIO(data), tmp_path / "large"):
        assert "larger than the limit of 100000 bytes" in refusal(source)


def test_a_signal_is_handled_within_the_scan():
    data = b"p cnf 1 9000000\n" + b"1 0\n" * 9_000_000
    calls = []
    previous = signal.signal(signal.SIGVTALRM, lambda _, frame: calls.append(frame.f_code.co_name))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
    try:
        read(data)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert calls.count("parse") >= 4


def test_only_the_format_in_use_is_imported():
    script = "import sys, circuitsat.formats as f; f.read(b'p cnf 0 0'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    packages = {f"{formats.__name__}.{name}" for name in ("aiger", "bc", "bench", "dimacs", "opb")}
    assert packages & set(modules) == {"circuitsat.formats.dimacs"}


def test_a_slice_of_the_fuzzer():
    counts, faults = fuzz(8000, seed=1)
    assert faults == {}
    assert min(counts["read"], counts["refused"]) > 1000


def test_the_manuals_examples():
    manual = Path(__file__).parents[2] / "docs" / "formats.md"
    examples = re.findall(r"```(\w+)\n(.*?)```", manual.read_text(encoding="utf-8"), re.DOTALL)
    assert len(examples) >= 4
    for format, text in examples:
        assert canonical(read(text.encode()))[:2] == (format, ())
