"""What other tools make of our files, and we of their answers."""

import pytest

import circuitsat
from circuitsat import InputError, UsageError


def test_a_dropped_property_is_no_output_either(tmp_path):
    bench = b"INPUT(a)\nOUTPUT(a)\nOUTPUT(never)\nnever = XOR(a, a)\n"
    circuitsat.convert(bench, tmp_path / "one.aag", property="never")
    design = circuitsat.load(tmp_path / "one.aag").problem
    assert (len(design.outputs), design.symbols.outputs) == (1, {0: "never"})


@pytest.mark.parametrize(("function", "parity"), [("ODD", 1), ("EVEN", 0)])
def test_a_bench_xor_has_two_inputs(tmp_path, function, parity):
    path = tmp_path / "wide.bench"
    circuitsat.convert(f"BC1.1\nASSIGN {function}(a, b, !c, d);".encode(), path)
    assert max(line.count(",") for line in path.read_text().splitlines()) == 1
    for bits in range(16):
        values = {name: bool(bits >> place & 1) for place, name in enumerate("abcd")}
        status = circuitsat.solve(path, assume=values, engines="cdcl", jobs=1).status
        assert (status == "sat") == ((bits.bit_count() + 1) % 2 == parity)


@pytest.mark.parametrize("solution", [b"", b"\n", b"# DONE\n"])
def test_the_model_of_a_circuit_without_inputs_is_empty(tmp_path, solution):
    circuitsat.preprocess(b"BC1.1\nASSIGN a & !b;", tmp_path / "t.aig", tmp_path / "t.map")
    assert dict(circuitsat.lift(tmp_path / "t.map", solution).values) == {"a": True, "b": False}


def test_an_optimum_must_have_its_stated_cost(tmp_path):
    weighted = b"h 1 2 0\n5 -1 0\n7 -2 0\n"
    circuitsat.preprocess(weighted, tmp_path / "w.wcnf", tmp_path / "w.map")
    answer = circuitsat.solve(tmp_path / "w.wcnf", jobs=1).witness
    assert circuitsat.lift(tmp_path / "w.map", f"o 5\n{answer}".encode()).cost == 5
    with pytest.raises(InputError, match="costs 5, not 1 as stated"):
        circuitsat.lift(tmp_path / "w.map", f"o 1\n{answer}".encode())


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: circuitsat.convert([[1]], None), UsageError),
        (lambda: circuitsat.preprocess(b"p cnf 0 0", "a.cnf", 4), UsageError),
        (lambda: circuitsat.preprocess(circuitsat.Builder(), "a.cnf", "a.map"), InputError),
        (lambda: circuitsat.lift(None, None), InputError),
        (lambda: circuitsat.load([[1]], format="aig"), UsageError),
        (lambda: circuitsat.solve([[1]], proof="p.drat"), UsageError),
        (lambda: circuitsat.solve([[1]], maxsat="no"), UsageError),
    ],
)
def test_an_argument_of_the_wrong_type(tmp_path, monkeypatch, call, error):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error):
        call()
