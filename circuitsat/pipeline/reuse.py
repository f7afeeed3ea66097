"""Between a store and a run: what is tried first, and what is kept for the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from circuitsat.formats import store
from circuitsat.formats.store import Entry
from circuitsat.model.arrays import FALSE, Array, follow, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Invariant, Status
from circuitsat.model.facts import Facts
from circuitsat.model.instance import Instance
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.designs import safety_view
from circuitsat.pipeline.messages import Proved
from circuitsat.pipeline.request import Job
from circuitsat.support.errors import CircuitSatError
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.invariants import invariant_of
from circuitsat.transform.sequential.unroll import with_resets

_MOST_LEMMAS, _MOST_ENTRIES, _DEEPEST = 30_000, 2_000, 1_000


def reusing(
    folder: str, instance: Instance, job: Job, run: Callable[[Job], Conclusion]
) -> Conclusion:
    """The run gets what the store has as ``earlier``, and the store gets what it finds."""
    assert isinstance(job.problem, Design)
    names, path = _Names(job.problem), store.path_of(folder, instance.name)
    entries = store.read(path)
    earlier = [names.answer_of(entry) for entry in entries]
    done = run(replace(job, earlier=tuple(earlier)))
    found = sorted((one for one in done.each if one.status in (Status.SAT, Status.UNSAT)), key=_age)
    together: dict[object, list[int]] = {}
    for answer in (one.answer for one in found):
        if evidence := answer.invariant or (
            answer.trace if answer.trace and answer.trace.loop is None else None
        ):
            together.setdefault(evidence, []).extend(answer.properties)
    settled = {number for one in found for number in one.answer.properties}
    if is_open := len(found) < len(done.each):
        together[_lemmas(job, done.lemmas)] = []
    kept = [
        entry
        for entry, answer in zip(entries, earlier, strict=True)
        if {*answer.properties} - settled or (is_open and not (done.lemmas or entry.properties))
    ]
    done = replace(done, lemmas=())
    try:
        store.write(
            path, [*map(names.entry_of, together, together.values()), *kept][:_MOST_ENTRIES]
        )
    except CircuitSatError as error:
        return replace(done, failures=(*done.failures, f"nothing is kept for reuse: {error}"))
    return done


def _age(one: Conclusion) -> float:
    """A proof may rest on those before it."""
    return one.seconds


def _lemmas(job: Job, told: Sequence[Proved]) -> Invariant:
    """The latest that the workers have shared, on the design as read. It need not hold."""
    design = job.problem
    assert isinstance(design, Design)
    latches, cubes = design.latches[safety_view(design, job).latches], dict[bytes, None]()
    for _, item in told:
        if isinstance(item, Facts):
            own = item.mapped(ints(np.append(FALSE, 2 * latches)))
            for cube in np.split(own.literals, own.starts[1:-1]) if len(own) else ():
                cubes.pop(key := np.sort(cube).tobytes(), None)
                cubes[key] = None
        else:
            latches = latches[item.latches]
    latest, more = list(cubes)[-_MOST_LEMMAS:], Extension(design.circuit)
    literals = ints(np.frombuffer(b"".join(latest), np.int32))
    holds = more.all_of(
        more.gates(Kind.AND, ints([len(cube) // 4 for cube in latest]), literals) ^ 1
    )
    return invariant_of(design, more.finish(()), holds)


def _keys(kind: str, count: int, names: Mapping[int, str]) -> Iterator[str]:
    """Namesakes, and those without a name, are told apart by their order."""
    seen = Counter[str]()
    for name in (names.get(at, "") for at in range(count)):
        seen[name] += 1
        yield f"{kind}{seen[name]} {name}"


class _Names:
    def __init__(self, design: Design) -> None:
        self._design, symbols = design, design.symbols
        self._leaves = [
            *_keys("i", len(design.inputs), symbols.inputs),
            *_keys("l", len(design.latches), symbols.latches),
        ]
        self._columns = {key: at for at, key in enumerate(self._leaves)}
        self._properties = list(_keys("b", len(design.properties), symbols.properties))

    def entry_of(self, evidence: object, numbers: Sequence[int]) -> Entry:
        head = {self._properties[n]: n for n in numbers}, len(self._properties)
        if isinstance(evidence, Trace):
            start = np.broadcast_to(evidence.initial, (len(evidence.inputs), len(evidence.initial)))
            is_free = self._design.resets > 1
            used = np.append(evidence.inputs.any(axis=0), is_free & (evidence.initial > 0))
            inputs, latches = np.split(used, [len(self._design.inputs)])
            values = np.hstack((evidence.inputs[:, inputs], start[:, latches])) > 0
            return Entry(*head, self._named(np.flatnonzero(used)), 0, 0, {"values": values})
        assert isinstance(evidence, Invariant)
        circuit, nodes = evidence.circuit, np.append(evidence.inputs, evidence.latches)
        leaves = self._named(np.argsort(nodes)[np.count_nonzero(nodes == 0) :])
        arrays = {key: getattr(circuit, key) for key in ("kinds", "starts", "fanins")}
        return Entry(*head, leaves, evidence.depth, evidence.holds, arrays)

    def _named(self, columns: Array) -> list[str]:
        return [self._leaves[at] for at in columns.tolist()]

    def answer_of(self, entry: Entry) -> Answer:
        """A claim about this design. A signal that it lacks is false.

        A name may hold a line's number, so positions count for more if there are as many.
        """
        design, count = self._design, len(self._properties)
        places = list(entry.properties.values())
        if count != entry.num_properties:
            places = [n for n, key in enumerate(self._properties) if key in entry.properties]
        numbers = tuple(number for number in places if number < count)
        columns = ints([self._columns.get(key, -1) for key in entry.leaves])
        if not entry.depth:
            rows = np.zeros((len(entry.arrays["values"]), len(self._leaves) + 1), np.uint8)
            rows[:, columns] = entry.arrays["values"]
            inputs, latches = np.split(rows[:, :-1], [len(design.inputs)], axis=1)
            trace = with_resets(design, Trace(latches[0].copy(), inputs.copy()))
            return Answer(Status.SAT, trace, numbers)
        leaves, more = (
            2 * np.concatenate((design.inputs, design.latches, [0])),
            Extension(design.circuit),
        )
        forward = more.copy(entry.circuit, entry.circuit.inputs, ints(leaves[columns]))
        holds = int(follow(forward, ints([entry.holds]))[0])
        invariant = invariant_of(design, more.finish(()), holds, min(entry.depth, _DEEPEST))
        return Answer(Status.UNSAT, replace(invariant, uses_proved=True), numbers)
