"""BTOR2's operators on bit-vectors of one width, in terms of the netlist's."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from circuitsat.model.words.netlist import Op
from circuitsat.model.words.operators import WordBuilder

Operator = Callable[..., int]
NATIVE = {
    "and": Op.AND,
    "or": Op.OR,
    "xor": Op.XOR,
    "add": Op.ADD,
    "sub": Op.SUB,
    "mul": Op.MUL,
    "udiv": Op.UDIV,
    "urem": Op.UREM,
    "sll": Op.SHL,
    "srl": Op.LSHR,
    "sra": Op.ASHR,
    "eq": Op.EQ,
    "ult": Op.ULT,
}
_INVERTED = {"nand": Op.AND, "nor": Op.OR, "xnor": Op.XOR, "iff": Op.XOR, "neq": Op.EQ}
_ORDERS = ("gt", "gte", "lt", "lte")


def _native(op: Op, w: WordBuilder, a: int, b: int) -> int:
    return w.binary(op, a, b)


def _inverted(op: Op, w: WordBuilder, a: int, b: int) -> int:
    return w.invert(w.binary(op, a, b))


def _ordered(name: str, w: WordBuilder, a: int, b: int) -> int:
    is_swapped = name[1:] in ("gt", "lte")
    less = w.less(*((b, a) if is_swapped else (a, b)), is_signed=name[0] == "s")
    return w.invert(less) if name.endswith("e") else less


def _rotated(towards: Op, back: Op, w: WordBuilder, a: int, b: int) -> int:
    width = w.const(w.width(a), w.width(a))
    amount = w.binary(Op.UREM, b, width)
    rest = w.binary(back, a, w.binary(Op.SUB, width, amount))
    return w.binary(Op.OR, w.binary(towards, a, amount), rest)


def _modulo(w: WordBuilder, a: int, b: int) -> int:
    """It has the sign of ``b``."""
    rest = w.remainder(a, b, is_signed=True)
    is_off = w.both(w.is_true(rest), w.binary(Op.XOR, w.sign(a), w.sign(b)))
    return w.ite(is_off, w.binary(Op.ADD, rest, b), rest)


def _overflows(op: Op, is_signed: bool, w: WordBuilder, a: int, b: int) -> int:
    width = w.width(a)
    wide = 2 * width if op is Op.MUL else width + 1
    exact = w.binary(op, w.resized(a, wide, is_signed), w.resized(b, wide, is_signed))
    return _inverted(Op.EQ, w, exact, w.resized(w.slice(exact, 0, width), wide, is_signed))


UNARY: dict[str, Operator] = {
    "not": WordBuilder.invert,
    "inc": lambda w, a: w.plus(a, 1),
    "dec": lambda w, a: w.plus(a, -1),
    "neg": WordBuilder.negated,
    "redand": lambda w, a: w.equals(a, -1),
    "redor": WordBuilder.is_true,
    "redxor": WordBuilder.parity,
}
BINARY: dict[str, Operator] = {
    **{name: partial(_native, op) for name, op in NATIVE.items()},
    **{sign + order: partial(_ordered, sign + order) for sign in "us" for order in _ORDERS},
    **{f"u{base}o": partial(_overflows, NATIVE[base], False) for base in ("add", "sub", "mul")},
    **{f"s{base}o": partial(_overflows, NATIVE[base], True) for base in ("add", "sub", "mul")},
    **{name: partial(_inverted, op) for name, op in _INVERTED.items()},
    "implies": lambda w, a, b: w.binary(Op.OR, w.invert(a), b),
    "rol": partial(_rotated, Op.SHL, Op.LSHR),
    "ror": partial(_rotated, Op.LSHR, Op.SHL),
    "sdiv": partial(WordBuilder.quotient, is_signed=True),
    "srem": partial(WordBuilder.remainder, is_signed=True),
    "smod": _modulo,
    "sdivo": lambda w, a, b: w.both(w.equals(a, 1 << w.width(a) - 1), w.equals(b, -1)),
    "udivo": lambda w, a, b: w.const(0, 1),
}
