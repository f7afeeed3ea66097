import bz2
import gzip
import lzma
import os
import resource
import threading

import pytest

from circuitsat.formats import write
from circuitsat.formats.text.output import write_atomically
from circuitsat.model.cnf import Cnf
from circuitsat.support.errors import CircuitSatError, UsageError

CNF, TEXT = Cnf.from_clauses([[1, -2]]), b"p cnf 2 1\n1 -2 0\n"


@pytest.mark.parametrize(
    ("name", "unpack"),
    [
        ("a.cnf", bytes),
        ("A.CNF.GZ", gzip.decompress),
        ("a.dimacs.xz", lzma.decompress),
        ("a.cnf.bz2", bz2.decompress),
    ],
)
def test_the_name_gives_format_and_compression(name, unpack, tmp_path):
    write(CNF, tmp_path / name)
    assert unpack((tmp_path / name).read_bytes()) == TEXT
    assert os.listdir(tmp_path) == [name]


def test_an_unknown_extension_needs_a_format(tmp_path):
    with pytest.raises(UsageError, match="cannot tell the format"):
        write(CNF, tmp_path / "a.txt")


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_standard_output_keeps_its_order(path, capfdbinary):
    print("before")
    write(CNF, path, "cnf")
    assert capfdbinary.readouterr().out == b"before\n" + TEXT


def test_an_open_descriptor_is_not_truncated(tmp_path):
    with open(tmp_path / "log", "ab", buffering=0) as log:
        log.write(b"old ")
        write_atomically(f"/dev/fd/{log.fileno()}", b"new")
    assert (tmp_path / "log").read_bytes() == b"old new"


def test_a_link_and_the_permissions_stay(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_named_pipe_is_written_through(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    writer = threading.Thread(target=write_atomically, args=(pipe, b"new"))
    writer.start()
    assert pipe.read_bytes() == b"new"
    writer.join()
    assert pipe.is_fifo()


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "answer"
    path.write_bytes(b"old")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, before[1]))
    try:
        with pytest.raises(CircuitSatError, match="answer: cannot write: File too large"):
            write_atomically(path, b"new" * 1000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert (path.read_bytes(), os.listdir(tmp_path)) == (b"old", ["answer"])


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing/a", "No such file"), (".", "Is a directory"), ("new/", "not the name of a file")],
)
def test_paths_that_cannot_be_written(name, cause, tmp_path):
    with pytest.raises(CircuitSatError, match=cause):
        write_atomically(f"{tmp_path}/{name}", b"new")
    assert os.listdir(tmp_path) == []
