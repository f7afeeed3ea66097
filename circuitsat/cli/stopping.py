"""Ends a command on SIGINT, SIGTERM, SIGHUP or its time limit."""

from __future__ import annotations

import contextlib
import signal
from collections.abc import Iterator
from types import FrameType

_LONGEST_TIMER = 1e8


def ending_signals() -> list[signal.Signals]:
    """Under ``nohup``, a closed terminal ends nothing."""
    ignores_hangups = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [signal.SIGTERM] if ignores_hangups else [signal.SIGTERM, signal.SIGHUP]


class Stopped(BaseException):
    """Raised inside ``Stop.at_once``."""


class Stop:
    """A flag for ``solve``'s ``cancel``, set by a signal."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self._raising = False
        for number in (signal.SIGINT, signal.SIGALRM, *ending_signals()):
            signal.signal(number, self._handle)

    def _handle(self, number: int, _: FrameType | None) -> None:
        self.signal = self.signal or number
        if self._raising:
            self._raising = False
            raise Stopped

    def is_set(self) -> bool:
        return self.signal is not None

    @property
    def exit_code(self) -> int | None:
        """What a shell expects of an interrupted command; ``None`` if it was not."""
        return None if self.signal in (None, signal.SIGALRM) else 128 + int(self.signal or 0)

    @contextlib.contextmanager
    def at_once(self, seconds: float | None) -> Iterator[None]:
        """For work that does not poll the flag: a signal or the time limit raises ``Stopped``."""
        self._raising = True
        if seconds is not None:
            signal.setitimer(signal.ITIMER_REAL, min(max(seconds, 0.05), _LONGEST_TIMER))
        try:
            yield
        finally:
            self._raising = False
            signal.setitimer(signal.ITIMER_REAL, 0)
