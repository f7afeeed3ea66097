from random import Random

import numpy as np
import pytest

from bench_circuits.multipliers import multiplier
from circuitsat.model.arrays import literal_values
from circuitsat.support.steps import finished
from circuitsat.transform.algebra import words
from circuitsat.transform.algebra.carries import CarrySearch
from circuitsat.transform.algebra.final_adder import as_sum
from circuitsat.transform.algebra.rewriting import Rewriting
from circuitsat.transform.algebra.samples import Samples
from circuitsat.transform.circuit.expand import Expander, expand
from tests.helpers.multipliers import ARCHITECTURES, difference, mutant, truth_tables
from tests.helpers.oracles import random_circuit


def is_proved(circuit):
    while view := finished(words.merge_words(circuit, 0, words.Progress())):
        circuit = view.representation
    return circuit.is_refuted


def every_assignment(circuit):
    width = len(circuit.inputs)
    rows = (np.arange(1 << width)[:, None] >> np.arange(width) & 1).astype(np.uint8)
    return [circuit.on_inputs(row) for row in rows]


def total(terms, values):
    return sum(weight * int(values[x >> 1] ^ x & 1) for x, weight in terms)


@pytest.mark.parametrize("seed", range(150))
def test_a_sum_vanishes_exactly_if_it_is_always_zero(seed):
    random = Random(seed)
    raw = random_circuit(random, inputs=3 + seed % 3, gates=60, constraints=30)
    circuit = expand(raw, Expander(2, 2, keep_ite=False)).representation
    bits, assignments = random.choice((1, 2, 31, 32, 33, 64, 130)), every_assignment(circuit)
    literals, terms = range(2 * circuit.num_nodes), []
    tables = [tuple(total([(x, 1)], values) for values in assignments) for x in literals]
    for x in random.choices(literals, k=8):
        twin = random.choice([y for y in literals if tables[y] == tables[x]])
        weight = random.getrandbits(bits)
        terms += (x, weight), (twin, -weight)
    terms.append((random.choice(literals), random.choice((0, 1, 1 << bits - 1, 1 << bits))))
    rewriting = Rewriting(circuit, terms, bits, np.zeros(circuit.num_nodes, np.bool_))
    expected = all(total(terms, values) % (1 << bits) == 0 for values in assignments)
    assert finished(rewriting.vanishes()) == expected


@pytest.mark.parametrize("seed", range(20))
def test_a_word_equals_its_sum_whatever_adder_is_guessed(seed):
    random = Random(seed)
    circuit = difference(
        *(multiplier(4, *x, signed=True) for x in (ARCHITECTURES[seed], ARCHITECTURES[-1 - seed]))
    )
    samples = Samples(words.two_input_gates(circuit).circuit, seed)
    bits = [pair[seed % 2] for pair in next(samples.words())]
    columns = finished(CarrySearch(samples).longest(bits, in_order=True))
    at, literal = random.randrange(len(columns)), random.randrange(2 * samples.circuit.num_nodes)
    columns[at] = columns[at]._replace(
        **random.choice([{}, {"generate": literal}, {"propagate": (literal, 0)}])
    )
    extended, terms = finished(as_sum(samples.circuit, bits, columns, seed))
    for values in every_assignment(extended):
        word = literal_values(values, np.array(bits)) @ (1 << np.arange(len(bits)))
        assert total(terms, values) % (1 << len(bits)) == word


@pytest.mark.parametrize("number", range(0, len(ARCHITECTURES), 3))
def test_different_trees_are_proved_equal(number):
    pair = ARCHITECTURES[number], ARCHITECTURES[(number + 11 + number % 19) % len(ARCHITECTURES)]
    assert is_proved(difference(*(multiplier(14, *x, signed=number % 2 == 1) for x in pair)))


@pytest.mark.parametrize("extend", ["uext", "sext"])
def test_a_blasted_product_equals_a_netlist_whose_outputs_are_in_any_order(extend):
    product = "1 sort bitvec 12\n2 sort bitvec 24\n3 input 1\n4 input 1\n"
    product += f"5 {extend} 2 3 12\n6 {extend} 2 4 12\n7 mul 2 5 6\n8 sort bitvec 1\n"
    lines = multiplier(12, "booth", "wallace", "kogge-stone", signed=extend == "sext").splitlines()
    order = Random(0).sample(range(24), 24)
    for n, at in enumerate(order):
        product += f"{10 + 2 * n} slice 8 7 {at} {at}\n{11 + 2 * n} output {10 + 2 * n}\n"
    lines[25:49] = [lines[25 + at] for at in order]
    assert is_proved(difference(product, "\n".join(lines) + "\n"))


def test_operands_may_come_from_logic_that_differs():
    """``(a + b) * (b & c)`` against ``(b & c) * (a - -b)``."""
    inputs = "1 sort bitvec 16\n2 input 1\n3 input 1\n4 input 1\n"
    left = inputs + "5 add 1 2 3\n6 and 1 3 4\n7 mul 1 5 6\n8 output 7\n"
    right = inputs + "5 and 1 3 4\n6 neg 1 3\n7 sub 1 2 6\n8 mul 1 5 7\n9 output 8\n"
    assert is_proved(difference(left, right))


@pytest.mark.parametrize("seed", range(60))
def test_no_mutant_passes_even_if_simulation_sees_no_difference(seed, monkeypatch):
    """All that the miter compares is offered as a word."""
    random = Random(seed)
    left, right = (multiplier(4, *x, signed=seed % 2 == 1) for x in random.sample(ARCHITECTURES, 2))
    right = mutant(right, random)

    def compared(samples):
        circuit, pending, pairs = samples.circuit, samples.circuit.constraints.tolist(), set()
        while pending:
            node = pending.pop() >> 1
            if samples.gates.is_xor[node]:
                pairs.add(tuple(circuit.fanins_of(node).tolist()))
            else:
                pending += samples.gates.fanins[node]
        at_zero = circuit.evaluate(np.zeros(circuit.num_nodes, np.uint8)).tolist()
        return samples._grouped([tuple(x ^ at_zero[x >> 1] for x in pair) for pair in pairs])

    monkeypatch.setattr(Samples, "words", compared)
    if is_proved(difference(left, right)):
        assert truth_tables(left) == truth_tables(right)
