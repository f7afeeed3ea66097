import operator
import pickle
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from circuitsat.formats import read, render
from circuitsat.model.arrays import ints
from circuitsat.model.design import Symbols
from circuitsat.support.errors import InputError, UsageError
from tests.helpers.designs import truth_table
from tests.helpers.oracles import bit_rows, random_design

# Each operator's level, loosest first, and its meaning.
OPERATORS = {
    "=>": (1, operator.le),
    "==": (2, operator.eq),
    "|": (3, operator.or_),
    "^": (3, operator.xor),
    "&": (4, operator.and_),
}
# Each function's number of arguments, if it is fixed, and its meaning.
FUNCTIONS = {
    "AND": (0, all),
    "OR": (0, any),
    "ODD": (0, lambda bits: sum(bits) % 2 == 1),
    "EVEN": (0, lambda bits: sum(bits) % 2 == 0),
    "EQUIV": (0, lambda bits: all(x == y for x, y in pairwise(bits))),
    "NOT": (1, lambda bits: not bits[0]),
    "IMPLY": (2, lambda bits: bits[0] <= bits[1]),
    "ITE": (3, lambda bits: bits[1] if bits[0] else bits[2]),
} | {
    f"[{low},{high}]": (0, lambda bits, low=low, high=high: low <= sum(bits) <= high)
    for low, high in ((0, 0), (0, 1), (0, 9), (1, 2), (2, 2), (2, 1), (3, 10**30), (10**30, 10**30))
}
ROWS = list(bit_rows(3))
LEAVES = {name: [row[k] for row in ROWS] for k, name in enumerate(("a", "b.1'", '"a"'))}
LEAVES |= {"T": [1] * 8, "F": [0] * 8}


def random_formula(random, depth, negation):
    """Text with no more brackets than it needs, its level, and its truth table."""

    def operand(level):
        text, own, table = random_formula(random, depth - 1, negation)
        return (text if own >= level else f"({text})"), table

    chance = random.random()
    if depth == 0 or chance < 0.1:
        name = random.choice(list(LEAVES))
        return name, 5, LEAVES[name]
    if chance < 0.2:
        text, table = operand(5)
        return negation + text, 5, [1 - bit for bit in table]
    if chance < 0.45:
        name, (count, meaning) = random.choice(list(FUNCTIONS.items()))
        texts, tables = zip(
            *(operand(0) for _ in range(count or random.randint(1, 4))), strict=True
        )
        table = [int(meaning(bits)) for bits in zip(*tables, strict=True)]
        return f"{name}({', '.join(texts)})", 5, table
    sign, (level, meaning) = random.choice(list(OPERATORS.items()))
    left, right = operand(level + (sign == "=>")), operand(level + (sign != "=>"))
    return f"{left[0]} {sign} {right[0]}", level, list(map(int, map(meaning, left[1], right[1])))


@pytest.mark.parametrize(("version", "negation"), [("1.0", "~"), ("1.1", "!")])
def test_formulas_mean_what_their_trees_do(version, negation):
    for seed in range(300):
        text, _, table = random_formula(Random(seed), 4, negation)
        file = f'BC{version}\na; b.1\'; "a";\nASSIGN {negation}g; // early\ng := {text};'
        design = read(file.encode()).problem
        assert truth_table(design, design.circuit.constraints) == [(1 - x,) for x in table], text


def test_names_and_assignments():
    design = read(b'BC1.1\nASSIGN g, a | "a";\ng := "x y" & a; h := !g; a;\nASSIGN "T";').problem
    assert design.symbols.inputs == {0: "a", 1: '"a"', 2: "x y", 3: "T"}
    assert design.properties.tolist() == [1]
    gates = pickle.loads(pickle.dumps(design.symbols.gates))
    assert gates == {"g": design.circuit.constraints[0], "h": design.circuit.constraints[0] ^ 1}
    expected = [(x & a, a | quoted, t) for a, quoted, x, t in bit_rows(4)]
    assert truth_table(design, design.circuit.constraints) == expected


def test_round_trip():
    for seed in range(40):
        design = random_design(Random(seed), inputs=4, latches=0)
        design = replace(design, symbols=Symbols(gates={"g": 21, "h": 20, "i": 3, "zero": 0}))
        again = read(render(design, "bc")).problem
        goals = truth_table(design, design.properties)
        constraints = truth_table(design, design.circuit.constraints)
        assert [all(row) for row in truth_table(again, again.circuit.constraints)] == [
            any(goal) and all(row) for goal, row in zip(goals, constraints, strict=True)
        ]
        named = [again.symbols.gates[name] for name in design.symbols.gates]
        assert truth_table(again, named) == truth_table(design, design.symbols.gates.values())


def test_names_stay_text():
    names = ["AND", 'x"; ASSIGN F; "', "a\nb", "same", "same", "n9", "", '"q"', "é"]
    design = random_design(Random(1), inputs=len(names), latches=0, gates=3)
    symbols = Symbols(inputs=dict(enumerate(names)))
    design = replace(design, symbols=symbols, properties=ints([1]), comment="x\nASSIGN F;")
    again = read(render(design, "bc")).problem
    names[1:5] = "x'; ASSIGN F; '", "a_b", "same", "same_1"
    assert list(again.symbols.inputs.values()) == names
    assert 0 not in again.circuit.constraints


def test_latches_are_refused():
    with pytest.raises(UsageError, match="unroll"):
        render(random_design(Random(0)), "bc")


def test_a_million_levels():
    design = read(b"BC1.1\nASSIGN " + b"!(a & " * 10**6 + b"b" + b")" * 10**6 + b";").problem
    assert design.circuit.levels().max() == 10**6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("BC2.0\n", "1: expected the header 'BC1.0' or 'BC1.1', found 'BC2.0'"),
        ("BC1.1\na := b;\na := c;", "3: 'a' is defined twice"),
        ("BC1.1\na;\na := c;", "3: 'a' is defined twice"),
        ("BC1.1\nASSIGN a;\na := b & c;\nb := !a;", "3: 'a' depends on itself"),
        ("BC1.1\na := a;", "2: 'a' depends on itself"),
        ("BC1.1\na := b\nc := d;", "3: expected an operator or ';', found 'c'"),
        ("BC1.1\nASSIGN a &", "2: expected a formula, found the end of the file"),
        ("BC1.1\nASSIGN (a, b);", "2: expected an operator or ')'"),
        ("BC1.1\nASSIGN ITE(a, b);", "2: ITE takes three arguments, not 2"),
        ("BC1.1\nASSIGN AND();", "2: expected a formula, found ');'"),
        ("BC1.1\nASSIGN [1](a);", "2: expected ','"),
        ("BC1.1\nT := a;", "2: expected a name or ASSIGN, found 'T'"),
        ('BC1.1\nASSIGN "a;\n";', "2: a quoted name is not closed"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError) as error:
        read(text.encode())
    assert str(error.value).startswith("<memory>:" + message)
