"""Abstracted memories and operators, against the same design with all its bits."""

from random import Random

import pytest

import circuitsat
from circuitsat import Instance, formats
from circuitsat.api.files import blasted
from circuitsat.model.words.netlist import Goal, Name, Op
from circuitsat.model.words.operators import WordBuilder
from circuitsat.transform.words import refinement, tables
from circuitsat.transform.words.abstraction import Detail

WIDTH, BOUND = 2, 7


@pytest.fixture
def tiny(monkeypatch):
    """Every table counts as large."""
    for module, name in ((tables, "_LEAST_BITS"), (tables, "_LEAST_AREA")):
        monkeypatch.setattr(module, name, 0)


def random_words(seed):
    """A memory, registers and operators. A property compares two values, from some frame on."""
    random, build = Random(seed), WordBuilder()
    words, pick = build.words, random.choice
    constants = [build.const(value, WIDTH) for value in range(1 << WIDTH)]
    registers = [build.leaf(Op.STATE, WIDTH) for _ in range(4)]
    chosen, memory = build.leaf(Op.STATE, WIDTH), build.leaf(Op.STATE, WIDTH, WIDTH)
    pool = [*registers, *registers, chosen, pick(constants), build.leaf(Op.INPUT, WIDTH)]

    def written(array, values):
        mask = pick([constants[-1], constants[-1], pick(values)])
        return build.write(array, pick(values), pick(values), mask)

    if start := pick([None, memory, build.fill(pick([chosen, *constants]), WIDTH)]):
        is_own = start == memory
        words.init[memory] = build.write(
            start,
            pick(constants + [chosen] * (not is_own)),
            pick([chosen, *constants]),
            constants[-1],
        )
    latest = memory
    for _ in range(8):
        kind, a, b = random.randrange(6), pick(pool), pick(pool)
        if kind < 3:
            pool += [build.read(pick([memory, latest]), a)] * 2
        elif kind == 3:
            pool.append(build.binary(pick([Op.MUL, Op.UDIV, Op.XOR]), a, b))
        else:
            latest = build.ite(build.equal(a, b), written(latest, pool), pick([latest, memory]))
    words.init |= {state: pick(constants) for state in registers}
    words.next |= {state: pick(pool) for state in registers} | {chosen: chosen, memory: latest}
    late = build.const(1, 1)
    for _ in range(random.randrange(5)):
        state = build.leaf(Op.STATE, 1)
        words.init[state], words.next[state], late = build.const(0, 1), late, state
    for _ in range(3):
        odd = (build.invert(build.equal(*random.sample(pool[8:], 2))) for _ in range(4))
        words.bad.append(Goal("", (build.all_of([late, *odd]),)))
    if seed % 3 == 0:
        words.constraints.append(Goal("", (build.equal(pick(pool), pick(pool)),)))
    words.leaf_names = {n: Name(f"n{n}", n) for n in (*words.inputs, *words.states)}
    return words


def depths(design):
    """Of each property, the first frame in which it fails."""
    found = circuitsat.solve(
        Instance(design, "aig"), engines="bmc", jobs=1, bound=BOUND, all_properties=True
    )
    return [each.depth if each.status == "sat" else BOUND + 1 for each in found.properties]


@pytest.mark.usefixtures("tiny")
@pytest.mark.parametrize("seed", range(25))
def test_no_plan_hides_a_failure_and_a_whole_window_adds_none(seed):
    words, random = random_words(seed), Random(seed)
    real, found = depths(blasted(words, "btor2").problem), tables.tables_of(words)
    plan = {
        table: Detail(
            tuple(tables.rigid_nodes(words)[: random.randrange(3) * bool(table.bits)]),
            tuple((port, random.randrange(4)) for port in table.ports[: random.randrange(3)]),
            random.randrange(-1, 4),
        )
        for table in found
    }
    abstract = depths(refinement.Abstraction(words, plan).design)
    assert all(ours <= true for ours, true in zip(abstract, real, strict=True))
    whole = {table: Detail(window=BOUND) for table in found if table.bits}
    assert depths(refinement.Abstraction(words, whole).design) == real


@pytest.mark.usefixtures("tiny")
@pytest.mark.parametrize("engines", ["ic3", "bmc,induction"])
@pytest.mark.parametrize("seed", range(25, 45))
def test_verdicts_with_whole_memories_are_those_of_their_bits(seed, engines, monkeypatch):
    words = random_words(seed)
    real, text = depths(blasted(words, "btor2").problem), formats.render(words, "btor2")
    monkeypatch.setattr(refinement, "_MOST_EXPANDED", -1)
    found = circuitsat.solve(text, engines=engines, jobs=1, bound=BOUND, all_properties=True)
    for each, depth in zip(found.properties, real, strict=True):
        assert each.status in (("sat",) if depth <= BOUND else ("unsat", "bounded"))
        assert each.status != "sat" or circuitsat.check(text, each.witness.encode())


HUGE = """module dut(input clk, write, input [23:0] to, from, input [15:0] word);
  logic [15:0] memory [1 << 24], out, wanted;
  logic due = 0;
  always_ff @(posedge clk) begin
    if (write) memory[to ^ (FAULT && to == 24'h5a5a5a)] <= word;
    out <= memory[from];
  end
  CHECK
endmodule"""
CHOSEN = """(* anyconst *) logic [23:0] chosen;
  logic is_set = 0;
  logic [15:0] last;
  always_ff @(posedge clk) begin
    if (write && to == chosen) {is_set, last} <= {1'b1, word};
    {due, wanted} <= {is_set && from == chosen, last};
    if (due) assert (out == wanted);
  end"""
RECENT = """assert property (@(posedge clk)
    write ##1 from == $past(to) |=> out == $past(word, 2));"""
STARTING = """initial for (int at = 0; at < 4; at++) memory[at] = 16'(at + 7 * FAULT);
  assume property (@(posedge clk) word < 4 && from < 4);
  assert property (@(posedge clk) ##1 out < 4);"""


@pytest.mark.parametrize("fault", [0, 1])
@pytest.mark.parametrize("check", [CHOSEN, RECENT, STARTING], ids=["chosen", "recent", "starting"])
def test_a_memory_that_cannot_be_expanded(check, fault, tmp_path):
    (path := tmp_path / "dut.sv").write_text(
        HUGE.replace("CHECK", check).replace("FAULT", str(fault))
    )
    (finding,) = circuitsat.verify(path, jobs=1, timeout=120, out=tmp_path / "out").findings
    assert (finding.status, finding.confirmed) == ("fails" if fault else "proved", True)


@pytest.mark.parametrize(("expression", "status"), [("y * x", "proved"), ("y * x | 1", "fails")])
def test_wide_products_in_different_cycles(expression, status, tmp_path):
    (path := tmp_path / "dut.sv").write_text(
        f"""module dut(input clk, input [31:0] a, b);
        logic [31:0] early, x, y, late, held;
        logic [1:0] age = 0;
        always_ff @(posedge clk) begin
          {{early, x, y, held, age}} <= {{a * b, a, b, early, age[0], 1'b1}};
          late <= {expression};
          if (age[1]) assert (late == held);
        end
        endmodule"""
    )
    assert circuitsat.verify(path, jobs=1, timeout=120).findings[0].status == status
