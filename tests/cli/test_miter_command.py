import pytest

from tests.helpers.commands import circuitsat
from tests.helpers.machines import EXAMPLES

PORTS = "INPUT(a)\nINPUT(b)\nOUTPUT(sum)\nOUTPUT(only_a)\n"
GOLDEN = PORTS + "sum = XOR(a, b)\nnb = NOT(b)\nonly_a = AND(a, nb)\n"
REORDERED = """INPUT(b)\nINPUT(a)\nOUTPUT(only_a)\nOUTPUT(sum)
some = OR(a, b)\nnot_both = NAND(a, b)\nsum = AND(some, not_both)\nonly_a = AND(sum, a)\n"""
FAULTY = PORTS + "sum = XOR(a, b)\nonly_a = BUF(a)\n"


@pytest.fixture
def compare(tmp_path):
    def run(left, right, *words):
        (tmp_path / "left.bench").write_text(left)
        (tmp_path / "right.bench").write_text(right)
        return circuitsat("miter", "left.bench", "right.bench", *words, cwd=tmp_path)

    return run


def test_ports_pair_by_name_unless_told_otherwise(compare):
    done = compare(GOLDEN, REORDERED)
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")
    assert "the circuits are equivalent" in done.stderr
    assert compare(GOLDEN, REORDERED, "--by", "order").returncode == 10


def test_the_distinguishing_input_is_printed_by_name(compare):
    done = compare(GOLDEN, FAULTY)
    assert (done.returncode, done.stdout) == (10, "s SATISFIABLE\nv a b\n")
    assert "differ at output only_a" in done.stderr


def test_a_port_without_a_partner_is_named(compare):
    done = compare(GOLDEN, GOLDEN.replace("sum", "total"))
    assert done.returncode == 1
    assert "right.bench has no output 'sum', which left.bench has" in done.stderr


def test_sequential_designs_with_uninitialised_memory():
    buggy, fixed = EXAMPLES / "bmc.aag", EXAMPLES / "bmc_fixed.aag"
    assert circuitsat("miter", buggy, buggy).returncode == 20
    done = circuitsat("miter", buggy, fixed)
    assert (done.returncode, done.stdout[0]) == (10, "1")


WIRE = "aag 1 1 0 1 0\n2\n2\n"
FREE = "aag 1 0 1 1 0\n2 2 2\n2\n"


@pytest.mark.parametrize(
    ("left", "right", "words", "code", "said"),
    [
        (GOLDEN, FAULTY, ["--property", "sum"], 20, "the circuits agree at sum"),
        (WIRE, "aag 1 1 0 1 0 0 1\n2\n1\n2\n", [], 20, "if the constraints of right.bench hold"),
        ("aag 1 1 0 1 0 1\n2\n0\n2\n", "aag 1 1 0 1 0 1\n2\n0\n3\n", [], 10, "at output b0"),
        (WIRE, "aag 1 1 0 1 0 1\n2\n2\n3\n", [], 20, "only right.bench has bad states"),
        (FREE, FREE, [], 20, "if paired uninitialised latches start equal"),
        (FREE, "aag 2 0 2 1 0\n2 2 2\n4 4 4\n2\n", [], 10, "3 of the uninitialised latches"),
        (
            GOLDEN,
            GOLDEN.replace("(a", "(x").replace("b)", "y)").replace("ny", "nb"),
            [],
            20,
            "order",
        ),
        ("BC1.1\nz := a & b;", "BC1.1\nz := a | b;", [], 1, "ASSIGNs, and this has none"),
        ("BC1.1\nASSIGN a & !b;", "BC1.1\nASSIGN !b & a;", ["--by", "name"], 20, "all its ASSIGNs"),
        (WIRE, WIRE, ["--symbols", "left.bench"], 2, "unknown flag"),
    ],
)
def test_what_is_compared_and_assumed_is_said(compare, left, right, words, code, said):
    done = compare(left, right, "--jobs", 1, *words)
    assert (done.returncode, said in done.stderr) == (code, True), done.stderr
