"""Random members of a module that drive variables of their own."""

from __future__ import annotations

from collections.abc import Callable

from tools.fuzz.verilog.expressions import braced
from tools.fuzz.verilog.shapes import BIT, Shape, Variable, bounds, vector
from tools.fuzz.verilog.statements import REPORT, Statements
from tools.fuzz.verilog.stimulus import TIMINGS

_GATES = "and", "nand", "or", "nor", "xor", "xnor"
_GATED = "clk & mask", "nclk | mask", "mask ? clk : nclk", "~clk"
_ACTIVE_LOW = "bufif0", "notif0", "pmos"


class Processes(Statements):
    def __init__(self, seed: int, oracle: str) -> None:
        super().__init__(seed, oracle)
        self.timing = self.random.choices(TIMINGS, (6, 1, 3))[0]
        self.clock = self.among("posedge clk", "posedge clk", "negedge nclk")
        self.lines: list[str] = []
        self.later: list[Callable[[], object]] = []
        """Makes the processes of registers, which may so read what reads them."""
        self.shown: list[Variable] = []
        self.files: dict[str, str] = {}
        self.units: list[str] = []
        """The modules and interfaces that are finished."""

    def declared(self, shape: Shape, stem: str = "v", operator: str = "=") -> Variable:
        variable = Variable(self.fresh(stem), shape, operator)
        self.lines.append(f"{variable};")
        self.shown.append(variable)
        return variable

    def net(self, width: int, kind: str = "wire") -> Variable:
        return self.declared(vector(width, kind))

    def continuous(self) -> None:
        if self.chance(0.1):
            width = self.plain().width
            value, net = self.value(3), self.net(width)
            self.lines[-1] = f"{net} = {value};"
            self.readable.append(net)
            return
        variable = self.declared(self.shape())
        is_split = 0 < len(variable.split()) < 5 and self.chance(0.3)
        parts = variable.split() if is_split else [variable]
        for part in (leaf for each in parts for leaf in self.pieces(each)):
            self.lines.append(f"assign {self.filled(part, 3 if part == variable else 1)}")
        self.readable.append(variable)

    def combinational(self) -> None:
        own = [
            self.declared(self.memory() if self.chance(0.03) else self.shape())
            for _ in self.some(1, 3)
        ]
        first = " ".join(map(self.filled, own))
        with self.within(readable=self.readable + own, writable=own, process="combinational"):
            body = self.body(2, f"if (show); {first}")
        is_spared = "comb_array" in self.lacks and not all(each.shape.is_packed for each in own)
        keyword = "always @*" if is_spared else self.among("always_comb", "always @*")
        self.lines.append(f"{keyword} {body}")
        self.readable += own

    def register(self, shape: Shape, operator: str = "<=") -> Variable:
        variable = self.declared(shape, "r", operator)
        is_loadable = shape.element and shape.element.is_packed and min(shape.indices) >= 0
        with self.within(readable=[], may_call=False):
            if is_loadable and not shape.is_packed and self.chance(0.5):
                self.load(variable)
            elif shape.is_packed and self.chance(0.7):
                self.lines[-1] = f"{variable} = {self.value_for(shape, 1)};"
            else:
                own = variable._replace(operator="=")
                first = self.filled(own)
                with self.within(readable=[own], writable=[own]):
                    body = self.body(1, first) if self.chance(0.3) else f"begin {first} end"
                self.lines.append(f"initial {body}")
        return variable

    def load(self, array: Variable) -> None:
        file, radix = f"d{self.seed}_{self.fresh('words')}.mem", self.among("b", "h")
        rows, width = sorted(array.shape.indices), array.shape.width // len(array.shape.indices)
        words = [format(self.bits(width), radix.replace("h", "x")) for _ in range(len(rows) + 1)]
        again = f"// once more\n@{self.random.choice(rows):x} {words.pop()}\n"
        self.files[file] = "\n".join([*words, again * self.chance(0.5)])
        ends = ", {}, {}".format(
            *(rows[0], rows[-1])[:: -1 if self.chance(0.3, "load_down") else 1]
        )
        ends *= array.shape.indices.step < 0 or self.chance(0.5)
        self.lines.append(f'initial $readmem{radix}("{file}", {array.name}{ends});')

    def edge(self) -> str:
        if self.timing != "multiclock":
            return self.clock
        return f"{self.among('posedge', 'negedge')} {self.among('clk', 'nclk')}"

    def clocked(self, edge: str = "", is_deferred: bool = True) -> list[Variable]:
        """What it assigns with ``=`` no other process reads, since that would be a race."""
        shapes = [self.memory() if self.chance(0.12) else self.shape() for _ in self.some(1, 3)]
        own = [self.register(shape, self.among("<=", "<=", "=")) for shape in shapes]
        shared = [each for each in own if each.operator == "<="]
        self.readable += shared

        def process() -> None:
            events, guard = edge or self.edge(), "if (go) " * (self.timing == "multiclock")
            if self.chance(0.35):
                control, test = self.random.choice(
                    (("posedge rst", "rst"), ("negedge rst_n", "!rst_n"))
                )
                with self.within(readable=[], may_call=False):
                    resets = " ".join(self.filled(each, 0) for each in own if self.chance(0.7))
                events, guard = (
                    f"{events} or {control}",
                    f"if ({test}) begin {resets} end else {guard}",
                )
            elif not edge and self.chance(0.15, "iff"):
                with self.within(may_call=False):
                    events += f" iff (|{self.condition()})"
            with self.within(
                readable=self.readable + own,
                writable=own,
                process="clocked",
                registers=own,
                routines=self.lines,
            ):
                self.lines.append(f"always @({events}) {guard}{self.body(2)}")

        self.later.append(process) if is_deferred else process()
        return shared

    def derived_clock(self) -> None:
        clock, kind = self.fresh("k"), self.among("gated", "latched", "divided", "both")
        if kind == "both":
            self.clocked("posedge clk or negedge clk")
            return
        if kind == "divided":
            # Logic between the two domains would race with the divided clock.
            edge, enable = self.edge(), self.condition()
            self.lines.append(
                f"logic {clock} = 0; always @({edge}) if (go && {enable}) {clock} <= !{clock};"
            )
            kin = self.register(self.plain())
            self.lines.append(f"always @({edge}) if (go) {self.filled(kin)}")
            with self.within(readable=[kin, kin]):
                own = self.clocked(f"{self.among('posedge', 'negedge')} {clock}", False)
            self.readable += own
            return
        if kind == "latched":
            self.lines.append(f"logic {clock}e; wire {clock}d = |{self.condition()};")
            self.lines.append(f"always @* if (!clk) {clock}e = {clock}d;")
        gating = f"clk & {clock}e" if kind == "latched" else self.among(*_GATED)
        self.lines.append(f"wire {clock} = {gating};")
        self.clocked(f"{self.among('posedge', 'negedge')} {clock}")

    def latch(self) -> None:
        """``gate`` is high at first, and changes apart from the other inputs."""
        variable = self.declared(self.packed(), operator=self.among("=", "=", "<="))
        first = self.filled(variable)
        with self.within(writable=[variable]):
            body = self.body(1, first) if variable.operator == "=" else first
        self.lines.append(f"{self.among('always_latch', 'always @*')} if (gate) {body}")
        self.readable.append(variable)

    def gates(self) -> None:
        width, kind = self.random.randint(1, 3), self.among(*_GATES, "buf", "not")
        net, count = self.net(width), self.some(2, 3) if kind in _GATES else range(1)
        inputs = ", ".join(self.narrow(self.random.choice((1, width)), 1) for _ in count)
        nets = [net] + [
            self.net(width) for _ in self.some(0, kind not in _GATES) if "fan" not in self.lacks
        ]
        outputs = ", ".join(each.name for each in nets)
        self.lines.append(f"{kind} {self.fresh('g')}[{width - 1}:0] ({outputs}, {inputs});")
        self.readable += nets

    def false_loop(self) -> None:
        """Each part of a word is computed from some of the others."""
        shape = (
            self.struct(0) if self.chance(0.5, "nested") else self.plain(self.random.randint(2, 5))
        )
        parts = (variable := self.declared(shape)).parts()
        order, values = self.random.sample(parts, len(parts)), {}
        for at, part in enumerate(order):
            with self.within(
                readable=self.readable + order[:at] * len(self.readable), may_call=False
            ):
                values[part.name] = self.narrow(part.shape.width, 1)
        if self.chance(0.5):
            self.lines.append(f"assign {variable.name} = {braced(values[p.name] for p in parts)};")
        else:
            self.lines += [f"assign {p.name} = {values[p.name]};" for p in parts]
        self.readable.append(variable)

    def concurrent(self) -> None:
        kind, edge, operand = self.among("assert", "assume", "cover"), self.edge(), self.sampled()
        claim = self.among(operand, f"{operand} {self.among('&&', '||')} {self.condition()}")
        disable = f"disable iff ({self.condition()}) " * (
            self.timing == "one clock" and self.chance(0.3)
        )
        claim, action = (
            (f"go && ({claim})", REPORT)
            if kind == "cover"
            else (f"!go || ({claim})", f"else {REPORT}")
        )
        self.lines.append(f"{kind} property (@({edge}) {disable}{claim}) {action}")
        register = self.register(self.plain())
        self.lines.append(f"always @({edge}) if (go) {register.name} <= {self.sampled()};")
        self.readable.append(register)

    def sampled(self) -> str:
        name = self.among("$past", "$past", "$rose", "$fell", "$stable", "$changed", "$sampled")
        more = self.among("", ", 2", ", 3") if name == "$past" else ""
        # Verilator fails on a sampled array, and on a sampled index that varies.
        with self.within(readable=[each for each in self.readable if each.shape.is_packed]):
            return f"{name}({self.among(self.sized(0), self.joined(0), self.resized(0))}{more})"

    def bus(self) -> None:
        """With two states, it has a pull and its drivers take turns."""
        is_tame, width = "undefined" in self.lacks, self.random.randint(1, 4)
        kind = self.among("tri0", "tri1", *() if is_tame else ("wire", "tri", "wand", "wor"))
        net, turn = self.net(width, kind), self.narrow(2, 1, "$unsigned")
        for number in self.some(1, 3):
            is_free = not is_tame and self.chance(0.7)
            enable = f"(gate && {self.condition()})" if is_free else f"({turn} == {number})"
            self.lines.append(self.driver(net, self.narrow(width, 1), enable))
        if kind in ("wire", "tri") and self.chance(0.4):
            self.lines.append(f"{self.among('pullup', 'pulldown')} ({net.name}[0]);")
        self.readable += [net] * is_tame

    def driver(self, net: Variable, data: str, enable: str) -> str:
        name, bits = self.fresh("g"), bounds(net.shape.indices)
        if self.chance(0.3):
            gate = self.among("bufif1", "notif1", "nmos", *_ACTIVE_LOW)
            enable = "!" * (gate in _ACTIVE_LOW) + enable
            return f"{gate} {name}{bits} ({net.name}, {data}, {enable});"
        if self.chance(0.7):
            return f"assign {net.name} = {enable} ? {data} : 'z;"
        pad, ports = f"d{self.seed}_{self.fresh('pad')}", f"inout {bits} p, input e, input {bits} d"
        self.units.append(f"module {pad}({ports}); assign p = e ? d : 'z; endmodule")
        return f"{pad} {name}({net.name}, {enable}, {data});"

    def undefined(self) -> None:
        """It goes straight to an output, since a simulator spreads an x too far or not enough."""
        shapes = self.memory(), self.array(self.word(5), 3), *[self.plain(0, True)] * 4
        shape = self.random.choice(shapes)
        kind = self.among("select", "select", "select", "division", "literal", "unset")
        source = Variable(
            self.fresh("u"), shape, "<=" if kind == "unset" or self.chance(0.3) else "="
        )
        self.lines.append(f"{source};")
        if source.operator == "<=":
            first = "" if kind == "unset" else self.filled(source)
            body = f"begin {first} {self.filled(self.target(source))} end"
            self.lines.append(f"always @({self.edge()}) if (go) {body}")
        else:
            self.lines += [f"assign {self.filled(leaf)}" for leaf in source.leaves()]
        part = self.part(source, 0, kind == "select")
        value, width = part.name, part.shape.width
        if kind == "division":
            value = (
                f"{self.narrow(width, 1)} {self.among('/', '%')} {self.narrow(min(width, 2), 0)}"
            )
        elif kind == "literal":
            value = f"{self.condition()} ? {value} : {self.digits(width, 'xz')}"
        result, tested = self.net(width), self.declared(BIT, "maybe")
        test = self.among(
            f"$isunknown({result.name})", f"{result.name}[0] === 1'bx || {result.name}[0] === 1'bz"
        )
        self.lines += [f"assign {result.name} = {value};", f"assign {tested.name} = {test};"]

    def loaded(self) -> None:
        """A flip-flop with set and reset, or an asynchronous load. Synthesis would differ."""
        register = self.declared(vector(3), "maybe")
        self.lines[-1] = f"{register} = 0;"
        name, guard = register.name, "if (go) " * (self.timing == "multiclock")
        data = self.among("{3{gate}}", "5")
        events, body = "posedge rst", f"if (rst) {name} <= {data}; else"
        if self.chance(0.6):
            events, body = f"{events} or negedge rst_n", f"{body} if (!rst_n) {name} <= 2; else"
        self.lines.append(
            f"always_ff @({self.edge()} or {events}) {body} {guard}{name} <= {name} + "
            f"{self.value(1)};"
        )

    def ports(self) -> None:
        """Two processes write to one memory, and may meet."""
        shape = self.array(self.word(self.random.choice((3, 16))), 8)
        memory, edges = self.declared(shape, "maybe", "<="), [self.edge(), self.edge()]
        with self.within(readable=[], may_call=False):
            self.lines.append(f"initial begin {self.filled(memory._replace(operator='='))} end")
        for edge in edges:
            self.lines.append(f"always @({edge}) if (go) {self.filled(self.part(memory, 0))}")

    def skew(self) -> None:
        """A process reads what changes with its clock: through logic, or a latch that opens."""
        late, clock, data = self.declared(vector(4), "maybe"), self.fresh("k"), self.fresh("u")
        gating = self.among("clk", *_GATED)
        self.lines[-1] = f"{late} = 0; wire {clock} = {gating};"
        own = "nclk" if "nclk" in gating else "clk"
        source, value = self.among(own, f"!{own}", own, "mask"), self.narrow(4, 1)
        forms = [f"wire [3:0] {data} = {source} ? {value} : 9;"]
        forms += [f"logic [3:0] {data} = 0; always @* if (go && {source}) {data} = {value};"]
        edge = self.among("posedge", "negedge")
        self.lines += [
            self.among(*forms),
            f"always @({edge} {clock}) if (go) {late.name} <= {data};",
        ]

    def race(self) -> None:
        early, late, edge = self.fresh("u"), self.declared(vector(4), "maybe"), self.edge()
        self.lines[-1] = f"{late} = 0; logic [3:0] {early} = 0;"
        pair = [
            f"always @({edge}) if (go) {early} = {self.value()};",
            f"always @({edge}) if (go) {late.name} <= {early} + 4'd3;",
        ]
        self.lines += self.random.sample(pair, 2)
