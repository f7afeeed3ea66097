"""Random designs: hierarchy around the processes, and an output for every variable."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tools.fuzz.verilog.expressions import braced, spelt
from tools.fuzz.verilog.processes import Processes
from tools.fuzz.verilog.shapes import Shape, Variable, vector
from tools.fuzz.verilog.stimulus import CONTROLS, DATA

_CONTROLS = ", ".join(CONTROLS)
# slang would divide their operands, too, among the instances of an array.
_NESTED = {"call", "cast"}
# A bind cannot make its target import a name.
_IMPORTING = {"cast", "stream", "table", "neighbour"}
INPUTS = [Variable(n, vector(w, "logic signed" if n in "sw" else "logic")) for n, w in DATA.items()]


class Output(NamedTuple):
    source: str
    width: int

    @property
    def is_exact(self) -> bool:
        """If not, the simulator's value need only be one of ours."""
        return "maybe" not in self.source


class Case(NamedTuple):
    name: str
    timing: str
    files: dict[str, str]
    outputs: dict[str, Output]


class Designs(Processes):
    depth = 0
    binds: list[str]
    homes: Sequence[str] = ()
    """What a ``bind`` can call this scope: its module first, and its path last."""

    def members(self, count: range) -> None:
        forms: dict[Callable[[], object], float] = {self.continuous: 5, self.combinational: 5}
        forms |= {self.clocked: 5, self.gates: 0.5, self.false_loop: 1, self.concurrent: 1.5}
        forms |= {self.bus: 1, self.undefined: 3, self.race: 0.3, self.loaded: 0.4}
        forms |= {self.ports: 0.3, self.remote: 0.5 * (self.depth == 0)}
        forms |= {self.latch: self.timing != "one clock"}
        if self.timing == "multiclock":
            forms |= {self.derived_clock: 5, self.skew: 1.5}
        if self.depth < 2:
            forms |= {self.generate: 1, self.instance: 2, self.interface: 1.5 * (self.depth == 0)}
        with self.within(later=[], depth=self.depth + 1):
            for _ in count:
                form = self.pick(forms)
                with self.sparing(_NESTED, form in (self.gates, self.bus)):
                    form()
            for make in self.later:
                make()

    def inner(
        self,
        readable: list[Variable],
        prefixes: list[str],
        result: Variable | None = None,
        homes: Sequence[str] = (),
    ) -> list[str]:
        """The lines of a scope. Its variables go on under their hierarchical names."""
        with self.within(lines=[], shown=[], readable=list(readable), homes=homes):
            self.members(self.some(1, 2))
            self.lines += [f"assign {self.filled(result, 2)}"] if result else []
            lines, shown, own = self.lines, self.shown, self.readable[len(readable) :]
        self.shown += [v._replace(name=prefix + v.name) for prefix in prefixes for v in shown]
        self.readable += [v._replace(name=prefix + v.name) for prefix in prefixes for v in own]
        return lines

    def generate(self) -> None:
        name, at, first = self.fresh("s"), self.fresh("j"), self.random.randint(0, 2)
        if self.chance(0.6):
            counter = Variable(f"4'({at})", Shape("", 4))
            prefixes = [f"{name}[{first}].", f"{name}[{first + 2}]."]
            head = f"genvar {at}; for ({at} = {first}; {at} < {first + 3}; {at} = {at} + 2)"
            lines, end = self.inner([*self.readable, counter, counter], prefixes), "end"
        else:
            other = f"begin : {self.fresh('s')} wire unused = 0; end"
            head = self.among(
                f"if ({first} > 2) {other} else", f"case ({first}) 3: {other} {first}:"
            )
            end = "end" + " endcase" * head.startswith("case")
            lines = self.inner(self.readable, [f"{name}."])
        self.lines += [f"{head} begin : {name}", *lines, end]

    def unit(self, kind: str, name: str, header: str, lines: list[str]) -> None:
        self.units.append(
            "\n".join([f"{kind} {name} import d{self.seed}_p::*; {header};", *lines, f"end{kind}"])
        )

    def connection(self, port: Shape, count: int) -> str:
        """To one instance, or to an array of ``count``."""
        if not count and "port_context" not in self.lacks:
            return self.value_for(port)
        with self.sparing(_NESTED, count):
            return self.narrow(port.width * self.random.choice((1, count or 1)), 1)

    def instance(self) -> None:
        module, name = f"d{self.seed}_{self.fresh('m')}", self.fresh("h")
        count = self.random.randint(2, 3) if self.chance(0.25) else 0
        homes = self.homes if not count and self.chance(0.4) else ()
        paths = [f"{path}.{name}" for path in self.homes[-1:] if not (count or homes)]
        own = [module, *(f"{module} : {path}" for path in paths), *paths]
        shape = self.plain if count or homes or "nested" in self.lacks else self.shape
        inputs = [Variable(self.fresh("p"), shape()) for _ in self.some(1, 3)]
        result, constant = (Variable(self.fresh(stem), self.plain()) for stem in "qP")
        with self.within(readable=[], may_call=False), self.sparing(_IMPORTING):
            value = self.value(1) if self.chance(0.8, "parameter_context") else self.literal()
        formals, given = [f"parameter {constant} = 0"], [f".{constant.name}({value})"]
        if self.chance(0.4, "type_parameter"):
            formals.append("parameter type T = logic")
            given.append(f".T({result.shape.name})")
            result = result._replace(shape=result.shape._replace(name="T"))
        with self.sparing(_IMPORTING, homes):
            actuals = [self.connection(each.shape, count) for each in inputs]
        net = self.net(result.shape.width * count or self.plain().width)
        prefixes = [f"{name}[{at}]." for at in range(count)] or [f"{name}."]
        with self.within(routines=[]):
            lines = self.inner([*inputs, constant], prefixes, result, own * bool(paths))
            ports = ", ".join(
                [f"input {_CONTROLS}", *(f"input {each}" for each in inputs), f"output {result}"]
            )
            self.unit("module", module, f"#({', '.join(formals)}) ({ports})", self.routines + lines)
        array = self.among(f"[{count - 1}:0]", f"[0:{count - 1}]") * bool(count)
        connections = ", ".join([_CONTROLS, *actuals, net.name])
        if self.chance(0.4):
            pairs = zip([*inputs, result], [*actuals, net.name], strict=True)
            named = [f".{port.name}({actual})" for port, actual in pairs][::-1]
            connections = ", ".join([*named, *(f".{control}" for control in CONTROLS)])
        if not (count or homes or given[1:]) and self.chance(0.3, "defparam"):
            self.lines.append(f"defparam {name}.{constant.name} = {value};")
            given = []
        overrides = f"#({', '.join(given)})" * bool(given)
        self.place(f"{module} {overrides} {name}{array} ({connections});", homes)
        self.readable.append(net)

    def remote(self) -> None:
        """A module without ports, which is written from above and reads upwards."""
        module, name = f"d{self.seed}_{self.fresh('m')}", self.fresh("h")
        given = Variable(self.fresh("v"), self.plain())
        above = [each._replace(name=f"d{self.seed}.{each.name}") for each in INPUTS]
        controls = [f"wire {control} = d{self.seed}.{control};" for control in CONTROLS]
        assignment = self.filled(given._replace(name=f"{name}.{given.name}"))
        with self.within(routines=[]):
            lines = self.inner([given, *above], [f"{name}."])
            self.unit("module", module, "()", [*controls, f"{given};", *self.routines, *lines])
        self.lines += [f"{module} {name}();", f"assign {assignment}"]

    def place(self, instance: str, homes: Sequence[str]) -> None:
        """By a ``bind``, if there are ``homes``. Verilator binds only to a module."""
        if not homes:
            self.lines.append(instance)
        elif (home := self.random.choice(homes)) == homes[0] and "bind" not in self.lacks:
            self.binds.append(f"bind {home} {instance}")
        else:
            self.binds.append(spelt(f"bind {home} {instance}", ""))
            self.lines.append(spelt("", instance))

    def interface(self) -> None:
        """A module reads one of its members through a port, and drives the other."""
        kind, module = (f"d{self.seed}_{self.fresh(stem)}" for stem in "im")
        name, before, is_array = self.fresh("h"), list(self.readable), self.chance(0.3)
        links = [f"{name}[0]", f"{name}[1]"] if is_array else [name]
        users = [f"{name}u{at}" for at in range(len(links))]
        request, reply = (Variable(self.fresh("v"), self.shape(1)) for _ in range(2))
        modport = f"modport user(input {request.name}, output {reply.name});"
        with self.within(routines=self.package), self.sparing({"instance", "gates", "bus"}):
            lines = self.inner([request], [f"{link}." for link in links])
        lines[:0] = f"{request}; {reply};", modport
        self.unit("interface", kind, f"(input {_CONTROLS})", lines)
        far = [each._replace(name=f"link.{each.name}") for each in (request, reply)]
        with self.within(routines=self.package):
            lines = self.inner(far[:1], [f"{user}." for user in users], far[1])
        port = self.among(f"{kind}.user", kind)
        self.unit("module", module, f"(input {_CONTROLS}, {port} link)", lines)
        self.lines.append(f"{kind} {name}{'[2]' * is_array}({_CONTROLS});")
        for link, user in zip(links, users, strict=True):
            near = [each._replace(name=f"{link}.{each.name}") for each in (request, reply)]
            with self.within(readable=before):
                self.lines.append(f"assign {self.filled(near[0])}")
            self.lines.append(f"{module} {user}({_CONTROLS}, {link}{self.among('', '.user')});")
            self.shown += near
            self.readable += near

    def finished(self, is_constant: bool) -> Case:
        """``is_constant``: each output is an expression that a constant evaluator can take."""
        name, self.readable, self.binds = f"d{self.seed}", list(INPUTS), list[str]()
        if is_constant:
            sources = [
                Output(self.among(self.call(0), self.value(3)), self.plain().width)
                for _ in range(3)
            ]
        else:
            self.routines, self.homes = [], [name]
            self.members(self.some(1, 4))
            if self.timing == "pausing":
                self.latch()
            leaves = [list(each.leaves()) for each in self.shown]
            sources = [
                Output(braced(p.name for p in row), sum(p.shape.width for p in row))
                for row in leaves
            ]
            self.lines[:0] = self.routines
        outputs = {f"y{at}": source for at, source in enumerate(sources)}
        ports = [f"input {_CONTROLS}", *(f"input {each}" for each in INPUTS)]
        ports += [f"output [{each.width - 1}:0] {port}" for port, each in outputs.items()]
        self.lines += [f"assign {port} = {each.source};" for port, each in outputs.items()]
        self.unit("module", name, f"({', '.join(ports)})", self.lines)
        text = "\n".join(
            [f"package {name}_p;", *self.package, "endpackage", *self.units, *self.binds, ""]
        )
        return Case(name, self.timing, {f"{name}.sv": text, **self.files}, outputs)


def generated(seed: int, oracle: str) -> Case:
    return Designs(seed, oracle).finished(oracle == "slang")
