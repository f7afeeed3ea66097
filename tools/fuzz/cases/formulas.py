"""CNF, WCNF, hybrid and OPB files."""

from __future__ import annotations

from itertools import combinations, product
from random import Random

from tools.fuzz.cases.tables import Case, at_least, between, every, minimum, odd, some, variables

Clauses = list[list[int]]


class Formula:
    """Variables, of which the first are enumerated and the others are functions of those."""

    def __init__(self, random: Random, free: int) -> None:
        self.random, self.tables = random, [0, *variables(free)]
        self.sloppy = random.choice((0, 0, 0.2))
        self.scale = random.choice((1, 3, 20, 1000, 2**31, 2**53, 2**61, 2**63 - 1))

    @property
    def count(self) -> int:
        return len(self.tables) - 1

    def of(self, literals: list[int]) -> list[int]:
        return [self.tables[x] if x > 0 else ~self.tables[-x] for x in literals]

    def literals(self, *sizes: int) -> list[int]:
        """Now and then with a repeated variable, or too few of them."""
        random, size, pool = self.random, self.random.choice(sizes), range(1, self.count + 1)
        repeats = random.random() < self.sloppy or size > self.count
        chosen = random.choices(pool, k=size) if repeats else random.sample(pool, size)
        return [random.choice((v, -v)) for v in chosen]

    def weight(self) -> int:
        scale = self.scale
        return self.random.choice((1, scale, scale - 1, *[self.random.randint(1, scale)] * 3))

    def group(self) -> Clauses:
        """Clauses, a parity, an equivalence, or at most or exactly one."""
        kind = self.random.choice("cccxxeao")
        if kind == "c":
            return [self.literals(2, 3, 3, 3, 3, 4, 8) for _ in range(4)]
        if kind in "xe":
            return _parity(self.literals(3, 3, 4, 5) if kind == "x" else self.literals(1, 2, 2))
        members = self.literals(3, 4, 5, 7)
        return [[-a, -b] for a, b in combinations(members, 2)] + [members] * (kind == "o")

    def gate(self, kind: str, fanins: list[int], out: int) -> tuple[Clauses, int]:
        """The clauses that define ``out``, and its table."""
        tables = self.of(fanins)
        if kind == "and":
            return [[out, *(-x for x in fanins)], *([-out, x] for x in fanins)], every(tables)
        if kind == "xor":
            return _parity([*fanins[:4], -out]), odd(tables[:4])
        (a, b, c), (x, y, z) = (fanins * 3)[:3], (tables * 3)[:3]
        if kind == "ite":
            return [[-a, -b, out], [-a, b, -out], [a, -c, out], [a, c, -out]], x & y | ~x & z
        pairs = list(combinations((a, b, c), 2))
        clauses = [[s * p, s * q, -s * out] for p, q in pairs for s in (1, -1)]
        return clauses, x & y | z & (x | y)

    def definitions(self, gates: int) -> Clauses:
        """New variables for gates, some of them twice."""
        clauses: Clauses = []
        for _ in range(gates):
            kind, fanins = self.random.choice(_GATES), self.literals(2, 2, 3, 3, 5)
            for _ in range(self.random.choice((1, 1, 2))):
                more, table = self.gate(kind, fanins, self.count + 1)
                clauses += more
                self.tables.append(table)
        return clauses

    def near_gate(self) -> Clauses:
        """A gate on old variables, so maybe in a cycle, and maybe short of some clauses."""
        out, *fanins = self.literals(3, 3, 4, 4, 5)
        clauses, lost = self.gate(self.random.choice(_GATES), fanins, out)[0], self.random.random()
        if lost < 0.3:
            return [clause for clause in clauses if out not in clause]
        return [clause for clause in clauses if lost < 0.7 or self.random.random() < 0.8]


_GATES = ("and", "and", "xor", "ite", "majority")


def _parity(literals: list[int]) -> Clauses:
    signs = (s for s in product((1, -1), repeat=len(literals)) if s.count(-1) % 2 == 0)
    return [[s * x for s, x in zip(row, literals, strict=True)] for row in signs]


def _tight(random: Random, rows: list[tuple[Clauses, int]] | list[tuple[str, int]]) -> list[int]:
    """The rows that leave a few models, and often one more that leaves none."""
    holds, kept, refuting = -1, [], []
    for index, (_, table) in enumerate(rows):
        if holds & table:
            holds &= table
            kept.append(index)
        else:
            refuting.append(index)
    return kept + refuting[-1:] * (random.random() < 0.5)


def _clauses(formula: Formula, gates: int, groups: int) -> Clauses:
    random, clauses = formula.random, formula.definitions(gates)
    make = random.choice(
        (
            formula.group,
            lambda: [formula.literals(3)],
            lambda: _parity(formula.literals(3, 4)),
            lambda: random.choice((formula.group, formula.near_gate))(),
            lambda: [formula.literals(1, 2, 3)] if gates else formula.near_gate(),
        )
    )
    made = (make() for _ in range(groups))
    rows = [(group, every(some(formula.of(clause)) for clause in group)) for group in made]
    clauses += [clause for index in _tight(random, rows) for clause in rows[index][0]]
    if random.random() < 0.5:
        random.shuffle(clauses)
    return clauses


def _line(literals: list[int]) -> str:
    return "".join(f"{x} " for x in literals) + "0\n"


def _unweighted(random: Random, text: str, tables: list[int], may_soften: bool) -> Case:
    if not may_soften or random.random() < 0.7:
        return Case(text, 0 if every(tables) else None)
    least = minimum(((1, ~table) for table in tables), -1)
    assert least is not None
    if random.random() < 0.4:
        return Case(text, least, maxsat=True)
    return Case(text, least, tolerance=max(least + random.randint(-1, 1), 1))


def cnf(random: Random) -> Case:
    formula, gates = Formula(random, random.randint(1, 17)), random.choice((0, 0, 0, 5, 20, 50))
    clauses = _clauses(formula, gates, random.randint(0, formula.count * random.choice((1, 2, 6))))
    may_soften = not gates and formula.count < 13
    clauses += [formula.literals(0, 1, 1, 2) for _ in range(may_soften * random.choice((0, 0, 5)))]
    names = [0, *random.sample(range(1, formula.count + 3), formula.count)]
    names = [name * random.choice((1, -1)) for name in names]
    renamed = ([names[x] if x > 0 else -names[-x] for x in clause] for clause in clauses)
    text = f"p cnf {formula.count + 2} {len(clauses)}\n" + "".join(map(_line, renamed))
    return _unweighted(random, text, [some(formula.of(c)) for c in clauses], may_soften)


def wcnf(random: Random) -> Case:
    formula = Formula(random, random.randint(1, 12))
    hard = _clauses(formula, random.choice((0, 0, 8)), random.randint(0, formula.count))
    sizes = random.choice(((1,), (2,), (0, 1, 1, 2, 2, 3, 5)))
    soft = [(formula.weight(), formula.literals(*sizes)) for _ in range(random.randint(1, 30))]
    lines = [f"h {_line(c)}" for c in hard] + [f"{weight} {_line(c)}" for weight, c in soft]
    random.shuffle(lines)
    allowed = every(some(formula.of(clause)) for clause in hard)
    return Case("".join(lines), minimum(((w, ~some(formula.of(c))) for w, c in soft), allowed))


def _hybrid_row(formula: Formula, kinds: str) -> tuple[str, int]:
    kind, literals = formula.random.choice(kinds), formula.literals(1, 2, 3, 3, 4, 5, 7, 9, 13)
    tables, k = formula.of(literals), formula.random.randint(1, len(literals))
    keyword, table = {
        "c": lambda: ("cnf", some(tables)),
        "x": lambda: ("x", odd(tables)),
        "n": lambda: ("n", some(tables) & ~every(tables)),
        "e": lambda: ("eo", between(tables, 1, 1)),
        "l": lambda: (f"d {k}", between(tables, k, len(tables))),
        "m": lambda: (f"d -{k}", between(tables, 0, k)),
    }[kind]()
    return f"{keyword} {_line(literals)}", table


def hybrid(random: Random) -> Case:
    formula = Formula(random, random.randint(1, 14))
    kinds = random.choice(("x", "xxc", "xxxm", "lm", "ce", "cxnelm", "cxnelm"))
    rows = [_hybrid_row(formula, kinds) for _ in range(random.randint(1, 2 * formula.count))]
    rows = [rows[index] for index in _tight(random, rows)]
    if random.random() < 0.65:
        text = f"p hybrid {formula.count} {len(rows)}\n" + "".join(line for line, _ in rows)
        return _unweighted(random, text, [table for _, table in rows], True)
    rows, formula.scale = rows[: random.randint(0, len(rows))], min(formula.scale, 2**62)
    soft = [(formula.weight(), *_hybrid_row(formula, kinds)) for _ in range(random.randint(1, 14))]
    text = f"p hybrid {formula.count} {len(rows) + len(soft)} {2**63 - 1}\n"
    text += "".join([f"h {line}" for line, _ in rows] + [f"{w} {line}" for w, line, _ in soft])
    allowed = every(table for _, table in rows)
    return Case(text, minimum(((weight, ~table) for weight, _, table in soft), allowed))


def _sum(formula: Formula, factor: int) -> tuple[str, list[tuple[int, int]]]:
    random, text, terms = formula.random, "", []
    for literal in formula.literals(1, 2, 3, 4, 6, 8, 11):
        factors = [literal, *formula.literals(*[0] * 15, 1, 2)]
        weight = random.choice((1, 1, -1)) * formula.weight() * random.choice((factor, factor, 1))
        text += f"{weight:+} " + "".join(f"x{x} " if x > 0 else f"~x{-x} " for x in factors)
        terms.append((weight, every(formula.of(factors))))
    return text, terms


def _linear_row(formula: Formula, factor: int) -> tuple[str, int]:
    """The bound is at or beside a sum that some of the terms reach."""
    random, (text, terms) = formula.random, _sum(formula, factor)
    bound = sum(w for w, _ in terms if random.random() < 0.5) + random.choice((0, 0, 0, 1, -1))
    above, below = at_least(terms, bound), ~at_least(terms, bound + 1)
    relation, table = random.choice(
        ((">=", above), (">=", above), ("<=", below), ("=", above & below))
    )
    return f"{text}{relation} {bound} ;\n", table


def opb(random: Random) -> Case:
    formula, factor = Formula(random, random.randint(1, 11)), random.choice((1, 1, 1, 6, 10**21))
    rows = [_linear_row(formula, factor) for _ in range(random.randint(1, 8))]
    rows = [rows[index] for index in _tight(random, rows)] * random.choice((1, 1, 2))
    header = f"* #variable= {formula.count} #constraint= {len(rows)}\n"
    body, tables = "".join(line for line, _ in rows), [table for _, table in rows]
    if rows and random.random() < 0.6:
        return _unweighted(random, header + body, tables, may_soften=True)
    objective, terms = _sum(formula, 1)
    return Case(f"{header}min: {objective};\n{body}", minimum(terms, every(tables)))
