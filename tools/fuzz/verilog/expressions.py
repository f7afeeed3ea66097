"""Random expressions. None has an undefined value, unless it says so."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from contextlib import AbstractContextManager, contextmanager

from tools.fuzz.verilog.shapes import BIT, Shape, Shapes, Variable, vector

_BINARY = "+ + - - * & | ^ ^ ~^ << >> <<< >>> >>> < <= > >= == != === !== && || -> <->"
_UNARY = "+ - - ~ ~ ! & | ^ ~& ~| ~^"
_FUNCTIONS = "$signed $signed $unsigned $countones $onehot $onehot0 $isunknown $clog2 $bits"


def braced(parts: Iterable[str]) -> str:
    return f"{{{', '.join(parts)}}}"


def spelt(ours: str, theirs: str) -> str:
    """For what a simulator lacks, where plain code means the same."""
    return f"`ifdef FORMAL {ours} `else {theirs} `endif "


class Expressions(Shapes):
    def __init__(self, seed: int, oracle: str) -> None:
        super().__init__(seed, oracle)
        self.readable: list[Variable] = []
        self.may_call = True
        self.is_sized = False
        """A concatenation needs that of its operands."""

    @contextmanager
    def within(self, **changes: object) -> Iterator[None]:
        before = {name: getattr(self, name) for name in changes}
        vars(self).update(changes)
        yield
        vars(self).update(before)

    def sparing(self, names: Set[str], is_needed: object = True) -> AbstractContextManager[None]:
        return self.within(lacks=self.lacks | names if is_needed else self.lacks)

    def call(self, depth: int) -> str:
        raise NotImplementedError

    def value(self, depth: int = 2) -> str:
        if depth <= 0 or self.chance(0.2):
            if not self.readable or self.chance(0.15):
                return self.literal()
            return self.part(self.random.choice(self.readable), depth - 1).name
        forms = {self.binary: 12, self.unary: 3, self.choice: 2, self.joined: 2, self.division: 0.7}
        forms |= {self.power: 0.3, self.function: 2, self.resized: 1, self.cast: 1, self.inside: 1}
        forms |= {self.wildcard: 0.4, self.stream: 1, self.call: 0.6 * self.may_call}
        forms |= {self.aggregates: 0.7, self.neighbour: 0.3, self.tally: 0.2, self.table: 0.4}
        return self.pick(forms)(depth - 1)

    def condition(self, depth: int = 1) -> str:
        """True about as often as not."""
        if self.chance(0.3):
            return self.value(depth)
        if self.chance(0.5):
            return f"(^{self.sized(depth)})"
        return f"({self.value(depth)} {self.among('<', '>=')} {self.value(0)})"

    def literal(self, width: int = 0) -> str:
        if not (width or self.is_sized) and self.chance(0.25):
            return self.among("0", "1", "2", "5", "(-3)", "'0", "'1", "'h1f")
        width = width or self.plain().width
        return f"{width}'{self.among('', 's')}h{self.bits(width):x}"

    def bits(self, width: int) -> int:
        corners = 0, 1, (1 << width) - 1, 1 << width - 1
        return self.random.choice(corners) if self.chance(0.3) else self.random.getrandbits(width)

    def digits(self, width: int, wild: str) -> str:
        return f"{width}'b{''.join(self.random.choices('0011' + wild, k=width))}"

    def sized(self, depth: int) -> str:
        with self.within(is_sized=True):
            return self.value(depth)

    def narrow(self, width: int, depth: int, sign: str = "") -> str:
        return f"{sign or self.among('$signed', '$unsigned')}({width}'({self.sized(depth)}))"

    def index(self, indices: range, depth: int, may_stray: bool) -> str:
        low, high = min(indices), max(indices)
        if may_stray and self.chance(0.7):
            if self.chance(0.15, "constant_stray"):
                return str(self.random.randint(low - 3, high + 3))
            offset = self.among("", f" + {low}")
            if self.chance(0.3, "wrapping_index"):
                offset = self.among(" - 2'sd1", " + 2'd1")
            # Simulators take an unsigned index that has wrapped around for a negative one.
            return self.narrow(self.random.randint(1, 5), depth, "$signed" * (low < 0)) + offset
        if depth < 0 or low == high or self.chance(0.4):
            return str(self.random.choice(indices))
        bits = self.random.randint(1, len(indices).bit_length() - 1)
        first = self.random.randint(low, high + 1 - (1 << bits))
        if first >= 0 and self.chance(0.6, "signed_index" * (low < 0)):
            return self.narrow(bits, depth, "$unsigned") + f" + 8'd{first}" * bool(first)
        if "signed_index" in self.lacks:
            return f"$signed({{1'b0, {bits}'({self.sized(depth)})}}) + {first}"
        middle = first + (1 << bits - 1)
        return self.narrow(bits, depth, "$signed") + f" + {middle}" * bool(middle)

    def part(self, whole: Variable, depth: int, may_stray: bool = False) -> Variable:
        """A packed one."""
        name, shape, operator = whole
        if shape.is_packed and not (whole.parts() and self.chance(0.8 if may_stray else 0.45)):
            return whole
        if shape.width == 1 and shape.is_packed and "whole_range" in self.lacks:
            return whole
        if not shape.element:
            member = self.random.choice(whole.parts())
            return self.part(member, depth, may_stray) if "nested" not in self.lacks else member
        if "odd_word" in self.lacks and not shape.is_packed:
            may_stray &= shape.element.is_packed and min(shape.indices) >= 0
        is_matrix = shape.is_packed and shape.element != BIT and "matrix_range" in self.lacks
        if not shape.is_packed or is_matrix or self.chance(0.5):
            index = self.index(shape.indices, depth, may_stray and not is_matrix)
            element = Variable(f"{name}[{index}]", shape.element, operator)
            is_last = is_matrix or (
                may_stray and "odd_word" in self.lacks and element.shape.is_packed
            )
            return element if is_last else self.part(element, depth, may_stray)
        indices = shape.indices
        length = self.random.randint(1, len(indices) - ("whole_range" in self.lacks))
        starts = sorted(indices)[: len(indices) - length + 1]
        lows, kind = range(starts[0], starts[-1] + 1), self.among("+:", "-:", ":")
        if kind == ":":
            low = self.random.choice(lows) + may_stray * self.random.randint(-2, 2)
            name += "[{}:{}]".format(
                *(low, low + length - 1)[:: indices.step if len(indices) > 1 else -1]
            )
        else:
            bases = lows if kind == "+:" else range(lows.start + length - 1, lows.stop + length - 1)
            name += f"[{self.index(bases, depth, may_stray)} {kind} {length}]"
        return Variable(name, vector(length * shape.element.width), operator)

    def value_for(self, shape: Shape, depth: int = 2) -> str:
        if shape.labels:
            return self.among(*shape.labels, f"{shape.name}'({self.sized(depth)})")
        if shape.is_packed:
            return self.value(depth)
        twins = [each.name for each in self.readable if each.shape == shape]
        if twins and self.chance(0.4):
            return self.random.choice(twins)
        return self.pattern(shape, depth - 1)

    def pattern(self, shape: Shape, depth: int) -> str:
        keys = [name for name, _ in shape.fields] or [str(at) for at in shape.indices]
        shapes = [part.shape for part in Variable("", shape).parts()]
        depth = 0 if "pattern_sign" in self.lacks else min(depth, 4 - len(keys))
        values = [self.value_for(each, depth) for each in shapes]
        if shape.element and self.chance(0.15):
            return f"'{{{len(keys)}{{{values[0]}}}}}"
        if self.chance(0.5) or keys[0][0] == "-" or keys[-1][0] == "-":
            return "'" + braced(values)
        items = [f"{key}: {value}" for key, value in zip(keys, values, strict=True)]
        self.random.shuffle(items)
        if all(each.is_packed and BIT in (each, each.element) for each in shapes):
            items[self.random.randrange(len(items)) :] = [f"default: {self.value(0)}"]
        return "'" + braced(items)

    def binary(self, depth: int) -> str:
        operator = self.among(*_BINARY.split())
        is_shift = operator[:2] in ("<<", ">>") and self.chance(0.7)
        right = self.narrow(3, depth - 1) if is_shift else self.value(depth)
        return f"({self.value(depth)} {operator} {right})"

    def unary(self, depth: int) -> str:
        return f"({self.among(*_UNARY.split())}{self.value(depth)})"

    def choice(self, depth: int) -> str:
        return f"({self.condition(depth)} ? {self.value(depth)} : {self.value(depth)})"

    def joined(self, depth: int) -> str:
        parts = braced(self.sized(depth) for _ in self.some(1, 3))
        return f"{{{self.random.randint(1, 3)}{parts}}}" if self.chance(0.25) else parts

    def division(self, depth: int) -> str:
        if "wide_division" in self.lacks:
            dividend, divisor = (self.narrow(self.random.randint(2, 12), depth) for _ in range(2))
            return f"$signed({{{dividend} {self.among('/', '%')} ({divisor} | 2'sd1)}})"
        divisor = self.among(f"({self.value(depth)} | 2'sd1)", "4'sd4", "3'd3", "3'sd6")
        return f"({self.value(depth)} {self.among('/', '%')} {divisor})"

    def power(self, depth: int) -> str:
        if not self.chance(0.5, "negative_power"):
            base = self.among(self.value(depth), "3'sd2")
            return f"({base} ** {self.narrow(3, 0, '$unsigned')})"
        return f"(({self.value(depth)} | 2'sd1) ** {self.narrow(3, 0)})"

    def function(self, depth: int) -> str:
        return f"{self.among(*_FUNCTIONS.split())}({self.sized(depth)})"

    def tally(self, depth: int) -> str:
        wanted = self.among("1'b0", "1'b1", "1'b0, 1'b1")
        return f"$countbits({self.sized(depth)}, {wanted})"

    def neighbour(self, depth: int) -> str:
        found = [each for each in self.readable if each.shape.labels]
        if not found:
            return self.binary(depth)
        name, shape, _ = self.random.choice(found)
        method = self.among("next()", "prev()", "next()" if "stride" in self.lacks else "next(2)")
        return f"({name} inside {braced(shape.labels)} ? {{{name}.{method}}} : 3'd0)"

    def table(self, depth: int) -> str:
        """A part of a constant of the package."""
        constant = Variable(
            self.fresh("K"), self.plain() if "nested" in self.lacks else self.shape()
        )
        with self.within(readable=[], may_call=False, is_sized=False):
            value = self.value_for(constant.shape, 0)
        self.package.append(f"localparam {constant} = {value};")
        name = f"d{self.seed}_p::" * self.chance(0.5, "scoped_select") + constant.name
        return self.part(constant._replace(name=name), depth).name

    def resized(self, depth: int) -> str:
        return f"{self.plain().width}'({self.sized(depth)})"

    def cast(self, depth: int) -> str:
        if self.chance(0.4):
            return f"{self.among('signed', 'unsigned', 'int', 'byte')}'({self.sized(depth)})"
        shape = self.named(self.pick({self.struct: 1, self.matrix: 1, self.packed: 1})(1))
        is_small = 0 < len(Variable("", shape).split()) < 12
        if is_small and self.chance(0.6, "" if shape.fields else "vector_pattern"):
            # In braces, since the oracles lose the sign of its type.
            return braced([shape.name + self.pattern(shape, depth)])
        return f"{shape.width if 'named_cast' in self.lacks else shape.name}'({self.sized(depth)})"

    def member(self, width: int, depth: int) -> str:
        """Of a set."""
        ends = f"[{self.narrow(width, depth, '$unsigned')}:{width}'d{self.bits(width)}]"
        single = (
            self.narrow(width, depth)
            if self.chance(0.7, "variable_member")
            else self.digits(width, "")
        )
        return self.among(ends, self.digits(width, "?x"), single)

    def inside(self, depth: int) -> str:
        width = self.random.randint(2, 4)
        members = [self.member(width, depth - 1) for _ in self.some(1, 3)]
        sign = "$unsigned" * ("mixed_case" in self.lacks)
        return f"({self.narrow(width + self.chance(0.3), depth, sign)} inside {braced(members)})"

    def wildcard(self, depth: int) -> str:
        return f"({self.narrow(3, depth)} {self.among('==?', '!=?')} {self.digits(3, '?xz')})"

    def streamed(self, parts: Iterable[str], width: int = 0) -> str:
        """If given a ``width``, its slices divide that."""
        order = self.among(
            ">>", "<<", *(f"<< {size}" for size in (2, 3, 4, 8) if width % size == 0)
        )
        return f"{{{order} {braced(parts)}}}"

    def stream(self, depth: int) -> str:
        parts = [self.operand(depth) for _ in self.some(1, 3)]
        shape = self.named(vector(sum(part.shape.width for part in parts)))
        return f"{{{shape.name}'({self.streamed(part.name for part in parts)})}}"

    def operand(self, depth: int) -> Variable:
        """Anything whose width is known."""
        if not self.readable:
            return Variable(self.literal(5), vector(5))
        whole = self.random.choice(self.readable)
        return whole if self.chance(0.5, "unpacked_stream") else self.part(whole, depth)

    def aggregates(self, depth: int) -> str:
        """What only unpacked values allow."""
        found = [each for each in self.readable if not each.shape.is_packed]
        if not found or "pattern" in self.lacks:
            return self.binary(depth)
        name, shape, _ = self.random.choice(found)
        if shape.element and shape.element.element and shape.element.is_packed:
            method = self.among("sum", "xor", "and", "or")
            return self.among(
                f"{{{name}.{method}()}}",
                f"({self.narrow(shape.element.width, 0)} inside {{{name}}})",
            )
        twin = self.random.choice([each.name for each in found if each.shape == shape])
        return f"({name} {self.among('==', '!=')} {twin})"
