import itertools
import random
from decimal import Decimal

import numpy as np
import pytest
from pysat import formula as pysat
from pysat.examples.rc2 import RC2
from pysat.solvers import Solver

from circuitsat import InputError, Instance, UsageError, load, solve, to_aiger, to_pyeda, to_pysat
from tests.helpers.machines import counts_to
from tests.helpers.oracles import bit_rows, node_values, random_design, shortest_bug, value_of

aiger = pytest.importorskip("aiger")
eda = pytest.importorskip("pyeda.boolalg.expr")
NAMES = "abcd"
# The arity, meaning, PyEDA function and PySAT class of each operator.
OPERATORS = [
    (1, lambda a: not a, eda.Not, pysat.Neg),
    (3, lambda *xs: all(xs), eda.And, pysat.And),
    (2, lambda *xs: any(xs), eda.Or, pysat.Or),
    (3, lambda *xs: sum(xs) % 2, eda.Xor, pysat.XOr),
    (3, lambda *xs: len(set(map(bool, xs))) == 1, eda.Equal, pysat.Equals),
    (2, lambda a, b: not a or b, eda.Implies, pysat.Implies),
    (3, lambda c, a, b: a if c else b, eda.ITE, pysat.ITE),
]


def random_expression(rng):
    """The same function as a truth table, for PyEDA and for PySAT."""
    parts = [
        ([row[i] for row in bit_rows(4)], eda.exprvar(name), pysat.Atom(name))
        for i, name in enumerate(NAMES)
    ]
    parts += [([1] * 16, eda.expr(1), pysat.PYSAT_TRUE), ([0] * 16, eda.expr(0), pysat.PYSAT_FALSE)]
    for _ in range(6):
        arity, meaning, for_eda, for_pysat = rng.choice(OPERATORS)
        tables, edas, formulas = zip(*rng.sample(parts, arity), strict=True)
        table = list(map(meaning, *tables))
        parts.append((table, for_eda(*edas, simplify=False), for_pysat(*formulas)))
    return [bool(bit) for bit in parts[-1][0]], *parts[-1][1:]


def table_of(instance):
    design = instance.problem
    nodes = {name: design.inputs[position] for position, name in design.symbols.inputs.items()}
    for row in bit_rows(4):
        values = node_values(design.circuit, {nodes[n]: row[NAMES.index(n)] for n in nodes})
        yield all(value_of(values, literal) for literal in design.circuit.constraints)


@pytest.mark.parametrize("seed", range(25))
def test_expressions_keep_their_function_both_ways(seed):
    table, expression, formula = random_expression(random.Random(seed))
    assert list(table_of(load(expression))) == list(table_of(load(formula))) == table
    points = [dict(zip(NAMES, map(bool, row), strict=True)) for row in bit_rows(4)]
    back, circuit, clauses = to_pyeda(formula), to_aiger(expression), to_pysat(expression)
    numbers = clauses.vpool.obj2id
    with Solver(bootstrap_with=clauses.clauses) as solver:
        for point, value in zip(points, table, strict=True):
            fixed = back.restrict({eda.exprvar(name): bit for name, bit in point.items()})
            assert fixed.simplify().is_one() == value
            assert circuit(point)[0] == {"b0": value}
            assert solver.solve([x if point[n] else -x for n, x in numbers.items()]) == value


@pytest.mark.parametrize("seed", range(30))
def test_designs_keep_their_shortest_bug_through_py_aiger_and_pysat(seed):
    design = random_design(random.Random(seed), inputs=1, latches=3, gates=8)
    instance, depth = Instance(design, "aag"), shortest_bug(design)
    assert shortest_bug(load(to_aiger(instance)).problem) == depth
    with Solver(bootstrap_with=to_pysat(instance, bound=1).clauses) as solver:
        assert solver.solve() == (depth in (0, 1))


def test_py_aiger_replays_our_trace():
    circuit = to_aiger(counts_to(5))
    result = solve(circuit, jobs=1)
    steps = circuit.simulate([{"enable": frame["enable"]} for frame in result.trace])
    assert steps[-1][0] == {"full": True}
    x, y = aiger.atoms("x", "y")
    values = solve(x & ~y, jobs=1).values
    assert (values["x"], values["y"]) == (True, False)


def test_variables_keep_their_identity():
    bus = eda.exprvar(("data", "top"), (1, 2))
    assert solve(~bus, jobs=1).values == {"top.data[1,2]": False}
    assert to_pyeda(bus & eda.exprvar("a")).support == {bus, eda.exprvar("a")}
    nested = pysat.And(pysat.CNF(from_clauses=[[-1, -2]]), pysat.Atom(1))
    values = solve(nested, jobs=1).values
    assert (values[1], values[2]) == (True, False)


def test_formulas_become_circuits():
    text = b"p cnf 3 3\nd 2 1 2 3 0\nx 1 2 0\n-1 0\n"
    (model,) = to_pyeda(text).satisfy_all()
    assert {str(variable): bit for variable, bit in model.items()} == {"x1": 0, "x2": 1, "x3": 1}
    assert list(to_aiger([[1], [-2]])({"x1": True, "x2": False})[0].values()) == [True]
    with pytest.raises(UsageError, match="has weights"):
        to_aiger(b"3 1 0\n")
    with pytest.raises(UsageError, match="has latches"):
        to_pyeda(counts_to(2))


def test_deep_expressions_need_no_stack():
    depth, a, b = 20_000, eda.exprvar("a"), eda.exprvar("b")
    expression, node, formula = a, aiger.aig.Input("a"), pysat.Atom("a")
    pysat.Formula.set_context(None)
    try:
        for _ in range(depth):
            expression = eda.Xor(expression, b, simplify=False)
            node = ~node & aiger.aig.Input("b")
            formula = pysat.Or(formula, pysat.Atom("b"))
    finally:
        pysat.Formula.set_context("default")
    circuit = aiger.AIG(frozenset("ab"), {"out": node})
    for source in (expression, circuit, formula, to_aiger(circuit), to_pyeda(circuit)):
        assert load(source).problem.circuit.num_gates >= depth


@pytest.mark.parametrize("seed", range(10))
def test_at_most_constraints_mean_what_they_say(seed):
    rng = random.Random(seed)
    literals = [rng.choice((x, -x)) for x in range(1, 5)]
    factors, bound = [rng.randint(-3, 4) for _ in literals], rng.randint(-2, 5)
    formula = pysat.CNFPlus()
    formula.append([literals, bound, factors], is_atmost=True)
    formula.append([[1, 2, 3], 2], is_atmost=True)
    problem = load(formula).problem
    for row in itertools.product((0, 1), repeat=4):
        total = sum(f for f, x in zip(factors, literals, strict=True) if row[abs(x) - 1] == (x > 0))
        holds = total <= bound and sum(row[:3]) <= 2
        assert (problem.cost(np.array((0, *row), np.uint8)) == 0) == holds


def weighted(weight):
    formula = pysat.WCNF()
    formula.extend([[1, 2]])
    formula.soft, formula.wght = [[-1], [-2]], [weight, 3]
    return formula


def test_weights_go_both_ways():
    assert solve(weighted(Decimal(5)), jobs=1).cost == 3
    for weight in (0, 2, 5):
        with RC2(to_pysat(weighted(weight))) as solver:
            assert (bool(solver.compute()), solver.cost) == (True, min(weight, 3))
    assert to_pysat(np.array([[1, -2], [2, 3]])).clauses == [[1, -2], [2, 3]]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "cannot load an object of type NoneType"),
        ([[1], [2, 0]], "clause 2: a literal is"),
        ([[1.5]], "not '1.5'"),
        ([[True]], "not 'True'"),
        ([[2**32 + 1]], "of size at most"),
        ([1, 2], "clause 1: expected a list"),
        (np.array([[1.0, np.nan]]), "clause 1: a literal is"),
        (np.array(3), "expected a list of clauses"),
        ([np.array([1, 2]), np.array(3)], "clause 2: expected a list"),
        (weighted(0.5), "soft clause 1 must be a whole number"),
        (weighted(-1), "soft clause 1 must be from 0"),
        (pysat.IDPool(), "is not a formula"),
        (pysat.And(pysat.Atom(1), pysat.Atom("1")), "both called '1'"),
        (aiger.empty(), "has no output"),
        (aiger.AIG(frozenset(), {"out": aiger.aig.Input("x")}), "does not declare"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_objects_are_refused(source, message):
    with pytest.raises(InputError, match=message):
        load(source)
