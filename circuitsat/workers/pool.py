"""The one interface to workers, which serves a run, a batch and a cluster.

A worker is a process that runs one task: a function whose last argument is its ``Link``. It is a
process because CaDiCaL and Kissat cannot be interrupted, and so that it can harm nothing else.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, Protocol


class Limits(NamedTuple):
    """Of each worker."""

    megabytes: float | None = None
    seconds: float | None = None
    shares_machine: bool = False
    """Other pools run beside this one, so it gets memory in proportion to its cores."""


class Done(NamedTuple):
    """The task has returned this value."""

    value: object = None


class Lost(NamedTuple):
    """The worker has ended without a word. After a ``restart``, another has taken its place."""

    reason: str
    cause: Literal["death", "time", "memory", "restart", "other"] = "other"


class Waiting(NamedTuple):
    """The task has asked for news, and may stand still until ``Pool.tell``."""


class Crowded(NamedTuple):
    """News from the pool itself: the worker should give memory back."""


class Link(Protocol):
    """A task's connection to whoever started it."""

    def send(self, message: object) -> None: ...

    def news(self) -> Sequence[object]:
        """What it has been told since the last call."""


class Pool(Protocol):
    """Each worker ends with one ``Done``, or one ``Lost`` that is no restart."""

    def cores(self) -> int: ...

    def start(self, number: int, task: Callable[..., object], *arguments: object) -> None: ...

    def poll(self, seconds: float) -> Iterator[tuple[int, object]]:
        """What the workers have said, waiting at most this long for the first of it."""

    def tell(self, number: int, news: Sequence[object]) -> None:
        """The reply to ``Waiting``."""

    def close(self) -> None:
        """End all workers."""
