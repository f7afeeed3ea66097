"""Random statements, functions and tasks. Every loop ends, and no order of evaluation matters."""

from __future__ import annotations

from contextlib import AbstractContextManager

from tools.fuzz.verilog.expressions import Expressions, braced, spelt
from tools.fuzz.verilog.shapes import BIT, Variable, vector

REPORT = '$display("%s:%0d: fires", `__FILE__, `__LINE__);'
_COMPOUND = "+= -= *= &= |= ^= <<= >>= <<<= >>>="
_COUNTER = vector(32)._replace(name="int")


class Statements(Expressions):
    def __init__(self, seed: int, oracle: str) -> None:
        super().__init__(seed, oracle)
        self.writable: list[Variable] = []
        self.exits: list[str] = []
        """The statements that may jump from here."""
        self.routines = self.package
        """Where a new one is declared."""
        self.process = ""
        """``clocked`` or ``combinational``; empty in a routine."""
        self.registers: list[Variable] = []
        """Those of the process, which its tasks may use without an argument."""
        self.nesting = 0

    def statement(self, depth: int) -> str:
        forms = {
            self.assignment: 8,
            self.compound: 2,
            self.scatter: 1,
            self.pack: 0.7,
            self.unpack: 0.7,
        }
        forms |= {self.effect: 1, self.leave: 3 * bool(self.exits), self.check: bool(self.process)}
        if depth > 0:
            forms |= {self.branch: 6, self.case: 4, self.counted: 2, self.open_loop: 1.5}
            forms |= {self.foreach: 1, self.block: 1.5, self.procedure: self.may_call}
        return self.pick(forms)(depth - 1)

    def body(self, depth: int, first: str = "") -> str:
        return "\n".join(
            [f"begin {first}", *(self.statement(depth) for _ in self.some(1, 2)), "end"]
        )

    def without(self, parts: list[Variable]) -> AbstractContextManager[None]:
        """The variables that these are parts of cannot be read."""
        roots = tuple(f"{part.name}.".replace("[", ".") for part in parts)
        rest = [
            v
            for v in self.readable
            if not any(r.startswith(f"{v.name}.".replace("[", ".")) for r in roots)
        ]
        return self.within(readable=rest)

    def pieces(self, variable: Variable) -> list[Variable]:
        """What can be assigned at once."""
        return list(variable.leaves()) if "pattern" in self.lacks else [variable]

    def filled(self, variable: Variable, depth: int = 1) -> str:
        """Assigns all of it."""
        parts = self.pieces(variable)
        depth = depth if len(parts) < 4 else 0
        is_delicate = variable.operator == "<=" or not variable.shape.is_packed
        with self.without([variable] * (is_delicate and "overlap" in self.lacks)):
            return " ".join(
                f"{p.name} {p.operator} {self.value_for(p.shape, depth)};" for p in parts
            )

    def target(self, whole: Variable | None = None) -> Variable:
        return self.part(
            whole or self.random.choice(self.writable), 0, self.chance(0.3, "stray_write")
        )

    def assignment(self, _: int) -> str:
        if self.chance(0.1):
            return self.filled(self.random.choice(self.writable))
        return self.filled(self.target(), 2)

    def compound(self, depth: int) -> str:
        parts = self.targets()[: 3 if self.chance(0.2, "compound_concatenation") else 1]
        name, shape, operator = parts[0]
        name = braced(part.name for part in parts) if parts[1:] else name
        if (
            operator != "="
            or shape.labels
            or (not name.isalnum() and "compound_part" in self.lacks)
        ):
            return self.assignment(depth)
        change = f"{name} {self.among(*_COMPOUND.split())} {self.value(1)};"
        division = f"{name} {self.among('/=', '%=', '^=')} {self.value(0)} | 2'sd1;"
        steps = [f"{name}++;", f"--{name};"] * (shape.width > 1 or "bit_step" not in self.lacks)
        return self.among(*[change] * 6, division, *steps)

    def targets(self) -> list[Variable]:
        """Parts of different variables, which one operator assigns."""
        operator = self.random.choice(self.writable).operator
        wholes = [each for each in self.writable if each.operator == operator]
        wholes = self.random.sample(wholes, min(len(wholes), 3))
        with self.without(wholes):
            return [self.part(whole, 0) for whole in wholes]

    def scatter(self, depth: int) -> str:
        parts = self.targets()
        with self.without(parts * ("overlap" in self.lacks)):
            return f"{braced(part.name for part in parts)} {parts[0].operator} {self.value(2)};"

    def pack(self, depth: int) -> str:
        """A wider target gets the stream at its left."""
        name, shape, operator = self.part(self.random.choice(self.writable), 0)
        if not 2 <= shape.width <= 32 or shape.labels:
            return self.assignment(depth)
        first = self.random.randint(1, shape.width - 1)
        spare = self.random.randrange(shape.width - first) * self.chance(0.5, "uneven_stream")
        parts = [self.narrow(width, 1) for width in (first, shape.width - first - spare)]
        return f"{name} {operator} {self.streamed(parts)};"

    def unpack(self, depth: int) -> str:
        parts, is_uneven = self.targets(), self.chance(0.6, "uneven_stream")
        width = sum(part.shape.width for part in parts)
        stream = self.streamed((part.name for part in parts), 0 if is_uneven else width)
        with self.without(parts * ("overlap" in self.lacks)):
            value = self.narrow(width + is_uneven * self.chance(0.5), 1)
        return f"{stream} {parts[0].operator} {value};"

    def effect(self, depth: int) -> str:
        """An operand that assigns, and is not always evaluated."""
        changed = self.random.choice(self.writable)
        others = [each for each in self.writable if each != changed]
        if changed.operator != "=" or not others:
            return self.assignment(depth)
        with self.without([changed]):
            name, shape, _ = part = self.part(changed, 0)
            forms = [f"({name} = {self.value_for(shape, 1)})"]
            if not shape.labels and "nested_step" not in self.lacks:
                forms += [f"({name} += {self.value(0)})"]
                forms += [f"({name}++)", f"(--{name})"] * (shape.width > 1)
            is_call = self.may_call and self.chance(0.5, "outputs")
            operand = self.routine("function", [part]) if is_call else self.among(*forms)
            first, other, result = (
                self.condition(),
                self.value(1),
                self.part(self.random.choice(others), 0),
            )
        left = f"{{{result.name}}} {result.operator}"
        if "short_circuit" in self.lacks:
            plain = f'if ({first}) begin {left} |{operand}; $write(""); end else {left} 0;'
            value = self.among(f"{first} && {operand}", f"{first} ? |{operand} : 1'b0")
            return spelt(f"{left} {value};", plain)
        values = (
            f"&& {operand}",
            f"|| {operand}",
            f"? {operand} : {other}",
            f"? {other} : {operand}",
        )
        return f"{left} {first} {self.among(*values, f'+ {operand}')};"

    def leave(self, _: int) -> str:
        return f"if ({self.condition()}) {self.random.choice(self.exits)} else;"

    def check(self, _: int) -> str:
        """Without a clock it looks only while the bench shows the settled values."""
        kind = self.among("assert", "assert", "assume", "cover")
        timing = self.among(" #0", " final") if self.chance(0.3) else ""
        guard, passed, report = "if (show) " * (self.process == "combinational"), "", REPORT
        if not (timing or guard) and self.chance(0.4):
            passed, report = (
                f"begin {self.assignment(0)} end",
                f"begin {REPORT} {self.assignment(0)} end",
            )
        action = report if kind == "cover" else f"{passed} else {report}"
        if not passed and self.chance(0.1):
            return f"begin {guard}if ({self.condition()}) {spelt('$error;', REPORT)} end"
        head = kind + timing
        if kind == "cover" or "deferred" in self.lacks:
            head = spelt(head, kind.replace("cover", "if"))
        return f"begin {guard}{head} ({self.condition()}) {action} end"

    def qualifier(self, *words: str) -> str:
        """Without a clock, a simulator would check it on glitches too."""
        is_checked = (self.process == "clocked" or "check" in self.lacks) and self.chance(
            0.4, "qualifier"
        )
        return self.among("unique ", "unique0 ", *words) if is_checked else ""

    def branch(self, depth: int) -> str:
        qualifier = self.qualifier(*["priority "] * ("unique_body" not in self.lacks))
        is_empty = qualifier and "unique_body" in self.lacks
        heads = [f"if ({self.condition()}) " for _ in self.some(1, 2)] + [
            "" for _ in self.some(0, 1)
        ]
        return qualifier + " else ".join(
            head + (";" if is_empty else self.body(depth)) for head in heads
        )

    def case(self, depth: int) -> str:
        kind, width = self.among("case", "casez", "casex", "case_inside"), self.random.randint(1, 3)
        qualifier = self.qualifier("priority ") * (kind != "casex")
        is_late = bool(qualifier) and "unique_body" in self.lacks
        with self.without(self.writable * is_late):
            value = self.narrow(width, 1, "$unsigned" * ("mixed_case" in self.lacks))
            labels = [
                ", ".join(self.item(kind, width) for _ in self.some(1, 2)) for _ in self.some(1, 3)
            ]
        if self.chance(0.5):
            labels.insert(self.random.randint(0, len(labels)), "default")
        head = f"{qualifier}{kind.removesuffix('_inside')} ({value}){' inside' * ('_' in kind)}"
        with self.within(exits=[] if is_late else self.exits):
            return "\n".join(
                [head, *(f"{label}: {self.body(depth)}" for label in labels), "endcase"]
            )

    def item(self, kind: str, width: int) -> str:
        if kind == "case_inside":
            return self.member(width, 0)
        if kind != "case" and self.chance(0.7):
            return self.digits(width, "?z" if kind == "casez" else "?xz")
        if self.chance(0.3, "variable_member" * (kind != "case")):
            return self.narrow(width, 0)
        return self.literal(width + self.chance(0.2, "mixed_case"))

    def round(self, depth: int, counters: list[str], first: str = "") -> str:
        readable = self.readable + [Variable(name, _COUNTER) for name in counters] * 3
        jumps = ["break;", "continue;"] * ("jump" not in self.lacks)
        with self.within(readable=readable, exits=self.exits + jumps):
            return self.body(depth, first)

    def counted(self, depth: int) -> str:
        at, first, count = self.fresh("i"), self.random.randint(-2, 2), self.random.randint(0, 3)
        also = f" && {self.condition(0)}" if self.chance(0.2) else ""
        head = self.among(
            f"{first}; {at} < {first + count}{also}; {at}++",
            f"{first + 2 * count}; {at} > {first}{also}; {at} -= 2",
            f"0; {at} < {self.narrow(2, 0, '$unsigned')}; {at} = {at} + 1",
        )
        return f"for (int {at} = {head}) {self.round(depth, [at])}"

    def open_loop(self, depth: int) -> str:
        at, kind = self.fresh("n"), self.among("while", "do", "repeat", "forever")
        goes_on = f"{at} < {self.random.randint(1, 3)} && {self.condition(0)}"
        body = self.round(
            depth, [at], f"if (!({goes_on})) break; " * (kind == "forever") + f"{at}++;"
        )
        loops = {"while": f"while ({goes_on}) {body}", "do": f"do {body} while ({goes_on});"}
        loops |= {"repeat": f"repeat ({self.narrow(2, 0)}) {body}", "forever": f"forever {body}"}
        return f"begin : {self.fresh('b')} int {at}; {at} = 0;\n{loops[kind]}\nend"

    def foreach(self, depth: int) -> str:
        array, at = self.random.choice(self.writable), self.fresh("i")
        is_matrix = (
            array.shape.is_packed and array.shape.element != BIT and "matrix_range" in self.lacks
        )
        is_unordered = array.shape.indices.step < 0 and "foreach_down" in self.lacks
        if not 0 < len(array.shape.indices) <= 10 or is_matrix or is_unordered:
            return self.counted(depth)
        counters, element = [at], array.parts()[0]
        if 0 < len(element.shape.indices) <= 4 and self.chance(0.5, "nested"):
            counters, element = [at, self.fresh("i")], element.parts()[0]
        element = element._replace(name=f"{array.name}[{']['.join(counters)}]")
        with self.within(readable=self.readable + [Variable(name, _COUNTER) for name in counters]):
            first = self.filled(element)
        head = f"foreach ({array.name}[{', '.join(counters)}])"
        # Simulators disagree on how many dimensions a ``break`` leaves.
        with self.sparing({"jump"}, counters[1:]):
            return f"{head} {self.round(min(depth, 0), counters, first)}"

    def block(self, depth: int) -> str:
        name, local = self.fresh("b"), Variable(self.fresh("l"), self.shape(1))
        first = (
            f": {name} {'automatic ' * self.chance(0.5, 'lifetime')}{local}; {self.filled(local)}"
        )
        exits = self.exits + [f"disable {name};"] * ("disable" not in self.lacks)
        with self.within(
            readable=[*self.readable, local], writable=[*self.writable, local], exits=exits
        ):
            return self.body(depth, first)

    def procedure(self, depth: int) -> str:
        parts = [part for part in self.targets() if part.operator == "="]
        is_task = self.process == "clocked" and self.chance(0.7, "task")
        if not is_task and "outputs" in self.lacks:
            return self.assignment(depth)
        return self.routine("task" if is_task else "function void", parts) + ";"

    def call(self, depth: int) -> str:
        return self.routine("function", [])

    def routine(self, kind: str, results: list[Variable]) -> str:
        """Declares one that assigns to ``results``, and returns a call of it."""
        name, lifetime = self.fresh("f"), self.among("automatic", "automatic", "static")
        shape = self.packed if "pattern" in self.lacks else self.shape
        ways = {Variable(self.fresh("x"), shape(1)): "input" for _ in self.some(1, 2)}
        with self.without(results):
            actuals = [self.value_for(each.shape, 1) for each in ways] + [r.name for r in results]
        for actual, given, _ in results:
            is_resized = self.chance(0.5, "resized_output") and not given.labels
            formal = Variable(self.fresh("o"), self.plain() if is_resized else given)
            may_refer = lifetime != "static" and actual.isalnum() and not is_resized
            ways[formal] = self.among("output", "inout", *["ref"] * may_refer)
        formals = [f"{way} {each}" for each, way in ways.items()]
        own = Variable(name, self.plain() if "result_part" in self.lacks else self.packed(1))
        is_recursive = lifetime != "static" and not results and self.chance(0.2, "recursion")
        with self.within(readable=self.registers * (kind != "function")), self.without(results):
            lines = self.routine_body(ways, own if kind == "function" else None, is_recursive)
        if is_recursive:
            formals, actuals = [*formals, "input int level"], [*actuals, "2"]
        elif self.chance(0.2, "named_argument"):
            actuals = [f".{x.name}({actual})" for x, actual in zip(ways, actuals, strict=True)][
                ::-1
            ]
        keyword, _, void = kind.partition(" ")
        head = f"{keyword} {lifetime} {own if kind == 'function' else f'{void} {name}'}"
        self.routines.append("\n".join([f"{head}({', '.join(formals)});", *lines, f"end{keyword}"]))
        return f"{name}({', '.join(actuals)})"

    def routine_body(
        self, ways: dict[Variable, str], result: Variable | None, is_recursive: bool
    ) -> list[str]:
        local, results = Variable(self.fresh("l"), self.shape(1)), [result] if result else []
        unset = [local, *(each for each, way in ways.items() if way == "output")]
        known = self.readable + [each for each in ways if each not in unset]
        changes = {"may_call": self.nesting < 1, "nesting": self.nesting + 1, "is_sized": False}
        with self.within(
            readable=known, writable=[], registers=[], exits=[], process="", **changes
        ):
            lines = [f"{local};", *map(self.filled, unset + results)]
            self.readable = self.writable = (
                known + unset + results * ("result_part" not in self.lacks)
            )
            if result and is_recursive:
                given = ", ".join(self.value_for(each.shape, 1) for each in ways)
                again = f"{result.name}({given}, level - 1)"
                lines.append(f"if (level > 0 && {self.condition()}) {{{result.name}}} += {again};")
            if result or "jump" not in self.lacks:
                self.exits = [f"return {self.value_for(result.shape, 1) if result else ''};"]
            lines += [self.statement(1) for _ in self.some(1, 3)]
            return lines + [self.filled(each) for each in results if each not in self.writable]
