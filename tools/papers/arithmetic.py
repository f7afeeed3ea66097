"""Factoring and parity learning as clauses, in the order in which their gates are made.

The order matters: the dissertation's blocks are runs of consecutive clauses.
"""

from __future__ import annotations

import itertools
from random import Random

from circuitsat.model.cnf import Cnf


class Encoder:
    def __init__(self) -> None:
        self.clauses: list[list[int]] = []
        self._count = 0

    def fresh(self) -> int:
        self._count += 1
        return self._count

    def both(self, a: int, b: int) -> int:
        out = self.fresh()
        self.clauses += [[-out, a], [-out, b], [out, -a, -b]]
        return out

    def odd(self, *inputs: int) -> int:
        out = self.fresh()
        for signs in itertools.product((1, -1), repeat=len(inputs)):
            row = [sign * x for sign, x in zip(signs, inputs, strict=True)]
            self.clauses.append([*row, out if signs.count(-1) % 2 else -out])
        return out

    def carry(self, *inputs: int) -> int:
        if len(inputs) == 2:
            return self.both(*inputs)
        out = self.fresh()
        for a, b in itertools.combinations(inputs, 2):
            self.clauses += [[out, -a, -b], [-out, a, b]]
        return out

    def add(self, left: list[int], right: list[int]) -> list[int]:
        """A ripple-carry adder. The lowest bit comes first."""
        total: list[int] = []
        carry: list[int] = []
        for place in range(max(len(left), len(right))):
            column = left[place : place + 1] + right[place : place + 1] + carry
            total.append(self.odd(*column) if column[1:] else column[0])
            carry = [self.carry(*column)] if column[1:] else []
        return total + carry

    def require(self, bits: list[int], number: int) -> None:
        self.clauses += [[x if number >> place & 1 else -x] for place, x in enumerate(bits)]

    def finish(self) -> Cnf:
        return Cnf.from_clauses(self.clauses, self._count)


def factoring(product: int) -> Cnf:
    """An array multiplier. Neither factor has enough bits to be the product itself."""
    encoder, width = Encoder(), product.bit_length()
    long, short = ([encoder.fresh() for _ in range(n)] for n in (width - 1, (width + 1) // 2))
    total: list[int] = []
    for shift, bit in enumerate(short):
        row = [encoder.both(bit, x) for x in long]
        total[shift:] = encoder.add(total[shift:], row)
    encoder.require(total, product)
    return encoder.finish()


def parity_learning(bits: int, seed: int) -> Cnf:
    """Twice as many samples as bits, one in eight wrong. A binary counter adds the errors up."""
    random, encoder, samples = Random(seed), Encoder(), 2 * bits
    secret = {encoder.fresh(): random.getrandbits(1) for _ in range(bits)}
    wrong = set(random.sample(range(samples), samples // 8))
    count, width = list[int](), len(wrong).bit_length()
    for sample in range(samples):
        first, *rest = chosen = random.sample(list(secret), random.randint(2, bits))
        for variable in rest:
            first = encoder.odd(first, variable)
        is_odd = (sum(secret[variable] for variable in chosen) + (sample in wrong)) % 2
        count = encoder.add(count, [-first if is_odd else first])
        encoder.require(count[width:], 0)
        del count[width:]
    encoder.require(count, len(wrong))
    return encoder.finish()
