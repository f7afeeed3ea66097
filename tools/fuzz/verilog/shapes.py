"""Random types, and the choices that every part of the generator makes."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from random import Random
from typing import NamedTuple, TypeVar

from tools.fuzz.verilog.dialects import LACKS

T = TypeVar("T")
_ATOMS = {"byte": 8, "shortint": 16, "int": 32, "int unsigned": 32, "integer": 32, "longint": 64}
_WIDTHS = *range(1, 10), *range(2, 9), *range(2, 6), 12, 16, 17


class Shape(NamedTuple):
    name: str
    width: int
    indices: range = range(0)
    """From the left."""
    element: Shape | None = None
    fields: tuple[tuple[str, Shape], ...] = ()
    labels: tuple[str, ...] = ()
    is_packed: bool = True
    suffix: str = ""
    """The unpacked dimensions."""


class Variable(NamedTuple):
    """Or a part of one."""

    name: str
    shape: Shape
    operator: str = "="
    """That which assigns it."""

    def __str__(self) -> str:
        return f"{self.shape.name} {self.name}{self.shape.suffix}"

    def parts(self) -> list[Variable]:
        name, shape, operator = self
        if shape.element:
            return [Variable(f"{name}[{at}]", shape.element, operator) for at in shape.indices]
        return [Variable(f"{name}.{field}", own, operator) for field, own in shape.fields]

    def split(self) -> list[Variable]:
        """Its parts, unless they overlap."""
        parts = self.parts()
        return parts if sum(part.shape.width for part in parts) == self.shape.width else []

    def leaves(self) -> Iterator[Variable]:
        if self.shape.is_packed:
            yield self
        else:
            yield from (leaf for part in self.parts() for leaf in part.leaves())


BIT = Shape("logic", 1)


def bounds(indices: range) -> str:
    return f"[{indices[0]}:{indices[-1]}]"


def vector(width: int, kind: str = "logic") -> Shape:
    return Shape(f"{kind} [{width - 1}:0]", width, range(width - 1, -1, -1), BIT)


class Shapes:
    def __init__(self, seed: int, oracle: str) -> None:
        self.seed, self.random, self.lacks = seed, Random(f"{oracle} {seed}"), LACKS[oracle]
        self.package: list[str] = []
        self._numbers = itertools.count()

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self._numbers)}"

    def chance(self, probability: float, feature: str = "") -> bool:
        return feature not in self.lacks and self.random.random() < probability

    def pick(self, weights: Mapping[T, float]) -> T:
        known = [each for each in weights if getattr(each, "__name__", each) not in self.lacks]
        return self.random.choices(known, [weights[each] for each in known])[0]

    def among(self, *words: str) -> str:
        return self.random.choice([word for word in words if word not in self.lacks])

    def some(self, least: int, most: int) -> range:
        return range(self.random.randint(least, most))

    def indices(self, count: int) -> range:
        low = self.random.choice((0, 0, 0, 1, 3, -2, -count - 1))
        return range(low, low + count)[:: self.random.choice((1, -1, -1))]

    def plain(self, width: int = 0, is_four_state: bool = False) -> Shape:
        is_wide = self.chance(0.04)
        width = width or self.random.choice((31, 33, 64, 65, 70) if is_wide else _WIDTHS)
        kind = "bit" if self.chance(0.1) and not is_four_state else "logic"
        indices = self.indices(width)
        return Shape(f"{kind}{self.among('', ' signed')} {bounds(indices)}", width, indices, BIT)

    def word(self, width: int) -> Shape:
        return vector(width) if "odd_word" in self.lacks else self.plain(width, True)

    def atom(self, _: int) -> Shape:
        name = self.among(*_ATOMS)
        return vector(_ATOMS[name])._replace(name=name)

    def packed(self, depth: int = 2) -> Shape:
        if depth <= 0 or self.chance(0.65):
            return self.plain()
        forms = {self.atom: 1, self.matrix: 3, self.struct: 3, self.union: 1, self.enum: 1}
        return self.pick(forms)(0 if "nested" in self.lacks else depth - 1)

    def shape(self, depth: int = 2) -> Shape:
        if depth <= 0 or self.chance(0.75):
            return self.packed(depth)
        if self.chance(0.3, "unpacked_struct"):
            member = self.packed if "array_member" in self.lacks else self.shape
            return self._aggregate("struct", [member(depth - 1) for _ in self.some(1, 3)])
        element = (
            self.word(self.random.choice(_WIDTHS))
            if "nested" in self.lacks
            else self.shape(depth - 1)
        )
        return self.array(element, self.random.randint(1, 4))

    def array(self, element: Shape, count: int) -> Shape:
        indices = self.indices(count)
        suffix = f"[{count}]" if indices == range(count) else bounds(indices)
        array = Shape(element.name, count * element.width, indices, element, is_packed=False)
        return array._replace(suffix=suffix + element.suffix)

    def memory(self) -> Shape:
        """Large enough to be one of the netlist's arrays."""
        word = self.struct(1) if self.chance(0.2, "nested") else BIT
        word = word if word.width >= 16 else self.word(self.random.randint(16, 17))
        if self.chance(0.3):
            return self.array(self.array(word, self.random.randint(3, 4)), 3)
        return self.array(word, self.random.randint(8, 10))

    def matrix(self, depth: int) -> Shape:
        indices = self.indices(self.random.randint(1, 4))
        if self.chance(0.4, "nested"):
            element = self.named(
                self.pick({self.struct: 2, self.matrix: 1, self.enum: 1})(depth - 1)
            )
            name = f"{element.name} {bounds(indices)}"
        else:
            inner = self.indices(self.random.randint(2, 5))
            if "odd_matrix" in self.lacks:
                indices, inner = vector(len(indices)).indices, vector(len(inner)).indices
            element = Shape(f"logic {bounds(inner)}", len(inner), inner, BIT)
            name = f"logic {bounds(indices)}{bounds(inner)}"
        return Shape(name, element.width * len(indices), indices, element)

    def struct(self, depth: int) -> Shape:
        kind = "struct packed" + " signed" * self.chance(0.4, "signed_struct")
        is_plain = "signed_member" in self.lacks
        return self._aggregate(
            kind,
            [
                vector(self.plain().width) if is_plain else self.packed(depth)
                for _ in self.some(1, 3)
            ],
        )

    def union(self, depth: int) -> Shape:
        first = self.packed(depth)
        union = self._aggregate("union packed", [first, self.plain(first.width)])
        return union._replace(width=first.width)

    def enum(self, _: int) -> Shape:
        values = {self.fresh("E"): value for value in self.random.sample(range(8), 3)}
        listed = ", ".join(f"{label} = 3'd{value}" for label, value in values.items())
        return self.named(Shape(f"enum logic [2:0] {{{listed}}}", 3, labels=tuple(values)))

    def named(self, shape: Shape) -> Shape:
        self.package.append(f"typedef {Variable(name := self.fresh('t'), shape)};")
        return shape._replace(name=name, suffix="")

    def _aggregate(self, kind: str, shapes: list[Shape]) -> Shape:
        fields = tuple((self.fresh("m"), shape) for shape in shapes)
        name = f"{kind} {{{' '.join(f'{Variable(*field)};' for field in fields)}}}"
        width = sum(shape.width for shape in shapes)
        return self.named(Shape(name, width, fields=fields, is_packed="packed" in kind))
