"""The generated circuits against explicit search of the nets."""

import pytest
from pysat.solvers import Solver

from bench_circuits.deadlocks import main
from bench_circuits.nets import FAMILIES
from circuitsat import formats
from circuitsat.transform.lowerings.discrete import as_cnf
from circuitsat.transform.source import Source


def steps(marking, enabled, interleaving):
    """Every set of enabled transitions that may fire together, as (taken, given) places."""
    found = [([], [])]
    for transition in enabled:
        found += [
            ([*taken, *transition.takes], [*given, *transition.gives])
            for taken, given in (found[:1] if interleaving else found)
            if set(taken).isdisjoint(transition.takes)
        ]
    for taken, given in found:
        tokens = [*(marking - set(taken)), *given]
        assert len(tokens) == len(set(tokens)), "the net is not 1-safe"
        yield frozenset(tokens)


def first_deadlock(net, interleaving):
    """The fewest steps to a deadlock, or None. Visits every reachable marking."""
    distance = {frozenset(net.marked): 0}
    queue, deadlocks = list(distance), []
    for marking in queue:
        enabled = [each for each in net.transitions if marking.issuperset(each.takes)]
        if not enabled:
            deadlocks.append(distance[marking])
        for following in steps(marking, enabled, interleaving):
            if following not in distance:
                distance[following] = distance[marking] + 1
                queue.append(following)
    return min(deadlocks, default=None)


@pytest.mark.parametrize("semantics", ["step", "interleaving"])
@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("family", FAMILIES)
def test_satisfiable_exactly_if_a_deadlock_is_in_reach(family, size, semantics, tmp_path, capsys):
    least = first_deadlock(FAMILIES[family](size), semantics == "interleaving")
    for bound in (0, 8) if least is None else (0, least - 1, least, least + 2):
        main([family, str(size), "--bound", str(bound), "--semantics", semantics])
        path = tmp_path / "net.bc"
        path.write_text(capsys.readouterr().out)
        cnf = Source(formats.read(path).problem.circuit).view(as_cnf).representation
        with Solver("cadical300") as solver:
            solver.append_formula(cnf.to_clauses())
            satisfiable = not cnf.is_refuted and solver.solve()
        assert satisfiable == (least is not None and least <= bound)


@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_least_bounds_are_the_documented_ones(n):
    documented = {
        "philosophers": [2, 2 * n],
        "ordered-philosophers": [None, None],
        "ring": [3, 3 * n],
        "pipes": [4 * n + 3, (n + 1) * (2 * n + 3)],
    }
    for family, make in FAMILIES.items():
        assert [first_deadlock(make(n), mode) for mode in (False, True)] == documented[family]


@pytest.mark.parametrize("words", [["ring", "1", "--bound", "1"], ["ring", "2", "--bound", "-1"]])
def test_bad_arguments_are_refused(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(words)
    assert "or more" in capsys.readouterr().err
