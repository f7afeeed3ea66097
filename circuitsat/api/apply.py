"""``circuitsat.apply``: one transform alone, with the way back for its answers."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from circuitsat.api.convert import restate
from circuitsat.api.load import Loadable, load
from circuitsat.check.answers import checked
from circuitsat.check.invariants import confirm_equalities
from circuitsat.engines.options import SweepOptions
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design, Symbols
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.assumptions import pairs_of, variable_of
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.result import Result, conclusion_of, published
from circuitsat.support.errors import InputError, UsageError, WrongAnswerError
from circuitsat.support.options import require_number, unknown
from circuitsat.support.steps import finished
from circuitsat.transform.blocks.reduction import blocks_of, reduce_problem
from circuitsat.transform.cnf.mapping.frame import mapped_cnf
from circuitsat.transform.export.flatten import flatten
from circuitsat.transform.export.simplifying import simplified
from circuitsat.transform.lowerings.discrete import as_circuit, as_cnf, in_own_form, recovered
from circuitsat.transform.lowerings.hybrid import as_hybrid
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.selection import select_properties
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.sweep.designs import sweep_design
from circuitsat.transform.sweep.passes import sweep_circuit
from circuitsat.transform.sweep.tally import Tally
from circuitsat.transform.view import View


@dataclass(frozen=True, eq=False)
class Transformed:
    """What ``apply`` returns. ``instance`` can be solved, converted or transformed again."""

    instance: Instance
    _original: Instance = field(repr=False)
    _properties: tuple[int, ...] = field(repr=False)
    _lift: Callable[[Answer], Answer] = field(repr=False)
    _bound: int | None = field(default=None, repr=False)

    def lift(self, result: Result | Iterable[int]) -> Result:
        """The result for the original, given one for ``instance``; its evidence is checked.

        Another solver's model of a formula can be given as signed numbers.
        """
        if not isinstance(result, Result):
            result = self._from_model(result)
        if (done := conclusion_of(result)).instance is not self.instance:
            raise UsageError("this is not a result for the transformed instance")
        answer, depth = Answer(result.status, properties=self._properties), result.depth
        if result.status in (Status.SAT, Status.OPTIMUM):
            lifted = replace(self._lift(done.answer), properties=self._properties)
            try:
                answer = checked(self._original.problem, lifted)
            except WrongAnswerError as error:
                raise InputError(f"the model does not lift to a solution: {error}") from None
            depth = None
        elif result.status == Status.UNSAT and self._bound is not None:
            answer, depth = replace(answer, status=Status.BOUNDED), self._bound
        done = replace(done, instance=self._original, parts=None, core=None)
        return published(replace(done, answer=answer, cleared=depth))

    def _from_model(self, model: object) -> Result:
        problem = self.instance.problem
        if isinstance(problem, Design):
            raise UsageError("the transformed instance is a circuit, so lift needs a Result")
        values = np.zeros(problem.num_variables + 1, np.uint8)
        for key, value in pairs_of(model):
            values[variable_of(key, self.instance)] = value
        return published(Conclusion(self.instance, Answer(Status.SAT, values)))


def _simplify(source: Source, _: int) -> View[Combinational]:
    if isinstance(source.problem, Circuit):
        return source.view(as_circuit)
    return simplified(source.problem, "hybrid")


def _sweep(source: Source, seed: int) -> View[Combinational]:
    view = recovered(source)
    steps = sweep_circuit(view.representation, SweepOptions().conflicts, seed, Tally())
    return view.then(finished(steps))


def _blocks(source: Source, _: int) -> View[Combinational]:
    view = in_own_form(source)
    return view.then(reduce_problem(view.representation, blocks_of(view.representation)))


def _map(source: Source, _: int) -> View[Combinational]:
    view = source.view(as_circuit)
    return view.then(mapped_cnf(view.representation))


TRANSFORMS: dict[str, Callable[[Source, int], View[Combinational]]] = {
    "unroll": lambda source, _: source.base,
    "simplify": _simplify,
    "sweep": _sweep,
    "recover": lambda source, _: recovered(source),
    "blocks": _blocks,
    "cnf": lambda source, _: source.view(as_cnf),
    "map": _map,
    "hybrid": lambda source, _: source.view(as_hybrid),
}
_KEEP_WEIGHTS = ("simplify", "cnf", "hybrid")
_KEEP_LATCHES = ("simplify", "sweep")


def apply(
    transform: str,
    source: Loadable,
    *,
    bound: int | None = None,
    property: int | str | None = None,
    seed: int = 0,
) -> Transformed:
    """Run one transform on anything that ``load`` takes.

    They are ``unroll``, ``simplify``, ``sweep``, ``recover``, ``blocks``, ``cnf``, ``map`` and
    ``hybrid``. A design with latches is unrolled to ``bound`` first; only ``simplify`` and
    ``sweep`` can do without.

    >>> from circuitsat import solve
    >>> step = apply("recover", [[-3, 1], [-3, 2], [3, -1, -2], [3]])
    >>> step.lift(solve(step.instance)).values
    {1: True, 2: True, 3: True}
    """
    if not isinstance(transform, str) or transform not in TRANSFORMS:
        raise unknown("transform", str(transform), TRANSFORMS)
    require_number("seed", seed, numbers.Integral, 0)
    instance, seed = load(source), int(seed or 0) % 2**63
    is_sequential = isinstance(instance.problem, Design) and instance.problem.is_sequential
    if is_sequential and bound is None and transform in _KEEP_LATCHES:
        return _on_design(transform, instance, select_properties(instance, property), seed)
    flat = flatten(instance, bound, property)
    start = Source(flat.problem)
    if start.is_weighted and transform not in _KEEP_WEIGHTS:
        raise UsageError(f"{transform} cannot keep weights; {', '.join(_KEEP_WEIGHTS)} can")
    view = TRANSFORMS[transform](start, seed)
    problem = view.representation
    if isinstance(problem, Circuit):
        transformed = Instance(restate(flat, view, "bc")[0], "aag", instance.name)
    elif isinstance(problem, Cnf):
        transformed = Instance(problem, "cnf" if problem.weights is None else "wcnf", instance.name)
    else:
        transformed = Instance(problem, "hybrid", instance.name)

    def lift(answer: Answer) -> Answer:
        values = answer.assignment
        if answer.trace is not None:
            assert isinstance(problem, Circuit)
            values = problem.on_inputs(answer.trace.inputs[0])
        assert values is not None
        return flat.answer(answer.status, view.lift(values))

    last = flat.frames - 1 if is_sequential else None
    return Transformed(transformed, instance, flat.properties, lift, last)


def _on_design(
    transform: str, instance: Instance, properties: tuple[int, ...], seed: int
) -> Transformed:
    original = instance.problem
    assert isinstance(original, Design)
    view = restrict(original, properties)
    if transform == "sweep":
        steps = sweep_design(view.design, SweepOptions().conflicts, seed, Tally())
        view = view.then(finished(steps))
        confirm_equalities(original, view)
    names = original.symbols
    inputs = {at: names.inputs.get(n, f"i{n}") for at, n in enumerate(view.inputs.tolist())}
    latches = {at: names.latches.get(n, f"l{n}") for at, n in enumerate(view.latches.tolist())}
    named = Instance(replace(view.design, symbols=Symbols(inputs, latches)), "aag", instance.name)
    return Transformed(named, instance, properties, view.lift_answer)
