from dataclasses import replace
from random import Random

import pytest

from circuitsat.formats import read, render
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Symbols
from circuitsat.support.errors import InputError
from tests.helpers.designs import behaviour, truth_table
from tests.helpers.oracles import bit_rows, random_design, shortest_bug

HEAD = ".model top\n.inputs a b \\\n c # three\n.outputs z\n"


def outputs_of(text):
    design = read(text.encode()).problem
    return [row[0] for row in truth_table(design, design.properties)]


def test_covers():
    random = Random(0)
    for _ in range(60):
        cubes = ["".join(random.choices("01-", k=3)) for _ in range(random.randint(1, 4))]
        value = random.randrange(2)
        rows = "".join(f"{cube} {value}\n" for cube in cubes)
        hits = [
            any(all(c in ("-", str(x)) for c, x in zip(cube, bits, strict=True)) for cube in cubes)
            for bits in bit_rows(3)
        ]
        assert outputs_of(f"{HEAD}.names a b c z\n{rows}.end") == [hit == value for hit in hits]


@pytest.mark.parametrize(("rows", "value"), [("", 0), ("1\n", 1), (" 0\n", 0)])
def test_constants(rows, value):
    assert outputs_of(f"{HEAD}.names z\n{rows}.end") == [value] * 8


def test_each_use_of_a_model_has_its_own_signals():
    text = f"""{HEAD}.subckt xor a=a b=b z=t\n.subckt xor a=t b=c z=u\n.conn u z\n.end
    .model xor\n.inputs a b\n.outputs z\n.names a b t\n00 1\n11 1\n.subckt not i=t o=z\n.end
    .model not\n.inputs i\n.outputs o\n.names i o\n0 1\n.end"""
    assert outputs_of(text) == [a ^ b ^ c for a, b, c in bit_rows(3)]


@pytest.mark.parametrize(("rest", "depth"), [("0", 1), ("1", 0), ("", 0), ("re c 0", 1), ("2", 0)])
def test_latches(rest, depth):
    assert shortest_bug(read(f"{HEAD}.latch a z {rest}\n.end".encode()).problem) == depth


def test_round_trip_with_odd_names():
    names = dict(enumerate(["a\n.end", "b #", "c\\"]))
    for seed in range(30):
        design = random_design(Random(seed), kinds=(Kind.AND,), inputs=3, latches=3)
        design = replace(
            design,
            circuit=replace(design.circuit, constraints=ints()),
            resets=ints([0, 1, 2 * design.latches[2]]),
            symbols=Symbols(names, properties={0: "bad"}, gates={"g": 21}),
        )
        again = read(render(design, "blif")).problem
        assert behaviour(again) == behaviour(design)
        assert list(again.symbols.inputs.values()) == ["a_.end", "b__", "c_"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("", "4: 'z' is never defined"),
        (".names a b z\n1 1", "6: expected 0, 1 or -"),
        (".names a z\n11 1", "6: expected a blank"),
        (".names a z\n1 1\n0 0", "7: expected the output"),
        (".names z z\n1 1", "5: 'z' depends on itself"),
        (".names a", "5: 'a' is defined twice"),
        (".latch a z ah b 0", "5: latches of type 'ah'"),
        (".latch a z re b 0\n.latch a y fe b 0", "6: all latches must step"),
        (".latch a z re z 0", "5: all latches must step"),
        (".latch a z 4", "5: a latch's initial value"),
        (".names z\n.exdc", "6: '.exdc' cannot be read"),
        (".gate nand2 A=a", "5: model 'nand2' is not in this file"),
        (".subckt top a=a", "5: model 'top' contains itself"),
        (".subckt m q=a\n.end\n.model m", "5: the model has no port 'q'"),
        (".end\n.names z", "6: expected .model"),
    ],
)
def test_errors(body, message):
    with pytest.raises(InputError) as error:
        read((HEAD + body).encode())
    assert str(error.value).startswith("<memory>:" + message)
