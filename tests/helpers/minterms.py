"""Blocks written out in full, and formulas to make blocks from."""

import itertools

import numpy as np

from circuitsat.model.arrays import flatten
from circuitsat.model.blocks import Blocks
from circuitsat.model.cnf import Cnf
from tests.helpers.encodings import disguised, random_encoding
from tests.helpers.oracles import random_cnf

# Snippet 1 of the dissertation: an XOR gate and an AND gate.
SNIPPET_1 = [[-123, 24, 33], [-123, -24, -33], [123, 24, -33], [123, -24, 33]]
SNIPPET_1 += [[-24, -33, 124], [24, 33, -124], [24, -124], [33, -124]]


def make_blocks(*blocks):
    """From pairs of ascending variables and minterms, such as ``([1, 2], ["01", "10"])``."""
    starts, variables = flatten(scope for scope, _ in blocks)
    tables = [sum(1 << int(row[::-1], 2) for row in rows) for _, rows in blocks]
    return Blocks(int(variables.max()), starts, 2 * variables, np.array(tables, np.uint64))


def scopes(blocks):
    return [(blocks.literals[a:b] >> 1).tolist() for a, b in itertools.pairwise(blocks.starts)]


def minterms(blocks, block):
    width, table = blocks.starts[block + 1] - blocks.starts[block], int(blocks.tables[block])
    return {f"{row:0{width}b}"[::-1] for row in range(64) if table >> row & 1}


def mixed_formula(random, inputs=6, gates=3):
    """Gates, short clauses and a long one."""
    variables = inputs + gates
    clauses, _ = random_encoding(random, inputs, gates)
    extra = random.randint(0, 3 * inputs)
    clauses += random_cnf(random, variables, extra, (2, 3, 3, 3, 4)).to_clauses()
    clauses.append(random.sample(range(1, variables + 1), random.randint(7, 9)))
    return disguised(random, Cnf.from_clauses(clauses, variables))[0]
