"""Print a multiplier as ASCII AIGER: partial products, a tree that sums them, and a final adder.

The inputs are a[0], a[1], ... and b[0], b[1], ..., and the outputs p[0], p[1], ...
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from bench_circuits.adders import ADDERS, FALSE, TRUE, Graph, Word


def simple(graph: Graph, a: Word, b: Word, signed: bool) -> list[Word]:
    """A row for each bit of ``b``. A product of negative weight is ``(1 - product) - 1``."""
    size, rows, constant = len(a), [], 0
    for j, factor in enumerate(b):
        rows.append([FALSE] * j)
        for i, bit in enumerate(a):
            is_negative = signed and (i == size - 1) != (j == size - 1)
            rows[-1].append(graph.both(bit, factor) ^ is_negative)
            constant -= is_negative << i + j
    return [*rows, _bits(constant, 2 * size)]


def booth(graph: Graph, a: Word, b: Word, signed: bool) -> list[Word]:
    """Radix 4: a row is ``a`` times a digit from -2 to 2, and a further row has their signs."""
    size, rows, signs, constant = len(a), [], list[int](), 0
    a, b = ([FALSE, *word, *[word[-1] if signed else FALSE] * 2] for word in (a, b))
    for j in range(0, size + (not signed), 2):
        low, middle, sign = b[j : j + 3]
        once = graph.xor(low, middle)
        twice = graph.both(once ^ 1, graph.xor(middle, sign))
        row = [
            graph.xor(sign, graph.either(graph.both(once, a[i + 1]), graph.both(twice, a[i])))
            for i in range(size + 1 + (not signed))
        ]
        rows.append([*[FALSE] * j, *row[:-1], row[-1] ^ 1])
        constant -= 1 << len(rows[-1]) - 1
        signs += sign, FALSE
    return [*rows, signs, _bits(constant, 2 * size)]


def _bits(number: int, width: int) -> Word:
    return [TRUE if number >> at & 1 else FALSE for at in range(width)]


def _three_to_two(graph: Graph, rows: list[Word]) -> list[Word]:
    if len(rows) < 3:
        return rows
    sums, carries = zip(*map(graph.add, *rows), strict=True)
    return [list(sums), [FALSE, *carries[:-1]]]


def _four_to_two(graph: Graph, rows: list[Word]) -> list[Word]:
    """Multiplexers make the carries, so the sum of the first three bits is in no gate."""
    if len(rows) < 4:
        return _three_to_two(graph, rows)
    sums, carries, passed = [], [FALSE], FALSE
    for a, b, c, d in zip(*rows, strict=True):
        half = graph.xor(a, b)
        parity = graph.xor(half, graph.xor(c, d))
        sums.append(graph.xor(parity, passed))
        carries.append(graph.choose(parity, passed, d))
        passed = graph.choose(half, c, a)
    return [sums, carries[:-1]]


def array(graph: Graph, rows: list[Word]) -> list[Word]:
    while len(rows) > 2:
        rows = _three_to_two(graph, rows[:3]) + rows[3:]
    return rows


def wallace(graph: Graph, rows: list[Word]) -> list[Word]:
    while len(rows) > 2:
        groups = (rows[at : at + 3] for at in range(0, len(rows), 3))
        rows = [row for group in groups for row in _three_to_two(graph, group)]
    return rows


def compressor(graph: Graph, rows: list[Word]) -> list[Word]:
    while len(rows) > 2:
        groups = (rows[at : at + 4] for at in range(0, len(rows), 4))
        rows = [row for group in groups for row in _four_to_two(graph, group)]
    return rows


def dadda(graph: Graph, rows: list[Word]) -> list[Word]:
    """Each stage cuts the columns to the next of the heights ..., 9, 6, 4, 3, 2, and no further."""
    columns = [[bit for bit in column if bit != FALSE] for column in zip(*rows, strict=True)]
    heights = [2]
    while heights[-1] < len(rows):
        heights.append(heights[-1] * 3 // 2)
    for height in reversed(heights):
        for column, following in zip(columns, [*columns[1:], []], strict=True):
            while len(column) > height:
                taken = min(3, len(column) - height + 1)
                bit, carry = graph.add(*column[:taken])
                column[:] = [*column[taken:], bit]
                following.append(carry)
    return [[[*column, FALSE, FALSE][row] for column in columns] for row in (0, 1)]


PRODUCTS = {"simple": simple, "booth": booth}
TREES = {"array": array, "wallace": wallace, "dadda": dadda, "compressor": compressor}


def multiplier(size: int, products: str, tree: str, adder: str, *, signed: bool = False) -> str:
    graph, width = Graph(2 * size), 2 * size
    rows = PRODUCTS[products](graph, graph.inputs[:size], graph.inputs[size:], signed)
    rows = [(row + [FALSE] * width)[:width] for row in rows if any(row)]
    outputs = ADDERS[adder](graph, *TREES[tree](graph, rows))[:width]
    lines = [f"aag {width + len(graph.gates)} {width} 0 {width} {len(graph.gates)}"]
    lines += map(str, graph.inputs + outputs)
    lines += (f"{gate} {high} {low}" for (high, low), gate in graph.gates.items())
    lines += (f"i{at} {'ab'[at // size]}[{at % size}]" for at in range(width))
    lines += (f"o{at} p[{at}]" for at in range(width))
    return "\n".join(lines) + "\n"


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m bench_circuits.multipliers", description=__doc__
    )
    parser.add_argument("size", type=int, help="bits of each operand")
    parser.add_argument("--products", choices=PRODUCTS, default="simple")
    parser.add_argument("--tree", choices=TREES, default="array")
    parser.add_argument("--adder", choices=ADDERS, default="ripple")
    parser.add_argument("--signed", action="store_true", help="in two's complement")
    given = parser.parse_args(words)
    if given.size < 2:
        parser.error("the size must be 2 or more")
    parts = given.products, given.tree, given.adder
    print(multiplier(given.size, *parts, signed=given.signed), end="")


if __name__ == "__main__":
    main()
