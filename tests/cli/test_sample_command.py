import csv
from pathlib import Path

from tests.helpers.waves import read_vcd

SOURCE = """module bus(input [7:0] low, high);
  always_comb begin ordered: assume (low < high); `ifdef NONE zero: assume (high == 0); `endif
  end
endmodule
"""


def test_a_formula_gets_a_line_a_sample(cli):
    Path("f.cnf").write_text("c ind 1 12 0\np cnf 12 2\n1 12 0\n-1 -12 0\n")
    code, output, messages = cli("sample", "f.cnf", "--count", 70)
    assert (code, len(output.splitlines())) == (10, 70)
    assert set(output.splitlines()) == {"v 1 -12 0", "v -1 12 0"}
    assert "70 samples, checked and exactly uniform" in messages


def test_the_table_and_the_waveform_have_the_same_words(cli):
    Path("bus.sv").write_text(SOURCE)
    code, output, _ = cli("sample", "bus.sv", "--count", 200, "--csv", "s.csv", "--vcd", "s.vcd")
    rows = [*csv.DictReader(Path("s.csv").read_text().splitlines())]
    assert (code, output, len(rows)) == (10, "", 200)
    assert all(int(row["low"]) < int(row["high"]) for row in rows)
    waves = read_vcd(Path("s.vcd").read_bytes())
    assert waves == {name: [int(row[name]) for row in rows] for name in ("low", "high")}
    assert cli("sample", "bus.sv", "--count", 200)[1] == Path("s.csv").read_text()


def test_no_solution_names_the_assumptions(cli):
    Path("bus.sv").write_text(SOURCE)
    code, output, messages = cli("sample", "bus.sv", "-DNONE", "--count", 1)
    assert (code, output) == (20, "")
    assert "ordered" in messages
    assert "zero" in messages


def test_a_limit_gives_a_warning(cli):
    Path("f.cnf").write_text("p cnf 2 1\n1 2 0\n")
    code, output, messages = cli("sample", "f.cnf", "--count", 10**12, "--timeout", 0.3)
    assert code == (10 if output else 0)
    assert f"ended after {len(output.splitlines())} of" in messages.replace(",", "")
