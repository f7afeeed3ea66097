"""Suites that name public sources, with clones that are made here."""

import gzip
import hashlib
import shutil
import subprocess
from pathlib import Path

import pytest

from circuitsat import convert
from tools.benchmark import suites
from tools.benchmark.__main__ import main

ROOT = Path(__file__).parents[2]
FORMULA = b"p cnf 1 1\n1 0\n"


@pytest.fixture
def clone(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "clones" / "things").mkdir(parents=True)
    return tmp_path / "clones" / "things"


def suite(clone, path="a b.cnf.gz", content=FORMULA, commit="0123abc", rest=",sat"):
    digest = hashlib.sha256(content).hexdigest()
    row = f"one{Path(path.removesuffix('.gz')).suffix},some/things,{commit},{path},{digest},{rest}"
    listing = clone.parent / "list.csv"
    listing.write_text(f"file,repository,commit,path,sha256,derive,expected\n{row}\n")
    return str(listing)


@pytest.mark.skipif(not shutil.which("git"), reason="Git is not installed")
def test_a_file_comes_from_its_commit_and_is_kept(clone, capsys):
    def git(*words):
        identity = "-c", "user.name=test", "-c", "user.email=test@example.org"
        return subprocess.check_output(["git", "-C", clone, *identity, *words], text=True)

    (clone / "a b.cnf.gz").write_bytes(gzip.compress(FORMULA))
    git("init"), git("add", "."), git("commit", "-m", "Add a formula")
    listing = suite(clone, commit=git("rev-parse", "HEAD").strip())
    (clone / "a b.cnf.gz").write_bytes(b"changed since")
    assert main([listing, "--clone", str(clone.parent), "--copy-only"]) == 0
    assert capsys.readouterr().out == ""
    assert main([listing, "--match", "things/a"]) == 0
    assert "1/1" in capsys.readouterr().out


def test_what_is_missing_or_differs_is_named(clone, capsys):
    for content, words in ((None, "github.com/some/things at 0123abc"), (b"x", "another checksum")):
        if content:
            (clone / "a b.cnf.gz").write_bytes(content)
        assert main([suite(clone), "--clone", str(clone)]) == 2
        assert words in capsys.readouterr().err
    assert main([suite(clone, commit="--help")]) == 2
    assert "list.csv:2: '--help' is no value for the column commit" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="ABC is not installed")
def test_a_miter_is_derived(clone, capsys):
    convert(ROOT / "pipelines" / "carry.bench", clone / "carry.aig")
    listing = suite(clone, "carry.aig", (clone / "carry.aig").read_bytes(), rest="miter,unsat")
    assert main([listing, "--clone", str(clone)]) == 0
    assert "unsat" in capsys.readouterr().out


@pytest.mark.parametrize("path", sorted((ROOT / "benchmarks").glob("*.csv")), ids=lambda p: p.stem)
def test_each_shipped_suite_names_a_source_for_every_file(path):
    cases = suites.listed(path)
    assert cases
    assert all(case.origin for case in cases)
    assert len({(case.path, case.options) for case in cases}) == len(cases)
