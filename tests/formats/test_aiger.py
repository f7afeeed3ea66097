from dataclasses import replace
from random import Random

import aiger
import pytest

from circuitsat.formats import read, render
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Symbols
from circuitsat.support.errors import InputError, UsageError
from tests.helpers.designs import behaviour, frames, truth_table
from tests.helpers.oracles import bit_rows, random_design, shortest_bug, value_of

EVERY_SECTION = (
    b"aag 7 2 3 1 2 2 1 1 1\n2\n4\n6 14 0\n8 13 1\n10 3 10\n14\n12\n9\n5\n2\n6\n7\n3\n"
    b"12 6 2\n14 12 9\ni0 go\ni1 stop now\nl2 free\no0 out\nb1 second\nc0 calm\nj0 live\nf0 fair\n"
    b"c\nfirst line\nsecond line\n"
)


def random_aag(random, inputs=2, latches=2, gates=12, spread=1):
    """Text with shuffled gates and scattered variables, and its rows."""
    count = inputs + latches + gates
    own = [2 * variable for variable in random.sample(range(1, spread * count + 1), count)]

    def pick(before):
        return random.choice(own[:before]) + random.randint(0, 1)

    rows = [[literal] for literal in own[:inputs]]
    rows += [[own[inputs + k], pick(count), random.randint(0, 1)] for k in range(latches)]
    rows += [[pick(count)], [pick(count)]]
    ands = [[own[k], pick(k), pick(k)] for k in range(inputs + latches, count)]
    lines = [f"aag {spread * count} {inputs} {latches} 2 {gates}"]
    lines += [" ".join(map(str, row)) for row in rows + random.sample(ands, gates)]
    for letter, size in (("i", inputs), ("l", latches), ("o", 2)):
        lines += [f"{letter}{k} {letter}{k}" for k in range(size)]
    return "\n".join([*lines, ""]).encode(), rows, ands


@pytest.mark.parametrize("spread", [1, 3, 1_000_000])
def test_gates_in_any_order_and_unused_variables(spread):
    for seed in range(20):
        text, rows, ands = random_aag(Random(seed), spread=spread)
        expected = []
        for bits in bit_rows(4):
            values = {row[0] >> 1: bit for row, bit in zip(rows[:4], bits, strict=True)}
            for output, left, right in ands:
                values[output >> 1] = value_of(values, left) & value_of(values, right)
            roots = rows[2][1], rows[3][1], rows[4][0], rows[5][0]
            expected.append(tuple(value_of(values, literal) for literal in roots))
        design = read(text).problem
        assert truth_table(design, [*design.next, *design.properties]) == expected
        assert design.circuit.num_gates == 12


@pytest.mark.parametrize("format", ["aag", "aig"])
def test_py_aiger_agrees_on_what_we_write(format, tmp_path):
    for seed in range(10):
        design = read(random_aag(Random(seed))[0]).problem
        path = tmp_path / f"design.{format}"
        path.write_bytes(render(design, format))
        theirs = aiger.load(str(path))
        assert [dict(theirs.latch2init)[f"l{k}"] for k in (0, 1)] == design.resets.tolist()
        for bits, values in zip(bit_rows(4), frames(design), strict=True):
            outputs, state = theirs({"i0": bits[0], "i1": bits[1]}, {"l0": bits[2], "l1": bits[3]})
            assert [outputs["o0"], outputs["o1"], state["l0"], state["l1"]] == [
                value_of(values, literal) for literal in [*design.outputs, *design.next]
            ]


def test_reads_what_py_aiger_writes():
    a, b, c = aiger.atoms("a", "b", "c")
    design = read(str(((a ^ b) | ~c).aig).encode()).problem
    names = [design.symbols.inputs[k] for k in range(3)]
    rows = [dict(zip(names, bits, strict=True)) for bits in bit_rows(3)]
    assert truth_table(design, design.properties) == [
        ((row["a"] ^ row["b"]) | 1 - row["c"],) for row in rows
    ]


def test_every_section_is_kept():
    instance = read(EVERY_SECTION)
    design = instance.problem
    assert design.properties.tolist() == [12, 9]
    assert design.resets.tolist() == [0, 1, 10]
    assert design.circuit.constraints.tolist() == [5]
    assert [literals.tolist() for literals in design.justice] == [[6, 7]]
    assert design.symbols.inputs == {0: "go", 1: "stop now"}
    assert design.symbols.properties == {1: "second"}
    assert instance.warnings == (
        "<memory>: ignoring 1 justice property, unless --property is j or names one",
    )
    assert render(read(render(design, "aig")).problem, "aag") == EVERY_SECTION


def test_binary_deltas_take_seven_bits_a_byte():
    data = b"aig 8201 8200 0 1 1\n16402\n\x83\x80\x01\x01"
    design = read(data).problem
    assert design.circuit.fanins.tolist() == [16402 - 16387, 14]
    assert render(design, "aig") == data


@pytest.mark.parametrize("format", ["aag", "aig"])
def test_round_trip(format):
    for seed in range(25):
        design = read(random_aag(Random(seed), latches=3)[0]).problem
        resets = ints([2 * design.latches[0], 1, 2 * design.latches[0] + 1])
        circuit = replace(design.circuit, constraints=design.next[:1])
        design = replace(design, circuit=circuit, resets=resets, properties=design.next[1:])
        again = read(render(design, format))
        assert again.format == format
        assert behaviour(again.problem) == behaviour(design)


@pytest.mark.parametrize(
    ("text", "depth"),
    [
        pytest.param("aag 0 0 0 1 0\n0", None, id="constant false"),
        pytest.param("aag 0 0 0 1 0\n1", 0, id="constant true"),
        pytest.param("aag 1 0 1 1 0\n2 3\n2", 1, id="output is a latch"),
        pytest.param("aag 2 0 2 1 0\n2 0 1\n4 2\n4", 1, id="reset to 1 feeds a latch"),
        pytest.param("aag 1 0 1 1 0\n2 2 2\n2", 0, id="uninitialised, no inputs"),
        pytest.param("aag 2 0 2 1 0\n2 0 5\n4 0\n2", 0, id="reset function"),
        pytest.param("aag 1 0 1 0 0 2\n2 1\n0\n2", 1, id="only a later property"),
        pytest.param("aag 1 0 1 1 0 1\n2 1\n1\n0", None, id="bad states hide outputs"),
        pytest.param("aag 1 0 1 0 0 1 1\n2 1\n2\n3", None, id="constraint fails at the bug"),
        pytest.param("aag 2 0 2 0 0 1 1\n2 1\n4 2\n2\n5", 1, id="constraint fails after it"),
    ],
)
def test_corner_cases(text, depth):
    design = read(text.encode()).problem
    assert shortest_bug(design) == depth
    assert shortest_bug(read(render(design, "aig")).problem) == depth


def test_no_property_is_a_warning_and_stays_unreachable():
    assert "nothing can fail" in read(b"aag 0 0 0 0 0\n").warnings[0]
    design = replace(read(b"aag 0 0 0 1 0\n1\n").problem, properties=ints(), symbols=Symbols())
    assert shortest_bug(read(render(design, "aag")).problem) is None


def test_binary_extensions_after_the_comment_mark_are_passed_over():
    assert read(b"aig 1 1 0 1 0\n2\ni0 a\ncn\0\0\0\2x\0\n").problem.symbols.inputs == {0: "a"}


def test_names_and_comments_stay_text():
    design = read(b"aag 2 2 0 1 0\n2\n4\n2\n").problem
    symbols = Symbols(inputs={0: "a\ni1 b\rc", 1: ""})
    again = read(render(replace(design, symbols=symbols, comment="x\0y"), "aig")).problem
    assert (again.symbols.inputs, again.comment) == ({0: "a_i1 b_c", 1: "_"}, "x_y")


def test_other_gates_are_refused():
    with pytest.raises(UsageError, match="two-input ANDs"):
        render(random_design(Random(0), kinds=[Kind.XOR]), "aig")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"aag 1 1 0\n", ":1: expected the header's count O, found the end of the line"),
        (b"aag 1 2 0 0 0\n2\n4\n", ":1: the header's M is 1, but I + L + A is 2"),
        (b"aag 1 1 0 1 0\n2\n4\n", ":3: expected at most 3 for output 1 of 1, found '4'"),
        (b"aag 2 1 0 1 0\n2\n\n5\n", ":4: literal 5 is never defined"),
        (b"aag 900 1 0 1 0\n4\n2\n", ":3: literal 2 is never defined"),
        (b"aag 2 2 0 0 0\n2\n2\n", ":3: literal 2 is defined twice"),
        (b"aag 2 1 0 0 1\n2\n5 2 2\n", ":3: literal 5 cannot be defined"),
        (b"aag 1 1 0 0 0\n0\n", ":2: literal 0 cannot be defined"),
        (b"aag 3 1 0 0 2\n2\n4 2 6\n6 2 5\n", ":3: AND gate 4 depends on itself"),
        (b"aag 2 0 2 0 0\n2 0 4\n4 0 3\n", ":2: this latch's reset depends on the latch"),
        (b"aig 2 0 1 0 1\n0 4\n\x02\x00", ":2: this latch's reset depends on the latch"),
        (b"aag 3 2 0 0 1\n2\n4\n6 2", ":4: expected a number for gate 1 of 1, found the end of"),
        (b"aag 2 2 0 0 0\n2 4\n", ":2: expected the end of the line after input 1 of 2"),
        (b"aag 2 1 0 0 0\n2\n4 2 2\n", ":3: expected a symbol or 'c'"),
        (b"aag 1 1 0 0 0\n2\ni1 a\n", ":3: symbol i1 is beyond the header's count"),
        (b"aig 3 2 0 0 1\n\x82\x80", ": byte 16: the file ends within the AND gates"),
        (b"aig 3 2 0 0 1\n\x02\x05", ": byte 14: AND gate 6 has a fan-in that is not an earlier"),
        (b"aig 3 2 0 0 1\n\x00\x00", ": byte 14: AND gate 6 has a fan-in that is not an earlier"),
        (b"aig 3 2 0 0 1\n" + b"\x80" * 9, ": byte 14: an AND gate's delta is longer than 5"),
        (b"aig 3 2 0 0 1\r\n\x02\x02", ":1: this binary AIGER file was saved as text"),
    ],
)
def test_errors(data, message):
    with pytest.raises(InputError) as error:
        read(data)
    assert str(error.value).startswith("<memory>" + message)
