"""Files as other tools write them."""

import operator
import shutil
import subprocess
from random import Random

import pytest
from pysat.formula import WCNFPlus

from circuitsat import InputError, Solver, check, convert, lift, load, preprocess, solve
from tests.helpers.commands import circuitsat
from tests.helpers.oracles import bit_rows

RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq}
needs_abc = pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")


def abc(folder, script):
    subprocess.run(["berkeley-abc", "-q", script], cwd=folder, check=True, capture_output=True)


def models(text):
    return sorted(tuple(map(int, model.values())) for model in Solver(text).models())


def test_clauses_without_a_header_get_a_warning_unless_the_format_is_known(tmp_path):
    text = b"2 1 0\n"
    (tmp_path / "named.wcnf").write_bytes(text)
    assert "--format cnf" in circuitsat("pipeline", "-", input=text).stderr
    assert not load(tmp_path / "named.wcnf").warnings + load(text, format="wcnf").warnings
    done = circuitsat("pipeline", "-", "--format", "cnf", input=text + b"-1 0\n")
    assert (done.stdout, "warning" in done.stderr) == ("s SATISFIABLE\nv -1 2 0\n", False)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (b"h 1 0\n4 0 2 0\n", 2),
        (b"h 0 1 0\n", 1),
        (b"p wcnf 2 1 9\n\n4 0 2 1 0\n", 3),
        (b"p cnf 2 1\n1 0 2 0\n", 2),
        (b"p wcnf 2 2 9\n4 1 0 2 1 0\n", None),
        (b"h 1 0 c one\n", None),
    ],
)
def test_a_stray_zero_is_pointed_at(text, line):
    named = [warning for warning in load(text).warnings if "stray" in warning]
    assert [f"line {line} " in warning for warning in named] == [True] * bool(line)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"p inccnf\n1 0\na -1 0\n", "incremental CNF"),
        (b"p cnf 2 1\ne 1 0\n1 2 0\n", ":2: quantifiers"),
        (b"// top\n/* of all */ module top(input a);", "Verilog.*circuitsat verify"),
        (b"`default_nettype none\n", "Verilog"),
        (b"MODULE main\nVAR x : boolean;", "SMV"),
        (b"(set-logic QF_BV)", "SMT-LIB"),
        (b"2 1 <= 1\n", "need a header"),
        (b"p cnf+ 2 1\nw 2*1 2 <= 1\n", ":2: expected a term"),
        (b"p knf 2 1\ng 1 1 2 0\n", ":2: expected a literal"),
        (b"INPUT(a)\nq = DFFRSE(a, a, gnd, gnd, gnd)\n", ":2: .*without set, reset"),
        (b"INPUT(a)\nq = MUX(a, a)\n", ":2: MUX takes three"),
        (b"[2] +1 x1 >= 1 ;\n", "needs the line 'soft: ;'"),
        (b"soft: ;\nmin: +1 x1 ;\n", ":2: there is a second objective"),
    ],
)
def test_a_refusal_says_what_the_file_is(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_knf():
    assert models(b"p knf 3 2\nk 2 1 -2 3 0\n2 0\n") == [(1, 1, 1)]


@pytest.mark.parametrize("style", ["legacy", "mse22"])
@pytest.mark.parametrize("scale", [1, 10**20])
def test_what_pysat_writes(style, scale, tmp_path):
    formula = WCNFPlus()
    for variable, weight in ((1, 2), (2, 3), (-3, 7), (4, 1)):
        formula.append([variable], weight=weight)
    formula.append([[1, 2, 4], 2], is_atmost=True)
    formula.append([[1, 2, -3], 4 * scale, [2 * scale, 3 * scale, 2 * scale]], is_atmost=True)
    with open(tmp_path / "written", "w") as file:
        formula.to_fp(file, format=style)
    assert solve(tmp_path / "written").model == [1, -2, -3, 4]


def test_negative_coefficients_of_a_w_line():
    assert models(b"p cnf+ 2 1\nw -2*1 3*-2 >= 1\n") == [(0, 0), (1, 0)]


@pytest.mark.parametrize("seed", range(80))
def test_names_maxima_and_soft_constraints_of_opb(seed):
    random, names = Random(seed), ["x0", "x2", "take_a", "x1y[3]"]
    rows = [dict(zip(names, bits, strict=True)) for bits in bit_rows(4)]

    def total():
        terms = [
            (random.randint(-3, 3), random.sample(names, random.choice((1, 1, 2))))
            for _ in range(3)
        ]
        text = " ".join(f"{factor:+} ~{' '.join(product)}" for factor, product in terms)
        return text, [
            sum(f * (1 - row[p[0]]) * all(map(row.get, p[1:])) for f, p in terms) for row in rows
        ]

    (objective, gains), top = total(), random.randint(1, 9)
    text = f"max: {objective} ;\n" if seed % 2 else f"soft: {top} ;\n"
    costs = [-gain if seed % 2 else 0 for gain in gains]
    for weight in (None, None) if seed % 2 else (None, 2, 3, 4):
        (left, sums), relation, bound = (
            total(),
            random.choice(list(RELATIONS)),
            random.randint(-1, 1),
        )
        text += f"[{weight}] " * bool(weight) + f"{left} {relation} {bound} ;\n"
        costs = [
            c + (0 if RELATIONS[relation](s, bound) else weight or 999)
            for c, s in zip(costs, sums, strict=True)
        ]
    result = solve(text.encode())
    assert result.cost == (min(costs) if min(costs) < (500 if seed % 2 else top) else None)
    if result.cost is not None:
        row = {name: int(result.values.get(name, 0)) for name in names}
        assert costs[rows.index(row)] == result.cost
        assert check(text.encode(), f"o {result.cost}\n{result.witness}".encode())


def test_named_variables_are_assumed_and_lifted_by_name(tmp_path):
    text = b"+1 tea +1 coffee >= 1 ;\n"
    assert solve(text, assume={"tea": False}).values == {"tea": False, "coffee": True}
    assert Solver(text).solve(["!coffee"]).values["tea"]
    preprocess(text, tmp_path / "small.cnf", tmp_path / "map")
    assert (
        "coffee" in lift(tmp_path / "map", solve(tmp_path / "small.cnf").witness.encode()).witness
    )


def test_an_xcnf_file_has_only_what_cryptominisat_reads(tmp_path):
    text = b"p cnf+ 4 2\nx 1 2 3 0\nd 2 1 2 3 4 0\n"
    convert(text, tmp_path / "a.xcnf")
    preprocess(text, tmp_path / "b.xcnf", tmp_path / "map")
    for name in ("a.xcnf", "b.xcnf"):
        header, *lines = (tmp_path / name).read_text().splitlines()
        assert header.startswith("p cnf ")
        assert {line[0] for line in lines if line[0].isalpha()} == {"x"}


@needs_abc
def test_gates_mean_what_they_mean_to_abc(tmp_path):
    gates = "m = MUX(a, b, c)\nn = NXOR(m, a)\nz = AND(n, vdd, b)\ny = OR(m, gnd)\n"
    (tmp_path / "g.bench").write_text(
        f"INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nOUTPUT(z)\n{gates}"
    )
    abc(tmp_path, "read g.bench; strash; write_aiger -s g.aig")
    assert circuitsat("miter", tmp_path / "g.bench", tmp_path / "g.aig").returncode == 20


@needs_abc
@pytest.mark.parametrize(
    "script", ["fold", "logic; undc; strash; zero; fold", "logic; undc; strash; zero; fold; scorr"]
)
def test_a_trace_of_abc_is_read_after_its_usual_commands(script, tmp_path):
    free = 6 if "undc" in script else 0
    text = f"aag 7 1 4 0 2 1 1\n2\n4 2\n6 6 {free or 1}\n8 8 1\n10 2\n14\n8\n12 4 6\n14 12 10\n"
    convert(text.encode(), tmp_path / "d.aig")
    abc(tmp_path, f"read d.aig; {script}; bmc3; write_cex -a d.cex")
    assert check(tmp_path / "d.aig", tmp_path / "d.cex")


@needs_abc
def test_the_latches_that_abc_writes(tmp_path):
    convert(b"aag 3 1 2 1 0\n2\n4 2\n6 4\n6\n", tmp_path / "d.aig")
    abc(tmp_path, "read d.aig; write_bench d.bench")
    assert solve(tmp_path / "d.bench", shortest=True).depth == 2


def test_a_flip_flop_may_say_where_it_starts():
    assert [solve(f"OUTPUT(q)\nq = DFF{n}(q)\n".encode()).status for n in (0, 1)] == [
        "unsat",
        "sat",
    ]
