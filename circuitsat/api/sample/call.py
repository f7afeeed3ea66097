"""From any input to a stream of checked samples."""

from __future__ import annotations

import math
import numbers
import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from circuitsat.api.files import content_of, read_named
from circuitsat.api.load import Loadable, load
from circuitsat.api.sample.spaces import Space, of_design, of_formula
from circuitsat.api.solve import Flag, cancellation
from circuitsat.api.verilog import is_verilog, synthesised
from circuitsat.engines.sampling.sampler import Sampler
from circuitsat.formats.answers.waves import buses, symbol_bits, word_buses
from circuitsat.formats.text.input import Readable, name_of, plain_text
from circuitsat.model.arrays import Array, ByteArray
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.replay import unpacked
from circuitsat.pipeline.incremental.space import items_of
from circuitsat.support.errors import InternalError, UsageError
from circuitsat.support.options import require_number, unknown
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.selection import select_properties

T = TypeVar("T")
Batch: TypeAlias = dict[str | int, Array]
Over: TypeAlias = list[Any] | None
_MOST_ROWS, _MOST_BITS = 128, 1 << 24


class _LimitError(Exception):
    pass


class Samples:
    """What ``sample`` returns. It can be iterated once, and gives a batch at a time: an array for
    each name, with a row a sample. With latches, there is a column a frame.
    """

    def __init__(self, space: Space, count: int, seed: int, is_over: Callable[[], bool]) -> None:
        self._space, self._wanted, self._is_over = space, count, is_over
        self.status, self.count, self.method, self.exact = Status.UNKNOWN, 0, "", False
        self.core: list[str | int] | None = None
        """If there is no sample: constraints that are enough for that."""
        circuit, leaves, over = space.with_gates()
        self._sampler = sampler = Sampler(circuit, over, leaves, seed)
        self._width = len(leaves) + len(over) + 1
        try:
            if (core := self._finished(space.core())) is not None:
                self.status, self.core = Status.UNSAT, [label for label in core if label]
                return
            self._finished(sampler.prepare())
        except _LimitError:
            return
        self.status, self.exact = Status.SAT, sampler.is_exact
        self.method = "+".join(sorted(sampler.methods))

    def __iter__(self) -> Iterator[Batch]:
        return map(self._named, bits_of(self))

    def arrays(self) -> Batch:
        """All that is left, as one batch."""
        empty = np.zeros((0, self._space.frames, len(self._space.literals)), np.uint8)
        return self._named(np.concatenate([empty, *bits_of(self)]))

    def _named(self, bits: ByteArray) -> Batch:
        bits = bits if self._space.design.is_sequential else bits[:, 0]
        return self._space.numbers(bits)

    def _finished(self, steps: Generator[float, None, T]) -> T:
        try:
            while not self._is_over():
                next(steps)
        except StopIteration as end:
            return end.value
        raise _LimitError


def bits_of(samples: Samples) -> Iterator[ByteArray]:
    """Batches by sample, frame and bit. They grow, so that the first comes soon."""
    space, rows = samples._space, 1
    while samples.status == Status.SAT and (left := samples._wanted - samples.count) > 0:
        try:
            leaves = samples._finished(samples._sampler.draw(rows))
        except _LimitError:
            return
        for values in unpacked(leaves)[:left] if isinstance(space.formula, Hybrid) else ():
            if space.formula and space.formula.cost(np.append(np.uint8(0), values)) is None:
                raise InternalError("a sample breaks a constraint")
        bits = unpacked(space.checked(leaves))[:left]
        samples.count += len(bits)
        yield bits.reshape(len(bits), space.frames, len(space.literals))
        most = 4 if "walk" in samples.method else _MOST_ROWS
        rows = min(2 * rows, _MOST_BITS // 64 // samples._width + 1, most)


def sample(
    source: Loadable,
    count: int,
    *,
    over: Iterable[Any] | None = None,
    bound: int | None = None,
    property: int | str | None = None,
    seed: int = 0,
    timeout: float | None = None,
    cancel: Flag | None = None,
    **verilog: Any,
) -> Samples:
    """Random solutions of anything that ``load`` takes, or of Verilog's assumptions and covers.

    The arguments are the flags of ``circuitsat sample``. Further ones name a Verilog design.

    >>> drawn = sample([[1, 2], [-1, -2]], 1000).arrays()
    >>> bool((drawn[1] != drawn[2]).all())
    True
    """
    for name, value in (("count", count), ("bound", bound), ("seed", seed)):
        require_number(name, value, numbers.Integral, 0)
    require_number("timeout", timeout, numbers.Real, 0)
    deadline = time.monotonic() + (math.inf if timeout is None else timeout)
    cancelled = cancellation(cancel)
    names = None if over is None else items_of(over)
    if is_verilog(source):
        space = _of_verilog(source, names, bound, property, verilog)
    elif verilog:
        raise UsageError(f"{next(iter(verilog))} is for Verilog sources")
    else:
        space = _of_instance(source, names, bound, property)
    return Samples(space, count, seed, lambda: cancelled() or time.monotonic() > deadline)


def _of_instance(
    source: Loadable, over: Over, bound: int | None, property: int | str | None
) -> Space:
    if isinstance(source, str | os.PathLike | bytes) or hasattr(source, "read"):
        file = cast(Readable, source)
        instance = read_named(content := content_of(file), name_of(file))
    else:
        instance, content = load(source), b""
    design, numbers = instance.problem, select_properties(instance, property)
    if not isinstance(design, Design):
        return of_formula(instance, over, plain_text(content))
    signals = word_buses(instance.word_level) if instance.word_level else buses(symbol_bits(design))
    inputs = set((2 * design.inputs).tolist())
    of_inputs = [bus for bus in signals if inputs >= {x for x in bus.literals if x >= 0}]
    own = {bus.literals: bus.name for bus in of_inputs[::-1]}
    design = replace(design, properties=design.properties[list(numbers)])
    return of_design(instance.name, design, signals, over or list(own.values())[::-1], bound)


def _of_verilog(
    sources: Any, over: Over, bound: int | None, cover: int | str | None, options: dict[str, Any]
) -> Space:
    made = synthesised(sources, with_outputs=over is not None, **options)
    design, clock = made.design, made.clock
    live = (check for check in made.numbers if check.kind == "cover" and check.fires is not None)
    covers = {check.name: made.numbers[check][0] for check in live}
    if cover is not None and cover not in covers:
        raise unknown("cover", str(cover), covers)
    goals = design.properties[list(covers.values()) if cover is None else [covers[str(cover)]]]
    data = (bus for bus in made.signals if not (clock and bus.literals == (clock.literal,)))
    ports = [bus.name for bus in data if bus.name in made.ports]
    design = replace(design, properties=goals)
    bound = bound if restrict(design, None).design.is_sequential or over else bound or 0
    return of_design(made.top, design, made.signals, over or ports, bound)
