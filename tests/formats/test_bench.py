from dataclasses import replace
from random import Random

import pytest

from circuitsat.formats import read, render
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Symbols
from circuitsat.support.errors import InputError, UsageError
from tests.helpers.designs import behaviour, truth_table
from tests.helpers.oracles import bit_rows, random_design, shortest_bug

GATES = {
    "AND(a, b, c)": lambda a, b, c: a & b & c,
    "nand(a, b)": lambda a, b, c: 1 - (a & b),
    "Or(a, b, c)": lambda a, b, c: a | b | c,
    "NOR ( a , b )": lambda a, b, c: 1 - (a | b),
    "XOR(a, b, c)": lambda a, b, c: a ^ b ^ c,
    "XNOR(a, b, c)": lambda a, b, c: 1 ^ a ^ b ^ c,
    "NOT(a)": lambda a, b, c: 1 - a,
    "BUF(b)": lambda a, b, c: b,
    "BUFF(c)": lambda a, b, c: c,
    "gnd": lambda a, b, c: 0,
    "vdd": lambda a, b, c: 1,
    "LUT 0x2 (a, b)": lambda a, b, c: a & 1 - b,
    "LUT 0x00 (a, b, c)": lambda a, b, c: 0,
    "LUT 0xd8 (a, b, c)": lambda a, b, c: b if a else c,
}


def plain_design(seed, **sizes):
    return random_design(Random(seed), kinds=(Kind.AND, Kind.AND, Kind.XOR), **sizes)


def unconstrained(design, resets):
    return replace(design, circuit=replace(design.circuit, constraints=ints()), resets=ints(resets))


@pytest.mark.parametrize("gate", GATES)
def test_gates(gate):
    design = read(f"OUTPUT(z)\nz = {gate} # note\nINPUT(a)\ninput(b)\nINPUT(c)".encode()).problem
    assert truth_table(design, design.properties) == [(GATES[gate](*x),) for x in bit_rows(3)]


def test_flip_flops_reset_to_zero():
    design = read(b"OUTPUT(q2)\nq2 = DFF(q1)\nq1 = DFF(d)\nd = NOT(q1)\n").problem
    assert shortest_bug(design) == 2
    assert design.symbols.latches == {0: "q2", 1: "q1"}
    assert design.symbols.properties == {0: "q2"}
    assert design.symbols.gates == {"d": 2 * design.latches[1] + 1}


def test_round_trip():
    for seed in range(40):
        design = unconstrained(plain_design(seed, latches=2), [0, 0])
        symbols = Symbols(properties={0: "bad"}, gates={"g": 21, "h": 20, "i": 3, "one": 1})
        again = read(render(replace(design, symbols=symbols), "bench")).problem
        assert behaviour(again) == behaviour(design)
        assert again.symbols.properties[0] == "bad"
        named = [again.symbols.gates[name] for name in symbols.gates]
        assert truth_table(again, named) == truth_table(design, symbols.gates.values())


def test_a_latch_that_resets_to_one_is_stored_negated():
    for seed in range(40):
        design = unconstrained(plain_design(seed, inputs=seed % 2), [1, 0, 1, 0])
        assert shortest_bug(read(render(design, "bench")).problem) == shortest_bug(design)


def test_combinational_constraints_join_the_outputs():
    design = read(b"BC1.1\nASSIGN a | b, !c;").problem
    again = read(render(design, "bench")).problem
    assert truth_table(again, again.properties) == [((a | b) & 1 - c,) for a, b, c in bit_rows(3)]


def test_names_stay_text():
    names = ["a)\nOUTPUT(b", "x y", "x_y", "#", "", "n7", "INPUT"]
    design = unconstrained(plain_design(0, inputs=len(names), latches=0), [])
    again = read(render(replace(design, symbols=Symbols(dict(enumerate(names)))), "bench")).problem
    expected = ["a__OUTPUT_b", "x_y_1", "x_y", "_", "__2", "n7", "INPUT"]
    assert list(again.symbols.inputs.values()) == expected
    assert behaviour(again) == behaviour(design)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"BC1.1\nASSIGN ITE(a, b, c);", "ITE or cardinality"),
        (b"aag 1 0 1 1 0\n2 2 2\n2", "uninitialised"),
        (b"aag 1 0 1 0 0 1 1\n2 1\n2\n3", "constraints"),
        (b"p cnf 0 0", "clauses"),
    ],
)
def test_what_cannot_be_written(data, cause):
    with pytest.raises(UsageError, match=cause):
        render(read(data).problem, "bench")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("INPUT(a)\nOUTPUT(z)\n", "2: 'z' is never defined"),
        ("INPUT(a)\na = NOT(a)", "2: 'a' is defined twice"),
        ("INPUT(a)\nx = AND(a, y)\ny = NOT(x)", "2: 'x' depends on itself"),
        ("INPUT(a)\nx = MAJ(a, a, a)", "2: unknown gate 'MAJ'"),
        ("INPUT(a)\nx = DFF(a, a)", "2: DFF takes one argument"),
        ("INPUT(a)\nx = AND(a, a", "2: expected ',' or ')', found the end of the file"),
        ("INPUT(a)\nx = LUT 0x8 (a)", "2: this truth table is too long"),
        ("INPUT(a)\nsome words", "2: expected INPUT(name), OUTPUT(name) or name = GATE(...)"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError) as error:
        read(text.encode())
    assert str(error.value).startswith("<memory>:" + message)
