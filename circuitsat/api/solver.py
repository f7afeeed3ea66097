"""``circuitsat.Solver``."""

from __future__ import annotations

import numbers
import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from circuitsat.api.load import Loadable, load
from circuitsat.api.solve import Flag, cancellation
from circuitsat.model.builder import lacks_property
from circuitsat.pipeline.incremental.questions import Question, Questions
from circuitsat.pipeline.incremental.space import items_of
from circuitsat.pipeline.request import Job, Request
from circuitsat.pipeline.result import Result, published
from circuitsat.support.options import require_number
from circuitsat.transform.sequential.selection import select_properties

Literals: TypeAlias = Mapping[Any, bool] | Iterable[Any]


class Solver:
    """Many questions about one problem, in this process. It keeps what it has learnt.

    A design with latches needs a ``bound``. A hard question goes to the pipeline, with ``jobs``,
    ``memory`` and ``seed`` as in ``solve``.

    A literal is a signed number or a name, which ``!`` negates. In a design, ``"name@3"`` and
    ``("name", 3)`` are one frame, and a plain name is every frame. Literals come as a list, or as a
    mapping to truth values.

    >>> solver = Solver([[1, 2], [-1, 3]])
    >>> solver.solve(assume=[1, 2]).model
    [1, 2, 3]
    >>> solver.add_clause([-2, 3])
    >>> solver.solve(assume=[1, -3]).status.value
    'unsat'
    """

    def __init__(
        self,
        source: Loadable,
        bound: int | None = None,
        *,
        property: int | str | None = None,
        jobs: int | None = None,
        memory: float | None = None,
        seed: int = 0,
    ) -> None:
        request = Request.of(bound=bound, jobs=jobs, memory=memory, seed=seed)
        instance = load(source)
        job = Job(instance.problem, request, select_properties(instance, property))
        self._questions = Questions(instance, job, is_whole=lacks_property(source))
        self._lock = threading.Lock()

    def solve(
        self,
        assume: Literals | None = None,
        *,
        timeout: float | None = None,
        cancel: Flag | None = None,
    ) -> Result:
        """As ``circuitsat.solve``. ``Result.core`` has the assumptions that leave no model."""
        with self._lock:
            return published(self._questions.answer(self._question(assume, timeout, cancel)))

    def add_clause(self, literals: Literals) -> None:
        """One of the literals must hold from now on. A new number makes a new variable."""
        with self._lock:
            self._questions.add_clause(literals)

    def models(
        self,
        over: Iterable[Any] | None = None,
        *,
        assume: Literals | None = None,
        timeout: float | None = None,
        cancel: Flag | None = None,
    ) -> Iterator[dict[str | int, bool]]:
        """Each combination of values that ``over`` can have, once. Later calls are not affected.

        By default these are a formula's variables, or a circuit's inputs and uninitialised latches.
        Raises ``SolverError`` if it is cancelled, or if one model takes longer than ``timeout``.
        """
        chosen = None if over is None else items_of(over)
        with self._lock:
            models = self._questions.models(self._question(assume, timeout, cancel), chosen)
        return self._locked(models)

    def _question(self, assume: object, timeout: float | None, cancel: Flag | None) -> Question:
        require_number("timeout", timeout, numbers.Real, 0)
        return Question(self._questions.space, assume, timeout, cancellation(cancel))

    def _locked(self, models: Iterator[dict[str | int, bool]]) -> Iterator[dict[str | int, bool]]:
        while True:
            with self._lock:
                model = next(models, None)
            if model is None:
                return
            yield model
