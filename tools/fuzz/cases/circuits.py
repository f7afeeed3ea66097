"""AIGER and BC files: random logic, with twins that compute the same in another way."""

from __future__ import annotations

from random import Random

import numpy as np

from tools.fuzz.cases.tables import Case, between, every, odd, some, variables


class Aig:
    """Variables from 1 are the leaves. Nothing is hashed or folded."""

    def __init__(self, random: Random, leaves: int) -> None:
        self.random, self.leaves = random, leaves
        self.tables = [0, *variables(leaves)]
        self.lines: list[str] = []

    def table(self, literal: int) -> int:
        return self.tables[literal >> 1] ^ -(literal & 1)

    def bits(self, literal: int) -> np.ndarray:
        size = 1 << self.leaves
        packed = (self.table(literal) & (1 << size) - 1).to_bytes(size // 8 + 1, "little")
        return np.unpackbits(np.frombuffer(packed, np.uint8), count=size, bitorder="little")

    def both(self, a: int, b: int) -> int:
        self.lines.append(f"{2 * len(self.tables)} {a} {b}")
        self.tables.append(self.table(a) & self.table(b))
        return 2 * len(self.tables) - 2

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def gate(self, kind: str, a: int, b: int, c: int) -> int:
        """One of two structures for the function."""
        both, either, other = self.both, self.either, self.random.random() < 0.5
        if kind == "xor":
            return self.gate("ite", a, b ^ 1, b)
        if kind == "ite" and other:
            return both(either(a ^ 1, b), either(a, c))
        if kind == "ite":
            return either(both(a, b), both(a ^ 1, c))
        if kind == "xor3":
            a, c = (c, a) if other else (a, c)
            return self.gate("xor", self.gate("xor", a, b, 0), c, 0)
        if kind == "majority":
            a, c = (c, a) if other else (a, c)
            return either(both(a, b), both(c, either(a, b)))
        if kind == "and3":
            return both(a, both(b, c)) if other else both(both(a, b), c)
        return both(a, b)

    def conjunction(self, literals: list[int]) -> int:
        result = 1
        for literal in literals:
            result = self.both(result, literal)
        return result


class Twins:
    """Pairs of literals that are equal, unless a planted fault or a reset tells them apart."""

    def __init__(self, aig: Aig, leaves: list[tuple[int, int]], gates: int) -> None:
        self.aig, self.random, self.pairs = aig, aig.random, [(0, 0), *leaves]
        faulty = self.random.randrange(3 * gates + 1)
        for index in range(gates):
            kind = self.random.choice(("and", "and", "and3", "xor", "xor3", "ite", "majority"))
            left, right = zip(self.pick(), self.pick(), self.pick(), strict=True)
            first, second = aig.gate(kind, *left), aig.gate(kind, *right)
            self.pairs.append(
                (first, aig.either(second, self.rare()) if index == faulty else second)
            )

    def pick(self) -> tuple[int, int]:
        recent = self.pairs[-6:] if self.random.random() < 0.4 else self.pairs
        (first, second), sign = self.random.choice(recent), self.random.randrange(2)
        return first ^ sign, second ^ sign

    def any(self) -> int:
        return self.random.choice(self.pick())

    def rare(self) -> int:
        return self.aig.conjunction([self.any() for _ in range(self.random.randint(2, 9))])

    def goal(self) -> int:
        differ = self.aig.gate("xor", *self.pick(), 0)
        return self.random.choice((differ, self.rare(), self.aig.either(differ, self.rare())))


def aiger(
    random: Random, sequential: bool = True, is_each: bool = False, has_justice: bool = False
) -> Case:
    inputs = random.randint(0, 3 if sequential else 16)
    shapes = [random.choice("pptcs") for _ in range(random.randint(1, 7) if sequential else 0)]
    shapes = (
        ["c"] * random.randint(3, 6) + shapes[:2] if shapes and random.random() < 0.3 else shapes
    )
    leaves, count = [(2 * v, 2 * v) for v in range(1, inputs + 1)], inputs
    for shape in shapes:
        leaves.append((2 * count + 2, 2 * count + 2 + 2 * (shape == "t" and count < 10)))
        count = leaves[-1][1] // 2
    aig = Aig(random, count)
    twins = Twins(aig, leaves, random.choice((0, 3, 8, 20, 40)))
    latches = _latches(twins, shapes, leaves[inputs:], inputs)
    properties = [twins.goal() for _ in range(random.choice((1, 1, 2, 3)))]
    if random.random() < 0.5:
        state = [literal ^ (random.random() < 0.3) for literal, _ in leaves[inputs:] or leaves]
        properties[0] = aig.conjunction([*state, random.choice((1, twins.any(), twins.goal() ^ 1))])
    constraints = [
        random.choice((twins.any(), twins.rare() ^ 1, twins.goal() ^ 1))
        for _ in range(random.choice((0, 0, 1, 1, 3)))
    ]
    justice, fairness = list[list[int]](), []
    if is_each:
        properties += [twins.goal() for _ in range(random.randint(1, 5))]
    if has_justice:
        picks = twins.any, twins.any, twins.goal
        sizes = random.choices((0, 1, 1, 2), k=random.randint(1, 3))
        justice = [[random.choice(picks)() for _ in range(size)] for size in sizes]
        fairness, properties = (
            [twins.any()] * random.randrange(2),
            properties[: random.randrange(3)],
        )
    random.shuffle(aig.lines)
    counts = (
        inputs,
        len(latches),
        0,
        len(aig.lines),
        len(properties),
        len(constraints),
        len(justice),
        len(fairness),
    )
    lines = [
        f"aag {len(aig.tables) - 1} " + " ".join(map(str, counts)),
        *range(2, 2 * inputs + 2, 2),
        *(" ".join(map(str, latch)) for latch in latches),
        *properties,
        *constraints,
        *map(len, justice),
        *(literal for literals in (*justice, fairness) for literal in literals),
        *aig.lines,
    ]
    frames = _Frames(aig, latches, constraints)
    each = [frames.first_bug(aig.bits(bad) == 1) for bad in properties]
    least = min((frame for frame in each if frame is not None), default=None)
    each += [
        0 if frames.has_fair_run([aig.bits(x) == 1 for x in own + fairness]) else None
        for own in justice
    ]
    text = "".join(f"{line}\n" for line in lines)
    return Case(text, least, sequential, each=tuple(each) * (is_each or has_justice))


def _latches(
    twins: Twins, shapes: list[str], leaves: list[tuple[int, int]], inputs: int
) -> list[tuple[int, int, int]]:
    """Each is plain, a twin pair, a counter's digit or a shift register's stage."""
    aig, random = twins.aig, twins.random
    latches: list[tuple[int, int, int]] = []
    carry, odd_resets = random.choice((1, twins.any())), random.choice((0, 0.2, 0.7))
    for shape, (latch, twin) in zip(shapes, leaves, strict=True):
        following = twins.pick()
        if shape == "c":
            following, carry = (aig.gate("xor", latch, carry, 0), 0), aig.both(latch, carry)
        elif shape == "s" and latches:
            following = latches[-1][0], 0
        reset = int(shape != "c" and random.random() < 0.3)
        if random.random() < odd_resets:
            earlier = [random.randrange(2 * (inputs + len(latches)) + 2) for _ in range(2)]
            reset = random.choice((latch, latch, earlier[0], aig.both(*earlier)))
        latches.append((latch, following[0], reset))
        if twin != latch:
            latches.append((twin, following[1], random.choice((reset, reset, reset, twin))))
    return latches


class _Frames:
    """Explicit search. A frame's number is its state, and below that its inputs."""

    def __init__(
        self, aig: Aig, latches: list[tuple[int, int, int]], constraints: list[int]
    ) -> None:
        aig.tables.append(every(map(aig.table, constraints)))
        allowed = aig.bits(2 * len(aig.tables) - 2) == 1
        self._state = np.arange(len(allowed)) >> (aig.leaves - len(latches))
        self._successor, frontier = np.zeros_like(self._state), allowed.copy()
        for place, (latch, following, reset) in enumerate(latches):
            self._successor |= aig.bits(following).astype(np.int64) << place
            frontier &= aig.bits(latch) == aig.bits(reset)
        self._depths = np.full(len(allowed), -1)
        while frontier.any():
            self._depths[frontier] = self._depths.max() + 1
            frontier = (
                np.isin(self._state, self._successor[frontier]) & allowed & (self._depths < 0)
            )

    def first_bug(self, bad: np.ndarray) -> int | None:
        return min(self._depths[bad & (self._depths >= 0)].tolist(), default=None)

    def has_fair_run(self, recurring: list[np.ndarray]) -> bool:
        """Keeps the frames from which each condition can be met again, until none goes."""
        alive, count = self._depths >= 0, -1
        while count != (count := alive.sum()):
            for condition in (alive, *recurring):
                leads, size = np.zeros_like(alive), -1
                while size != (size := leads.sum()):
                    leads = alive & np.isin(self._successor, self._state[alive & condition | leads])
                alive = leads
        return bool(count)


def bc(random: Random) -> Case:
    signals = {f"i{k}": table for k, table in enumerate(variables(random.randint(1, 15)))}
    signals |= {"T": -1} if random.random() < 0.3 else {}

    def pick() -> tuple[str, int]:
        name = random.choice(list(signals)[-random.choice((5, 100)) :])
        return (name, signals[name]) if random.random() < 0.5 else (f"!{name}", ~signals[name])

    lines = []
    for index in range(random.choice((1, 5, 15, 40))):
        kind = random.choice(("AND", "OR", "ODD", "EVEN", "EQUIV", "ITE", "IMPLY", "", ""))
        arity = {"ITE": 3, "IMPLY": 2}.get(kind) or random.choice((1, 2, 2, 3, 3, 4, 7, 12))
        picked = [pick() for _ in range(arity)]
        low = random.randint(0, arity)
        high = random.randint(low, arity + 1)
        for name in (f"g{index}", f"h{index}")[: random.choice((1, 1, 2))]:
            signals[name] = _bc_function(kind, [table for _, table in picked], low, high)
            arguments = ", ".join(text for text, _ in picked)
            lines.append(f"{name} := {kind or f'[{low},{high}]'}({arguments});\n")
    holds, may_fail = -1, random.choice((0, 0.3, 1))
    for text, table in (pick() for _ in range(random.randint(1, 14))):
        if holds & table or random.random() < may_fail:
            holds &= table
            lines.append(f"ASSIGN {text};\n")
    random.shuffle(lines)
    return Case("BC1.1\n" + "".join(lines), 0 if holds else None)


def _bc_function(kind: str, tables: list[int], low: int, high: int) -> int:
    if kind == "ITE":
        return tables[0] & tables[1] | ~tables[0] & tables[2]
    if kind == "IMPLY":
        return ~tables[0] | tables[1]
    if kind == "EQUIV":
        return every(tables) | ~some(tables)
    if kind == "EVEN":
        return ~odd(tables)
    return (
        {"AND": every, "OR": some, "ODD": odd}[kind](tables) if kind else between(tables, low, high)
    )
